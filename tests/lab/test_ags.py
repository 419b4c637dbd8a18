import csv
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from refusals import refused
from samples import DATA, real, values

import viz

SYNTHETIC = DATA / "synthetic.ags"
CASES = SYNTHETIC.with_name("cases")


def test_effective_stress_is_the_cell_less_the_pore_pressure():
    tests = viz.read(SYNTHETIC, set="BH1 triaxial")
    assert (tests.sigma3.tolist(), tests.names) == ([50, 100], ("Stage 1", "Stage 2"))
    assert tests.skempton_a_bar.tolist() == [0.5, 0.5]
    assert tests.reported == {"cohesion": 1, "phi": 29.5}
    assert {"Skipped line 22: it is a repeat.", "Skipped line 23: TRET_DEVF is failed."} <= set(tests.notes)


def test_only_a_drained_test_falls_back_on_its_consolidation_pressure():
    sets = viz.read_sets(SYNTHETIC)
    assert sets["BH2 triaxial"].sigma3.tolist() == [50, 100]
    no_pore_pressure, no_stages = (bad.error for bad in sets.bad)
    assert "TRET_PWPF holds no number" in no_pore_pressure
    assert "no TRET rows" in no_stages


def test_an_extension_test_is_known_by_its_type():
    tests = viz.read(
        SYNTHETIC.read_text()
        .replace('"CD"', '"CIDE"')
        .replace('"50","350"', '"150","450"')
        .replace('"2","100","400","300","200"', '"2","300","600","300","200"'),
        set="BH2 triaxial",
    )
    assert (tests.sigma3.tolist(), tests.sigma1.tolist()) == ([50, 100], [150, 300])


def test_a_drained_pore_pressure_of_zero_is_a_blank():
    text = SYNTHETIC.read_text().replace('"300","200",""', '"300","200","0"')
    assert viz.read(text, set="BH2 triaxial").sigma3.tolist() == [50, 100]


def test_undrained():
    assert values(viz.fit(viz.read(SYNTHETIC, set="undrained"))) == [approx(45), 0, None]


@pytest.mark.parametrize(("strength", "expected"), [("peak", (10, 45)), ("residual", (0, 26.565))])
def test_shear_box(strength, expected):
    fit = viz.fit(viz.read(SYNTHETIC, set="shear box", strength=strength))
    assert values(fit, "cohesion", "phi") == approx(expected, abs=1e-3)


def test_several_sets_need_a_choice():
    with refused(r'--set "BH1 2\.00 m triaxial"'):
        viz.read(SYNTHETIC)


def test_version_3_agrees_with_its_laboratory():
    found = [(viz.fit(tests).model.phi, tests.reported["phi"]) for tests in viz.read_sets(real("ags/version-3.ags"))]
    assert found == [(approx(37, abs=0.6), 37), (approx(40, abs=0.6), 40)]


def test_single_specimens_fit_once_the_cohesion_is_held():
    fits = [viz.fit(tests, hold={"cohesion": 0}) for tests in viz.read_sets(real("ags/single-specimen.ags"))]
    sines = [deviator / (deviator + 2 * 40) for deviator in (131, 125, 79, 82)]
    assert [math.sin(math.radians(fit.model.phi)) for fit in fits] == approx(sines)


def group(name, headings, *rows, unit="kPa"):
    """An AGS4 group for one sample. Each row is SPEC_REF and then a cell for each heading, with | between."""
    suffixes = headings.split()
    units = ["" if suffix in ("TYPE", "COND", "TESN", "PHI", "RPHI", "DRN") else unit for suffix in suffixes]
    lines = [
        ["GROUP", name],
        ["HEADING", "LOCA_ID", "SAMP_TOP", "SPEC_REF", *(f"{name}_{suffix}" for suffix in suffixes)],
        ["UNIT", "", "m", "", *units],
        *(["DATA", "BH1", "2.00", *row.split("|")] for row in rows),
    ]
    return "".join(",".join(f'"{cell}"' for cell in line) + "\n" for line in lines) + "\n"


def envelope(tests):
    return values(viz.fit(tests), "cohesion", "phi")


def said(tests):
    return " ".join(tests.notes)


@pytest.mark.parametrize(
    ("file", "options", "name", "expected"),
    [
        ("two-conditions", {"set": "undisturbed"}, "BH1 2.00 m shear box undisturbed", (15, 32)),
        ("two-conditions", {"set": "remoulded"}, "BH1 2.00 m shear box remoulded", (0, 24)),
        ("compression-extension", {}, "BH1 2.00 m triaxial", (0, 30)),
        ("constant-volume", {}, "BH1 2.00 m shear box", (0, 30)),
        ("anisotropic", {}, "BH1 2.00 m triaxial", (0, 30)),
        ("back-pressure", {}, "BH1 2.00 m triaxial", (0, 30)),
        ("uu-zero-pore-pressure", {}, "B1 2.00 m undrained", (91.5, 0)),
        ("empty-stages", {}, "B1 2.00 m undrained", (120, 0)),
        ("unconfined", {}, "BH1 2.00 m unconfined", (60, 0)),
        ("cu-only", {}, "BH1 2.00 m undrained", (60, 0)),
        ("ring-shear", {}, "B1 2.00 m shear box residual", (0, 20)),
        ("unit-typo", {"unit": "kPa"}, "B1 2.00 m undrained", (55, 0)),
        ("effective-cell", {"stresses": "net"}, "B1 2.00 m triaxial", (10, 30)),
        ("thousands", {"decimal": "point"}, "B1 2.00 m undrained", (560, 0)),
    ],
)
def test_cases(file, options, name, expected):
    tests = viz.read(CASES / f"{file}.ags", **options)
    assert (tests.name, envelope(tests)) == (name, approx(expected, abs=0.11))
    assert tests.undrained == (expected[1] == 0)


@pytest.mark.parametrize(
    ("file", "options", "remedy"),
    [
        ("unit-typo", {}, "--unit kPa"),
        ("unit-typo", {"unit": "cm"}, "--unit kPa"),
        ("effective-cell", {}, "--stresses net"),
        ("thousands", {}, "--decimal point"),
        ("ring-shear", {"strength": "peak"}, "--strength residual"),
        ("ring-shear", {"decimal": "comma"}, "--decimal point"),
    ],
)
def test_a_stop_names_its_set_and_its_remedy(file, options, remedy):
    with refused(rf"{file}\.ags: B1 2\.00 m .*{remedy}"):
        viz.read(CASES / f"{file}.ags", **options)


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("ring-shear", "these are the residual ones"),
        ("cu-only", "twice the laboratory's c_u"),
        ("anisotropic", "Not used: TRET_CONP, TRET_CELL, TRET_PWPI, TRET_CVP."),
        ("constant-volume", "Not used: SHBT_NORM."),
    ],
)
def test_the_notes_say_what_was_read(file, words):
    assert words in said(viz.read(CASES / f"{file}.ags"))


def test_stages_that_were_never_sheared_do_not_lower_the_laboratorys_strength():
    assert viz.read(CASES / "empty-stages.ags").reported["cohesion"] == 120


@pytest.mark.parametrize(
    ("name", "slip", "expected"),
    [
        ("SWAP", "TRIX_PWPI and TRIX_PWPF were exchanged", (4.03, 34.92)),
        ("FLAT", "TRIX_DEVF and TRIX_PWPI were exchanged", (6.06, 30)),
        ("DRAIN", "TRIX_PWPF holds σ1′", (10.1, 30)),
    ],
)
def test_a_slip_is_offered_and_not_applied(name, slip, expected):
    tests = viz.read(CASES / "far-from-laboratory.ags", set=name)
    mended = dict(tests.slips())[slip]
    assert envelope(mended) == approx(expected, abs=0.01)
    assert (mended.name, mended.rows) == (tests.name, tests.rows)
    assert mended.p.tolist() != tests.p.tolist()
    assert tests.without(0).slips is tests.slips
    assert tests.subset(tests.used).slips is None


@pytest.mark.parametrize(
    ("cells", "slip"),
    [
        ("450|300|100|200", "TRET_PWPF holds σ3′"),
        ("450|300|50|200", "TRET_PWPF holds only the rise in pore pressure"),
        ("100|0|50|200", "TRET_CELL holds σ3′ at failure"),
        ("450|300|350|300", "TRET_DEVF holds σ1′"),
        ("450|300|350|650", "TRET_DEVF holds σ1"),
        ("450|300|350|100", "TRET_DEVF holds half the deviator stress"),
    ],
)
def test_a_heading_may_hold_another_stress(cells, slip):
    mended = dict(viz.read(group("TRET", "CELL PWPI PWPF DEVF", f"1|{cells}")).slips())[slip]
    assert (mended.sigma3[0], mended.sigma1[0]) == (100, 300)


def test_a_set_with_only_the_laboratorys_result_carries_it():
    [_, effective] = viz.read_sets(SYNTHETIC).bad
    assert (effective.reported, effective.undrained) == ({"cohesion": 5, "phi": 25}, False)
    assert "BH4 5.00 m triaxial" in effective.error
    assert "c′ = 5 kPa and φ′ = 25°" in effective.error
    sets = viz.read_sets(group("TRIG", "TYPE CU COH PHI", "1|UU|55||", "2|CU||4|28"))
    found = {bad.name: (bad.reported, bad.undrained) for bad in sets.bad}
    assert found == {
        "BH1 2.00 m undrained": ({"cohesion": 55, "phi": 0}, True),
        "BH1 2.00 m triaxial": ({"cohesion": 4, "phi": 28}, False),
    }


def test_one_sample_may_hold_effective_and_total_stress_tests():
    general = group("TRIG", "TYPE", "1|UU", "2|CU")
    sets = viz.read_sets(general + group("TRIX", "CELL PWPF DEVF", "1|100||80", "2|400|340|120"))
    assert (sets["undrained"].sigma3.tolist(), sets["triaxial"].sigma3.tolist()) == ([100], [60])


def test_only_the_drained_specimen_of_a_sample_falls_back():
    results = group("TRET", "CONP CELL DEVF", "1|50|350|100", "2|100|400|150")
    tests = viz.read(group("TREG", "TYPE", "1|CD", "2|CU") + results)
    assert tests.sigma3.tolist() == [50]
    assert "TRET_PWPF holds no number" in said(tests)


def test_specimens_are_parted_only_where_each_has_an_envelope_of_its_own():
    general = group("SHBG", "PCOH PHI", "1|0|45", "2|0|26.6")
    sets = viz.read_sets(general + group("SHBT", "NORM PEAK", "1|50|50", "1|90|90", "2|50|25", "2|90|45"))
    assert [(tests.name[11:], tests.reported["phi"]) for tests in sets] == [
        ("shear box specimen 1", 45),
        ("shear box specimen 2", 26.6),
    ]
    tests = viz.read(general + group("SHBT", "NORM PEAK", "1|50|50", "2|90|45"))
    assert (len(tests), tests.reported) == (2, {"cohesion": 0})
    assert "(26.6, 45)" in said(tests)


def test_parting_a_sample_does_not_rename_the_next():
    text = (CASES / "two-conditions.ags").read_text().rstrip()
    text += '\n"DATA","BH1","2.00","2","U","","1","2.10","1","50","30"\n'
    assert viz.read_sets(text)[2].name == "BH1 2.00 m shear box (2)"


def test_the_residual_has_its_own_normal_stress():
    text = group("SHBT", "NORM PEAK RES PVST RVST", "1|100|50|20|80|60", "2|200|100|40||")
    tests = viz.read(text, strength="residual")
    assert tests.net_stress.tolist() == [60, 200]
    assert "assumed to be SHBT_NORM" in said(tests)


@pytest.mark.parametrize(
    ("test_type", "stresses", "expected"),
    [("CD", None, 80), ("CD", "total", 50), ("CD", "net", 350), ("CADC", None, 50), ("Drained", None, 80)],
)
def test_which_stress_a_drained_test_takes(test_type, stresses, expected):
    text = group("TREG", "TYPE", f"1|{test_type}") + group("TRET", "CONP CELL BACK DEVF", "1|80|350|300|100")
    tests = viz.read(text, stresses=stresses)
    assert tests.sigma3.tolist() == [expected]
    assert ("TRET_CONP differs" in said(tests)) == (expected == 80)


def test_the_cell_pressure_may_be_the_effective_one_before_shearing():
    text = group("TRET", "CELL PWPI PWPF DEVF", "1|100|300|340|120")
    assert viz.read(text, stresses="consolidation").sigma3.tolist() == [60]


def test_a_bar_is_not_taken_over_a_deviator_that_consolidation_left():
    assert math.isnan(viz.read(CASES / "compression-extension.ags").skempton_a_bar[0])


def test_a_stress_outside_the_dictionary_is_named():
    tests = viz.read(group("TRIT", "CELL DEVF SUCT", "1|100|80|35"))
    assert "TRIT_SUCT was not understood" in said(tests)


def test_units():
    text = group("SHBT", "NORM PEAK", "1|1|0.5", unit="MPa")
    assert viz.read(text, unit="bar").net_stress.tolist() == [1000]
    assert viz.read(text, unit={"net_stress": "bar"}).net_stress.tolist() == [100]
    with refused(r"SHBT_NORM names no unit.*--unit MPa"):
        viz.read(text.replace('"MPa"', '""', 1))


def test_a_point_among_decimal_commas_may_mark_thousands():
    text = group("SHBT", "NORM PEAK", "1|1.200|650,5")
    with refused("--decimal"):
        viz.read(text)
    assert viz.read(text, decimal="comma").net_stress.tolist() == [1200]


def test_a_doubled_heading_is_a_stop():
    with pytest.raises(viz.InputError, match="two headings SHBT_PEAK"):
        viz.read(group("SHBT", "NORM PEAK PEAK", "1|100|60|40"))


def test_a_row_with_a_misspelt_start_is_not_lost_in_silence():
    text = group("SHBT", "NORM PEAK", "1|50|30", "2|100|60")
    assert len(viz.read(text.replace("DATA", "data", 1))) == 2
    assert "Skipped line 4: it starts with 'DAT'" in said(viz.read(text.replace("DATA", "DAT", 1)))


def test_version_3_may_wrap_its_units():
    head = '"**SHBT"\n"*HOLE_ID","*SAMP_TOP",\n"*SHBT_NORM","*SHBT_PEAK"\n"<UNITS>","m",\n"MN/m2","MN/m2"\n'
    assert viz.read(head + '"B1","2","0.1","0.06"\n').shear_stress.tolist() == [60]


def test_a_warning_about_one_of_several_sets_names_it(caplog):
    viz.read_sets(SYNTHETIC)
    assert "BH1 2.00 m triaxial: Skipped line 22" in caplog.text


SPECIMENS = st.tuples(
    st.sampled_from(["CU", "CIUC", "CAUE", "CD", "CIDE"]),
    st.sampled_from(["UNDISTURBED", "REMOULDED"]),
    st.integers(1, 900),  # σ3′ at failure
    st.integers(1, 900),  # The deviator
    st.integers(1, 900),  # The pore pressure
)


@given(st.lists(SPECIMENS, min_size=1, max_size=6), st.sampled_from([("kPa", 1), ("bar", 100)]), st.randoms())
def test_each_specimen_reads_back_whatever_its_neighbours_are(specimens, unit, random):
    headings = ["CELL", "BACK", "PWPF", "DEVF"]
    random.shuffle(headings)
    general, results, expected = [], [], {}
    for number, (test_type, condition, minor, deviator, water) in enumerate(specimens):
        extension = test_type.endswith("E")
        radial = minor + deviator if extension else minor
        stresses = {"CELL": radial + water, "DEVF": deviator}
        stresses |= {"BACK": water} if "D" in test_type else {"BACK": 300, "PWPF": water}
        cells = [f"{stresses[heading] / unit[1]:g}" if heading in stresses else "" for heading in headings]
        general.append(f"{number}|{test_type}|{condition}")
        results.append("|".join([str(number), *cells]))
        expected.setdefault(condition, []).append((minor, deviator, extension))
    random.shuffle(general)
    random.shuffle(results)
    text = group("TRET", " ".join(headings), *results, unit=unit[0]) + group("TREG", "TYPE COND", *general)
    sets = viz.read_sets(text)
    assert (len(sets), sets.bad) == (len(expected), [])
    for condition, circles in expected.items():
        tests = sets[condition if len(expected) > 1 else 0]
        assert sorted(zip(tests.sigma3.round(6), tests.deviator.round(6), tests.extension, strict=True)) == sorted(
            circles
        )
        assert all(other.rows == tests.rows for _, other in tests.slips())


@given(st.sampled_from(sorted(CASES.glob("*.ags"))), st.data())
def test_a_spoiled_cell_never_crashes_the_reader(path, data):
    rows = list(csv.reader(path.read_text().splitlines()))
    for _ in range(3):
        row = data.draw(st.sampled_from([row for row in rows if row]))
        spoiled = st.sampled_from(["", "0", "-5", "1e400", "1,234", "1.234", "1.2.3", "n/a", "٣", '","', "CDE"])
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(spoiled)
    try:
        sets = viz.read_sets("\n".join('"' + '","'.join(row) + '"' for row in rows))
    except viz.InputError:
        return
    assert all(bad.name in bad.error for bad in sets.bad)
    assert all(len(other) == len(tests) for tests in sets if tests.slips for _, other in tests.slips())
