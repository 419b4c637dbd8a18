"""A laboratory's own files: logs of every kind, their layouts, and the questions that they leave."""

import contextlib
import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from samples import DATA, real, values

import viz
from viz.lab.questions import Questions

CASES = DATA / "cases"
STRESSES = (60, 120, 240)
BOX = [8 + stress * np.tan(np.radians(31)) for stress in STRESSES]


def case(name):
    """One file, or with a * the three of a set."""
    return [CASES / name.replace("*", str(stress)) for stress in STRESSES] if "*" in name else [CASES / name]


def envelope(tests, **options):
    return values(viz.fit(tests, **options), "cohesion", "phi")


def questions(source, **options):
    with pytest.raises(Questions) as raised:
        viz.read(source, **options)
    return raised.value


def notes(tests):
    return " ".join(tests.notes)


def rising(count=31):
    """A share of the peak for each reading, with the peak at the eleventh."""
    x = np.arange(count) / 10
    return x * np.exp(1 - x)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("shear-box.csv", {}, (8, 31)),
        ("shear-box-from-zero.csv", {}, (8, 31)),
        ("stages-*.xlsx", {}, (10, 30)),
        ("machine-*.csv", {}, (10, 30)),
        ("force-*.csv", {"values": {"sigma3": STRESSES, "diameter": 38, "height": 76}}, (10, 30)),
        ("cell-*kPa.csv", {"values": {"sigma3": STRESSES}}, (10, 30)),
        ("specimens-in-columns.tsv", {}, (8, 31)),
        ("shear-box-side-by-side.csv", {"values": {"width": 60, "net_stress": (50, 100, 200)}}, (8, 31)),
        ("tension-positive-*.txt", {}, (10, 30)),
        ("tension-positive-*.txt", {"pq": "cambridge", "compression": "negative"}, (10, 30)),
        ("label-in-brackets.csv", {}, (10, 30)),
        ("cover-sheet-*.xlsx", {}, (10, 30)),
    ],
)
def test_each_layout_gives_the_known_soil(name, options, expected):
    tests = viz.read(case(name), **options)
    assert (len(tests), tests.has_suction) == (3, False)
    assert envelope(tests) == approx(expected, abs=0.01)
    if name.endswith("xlsx"):
        assert tests.names == tuple(path.stem for path in case(name))


def test_the_real_logs_need_no_option():
    sand = viz.read([real(f"logs/TMD{number}.dat") for number in (1, 3, 5)])
    assert envelope(sand) == approx((3.19, 33.29), abs=0.01)
    assert "p − q/3 is constant" in notes(sand)
    assert all(path.volume_strain is not None for path in sand.paths)
    drained = viz.read([real(f"logs/drained-{number}.csv") for number in (1, 2, 3, 4)])
    assert envelope(drained) == approx((24.8, 34.6), abs=0.15)
    assert viz.read(real("logs/TMU-MT1.dat")).paths[0].pore_pressure is not None


def test_an_axial_stress_at_peak_is_asked_about():
    asked = questions(real("residual-soil.csv"), by="soil_type", set="MH")
    assert asked.arguments == ["--column", "deviator=sigma_a_peak_kPa"]


def test_a_machines_export_is_read_from_its_shear_stage():
    tests = viz.read(case("machine-*.csv"))
    assert all(text in notes(tests) for text in ("Shearing is stage 3", "only the pore water pressure"))
    assert (tests.paths[0].strain[0], tests.paths[0].strain[-1]) == approx((0, 15))
    fit = viz.fit(viz.read(case("machine-anisotropic.csv")), hold={"cohesion": 0})
    [row] = fit.to_dict()["tests"]
    assert (row["skempton_a_bar"], row.get("skempton_b")) == (approx(0.5, abs=0.005), None)
    assert viz.read(case("machine-anisotropic.csv"), stage=2).deviator == approx([40])
    with pytest.raises(viz.InputError, match="The stages are: 1, 2, 3"):
        viz.read(case("machine-60.csv"), stage=7)


def test_each_shear_stage_of_one_specimen_is_a_test():
    share = np.tile(rising(11), 3)
    sigma3 = np.repeat(STRESSES, 11)
    table = {"Stage": np.repeat([3, 5, 7], 11), "strain (%)": np.arange(33) / 4, "cell pressure (kPa)": sigma3}
    tests = viz.read(table | {"deviator (kPa)": share * 2 * sigma3})
    assert (tests.names[1], envelope(tests)) == ("table stage 5", approx((0, 30), abs=1e-3))


@pytest.mark.parametrize("measured", ["shear stress (kPa)", "deviator (kPa)"])
@pytest.mark.parametrize("first", [0, 2])
@pytest.mark.parametrize("noise", [0, 0.01])
def test_readings_are_never_fitted_as_tests_whatever_the_other_columns_are_called(measured, first, noise):
    share = rising()[first:] + np.random.default_rng(1).normal(0, noise, 31 - first)
    confining = "normal stress (kPa)" if "shear" in measured else "sigma3 (kPa)"
    table = {"ch7": np.tile(np.arange(len(share)), 3), confining: np.repeat(STRESSES, len(share))}
    tests = viz.read(table | {measured: np.outer(BOX, share).ravel()})
    assert tests.measured == approx(np.array(BOX) * share.max())


def test_replicates_are_results_and_sorted_ones_are_asked_about():
    strengths = np.random.default_rng(3).normal(100, 15, 24).round(1)
    assert len(viz.read({"qu (kPa)": strengths})) == 24
    assert questions({"qu (kPa)": np.sort(strengths)}).arguments[0] == "--layout"
    assert len(viz.read({"qu (kPa)": np.sort(strengths)}, layout="results")) == 24


@pytest.mark.parametrize(
    "table",
    [
        {"suction (kPa)": np.arange(12) * 100, "qu (kPa)": 20 + np.arange(12) * 80},
        {"w (%)": 30 - 2 * np.arange(12), "qu (kPa)": 20 + np.arange(12) * 80},
        {"p'": 100 + np.arange(12) * 10, "(σ1 − σ3)/2": 10 + np.arange(12) * 5},
        {"sigma1": 200 + np.arange(12) * 20, "deviator": 20 + np.arange(12) * 10},
    ],
)
def test_results_that_rise_smoothly_with_some_other_quantity_stay_results(table):
    assert len(viz.read(table)) == 12


def test_scattered_replicates_are_never_taken_for_a_log():
    counts = []
    for seed in range(100):
        strengths = np.random.default_rng(seed).lognormal(4, 0.6, 8 + seed % 5)
        with contextlib.suppress(Questions):
            counts.append(len(viz.read({"qu (kPa)": strengths})) - len(strengths))
    assert (set(counts), len(counts) > 85) == ({0}, True)


def test_a_short_weak_stage_of_a_multistage_test_is_kept():
    share, sigma3 = np.tile(rising(11), 3), np.repeat([25, 100, 400], 11)
    strain = np.r_[np.linspace(0, 1, 11), np.linspace(1, 3, 11), np.linspace(3, 18, 11)]
    table = {"Stage": np.repeat([2, 4, 6], 11), "strain (%)": strain, "cell pressure (kPa)": sigma3}
    assert viz.read(table | {"deviator (kPa)": share * 2 * sigma3}).deviator == approx([50, 200, 800])


def test_a_shear_box_fails_at_its_peak_at_a_displacement_or_at_its_residual():
    rows = np.genfromtxt(CASES / "shear-box.csv", delimiter=",", skip_header=1)[:, 1:].reshape(3, 30, 3)
    at_one = [np.interp(1.1, each[:, 0], each[:, 2]) for each in rows]
    assert viz.read(case("shear-box.csv"), failure="displacement=1.1").shear_stress == approx(at_one)
    peak, residual = viz.read_sets(case("shear-box.csv"), strength="both")
    assert (peak.name, peak.shear_stress) == ("shear-box peak", approx(BOX, abs=1e-3))
    assert (residual.name, residual.shear_stress) == ("shear-box residual", approx(rows[:, -1, 2]))
    assert "still weakening" in notes(residual)
    chosen = viz.read(case("shear-box.csv"), failure_at={"S120": 1.1}, drop=["S60"])
    assert (chosen.names, chosen.shear_stress) == (("S120", "S240"), approx([at_one[1], BOX[2]], abs=1e-3))
    with pytest.raises(viz.InputError, match=r"reaches only 7\.5 mm"):
        viz.read(case("shear-box.csv"), failure="displacement=9")


def test_a_reversed_box_counts_its_whole_travel():
    there, back = np.linspace(0, 6, 13), np.linspace(5.5, 0, 12)
    table = {"shear displacement (mm)": [*there, *back], "shear stress (kPa)": [*50 * rising(13), *[-30] * 12]}
    [record] = viz.read(table | {"normal stress (kPa)": 100}, failure="residual").shear_records
    assert (record.displacement[record.failure], record.shear_stress[record.failure]) == approx((12, 30))


def test_forces_act_on_the_right_area():
    box = {
        "Horizontal displacement (mm)": np.arange(31) * 0.6,
        "Shear force (N)": 180 * rising(),
        "Normal force (kN)": 0.36,
    }
    plain, corrected = (
        viz.read(box, values={"width": 60}, area=area, failure="displacement=6") for area in (None, "corrected")
    )
    assert (plain.net_stress[0], plain.shear_stress[0]) == approx((100, 50))
    assert (corrected.net_stress[0], corrected.shear_stress[0]) == approx((100 / 0.9, 50 / 0.9))
    # Two circles of 60 mm whose centres are 6 mm apart share 2468.03 mm².
    round_box = viz.read(box, values={"diameter": 60}, area="corrected", failure="displacement=6")
    assert round_box.shear_stress == approx([180e3 / 2468.03], rel=1e-4)
    settings = "Specimen diameter (cm),5\nInitial height,100,mm\nCell pressure (kPa),80\n\n"
    rows = "".join(f"{i},{0.4 * share},{0.2 * i}\n" for i, share in enumerate(rising()))
    text = f"{settings}Axial displacement (mm),Load (kN),Volumetric strain (%)\n{rows}"
    assert questions(text).arguments == ["--value", "sigma3=80"]
    tests = viz.read(text, values={"sigma3": 80}, failure="strain=10")
    assert tests.deviator == approx([0.4 / (np.pi * 0.025**2 * 0.98 / 0.9)])
    assert tests.paths[0].volume_strain[-1] == approx(6)


def test_a_negative_load_is_asked_about():
    table = {"Stroke (mm)": -0.38 * np.arange(31), "Force (N)": -100 * rising()}
    sizes = {"sigma3": 50, "diameter": 38, "height": 76}
    assert questions(table, values=sizes).arguments == ["--compression", "negative"]
    tests = viz.read(table, values=sizes, compression="negative", failure="strain=5")
    assert tests.deviator == approx([100e3 * 0.95 / (np.pi * 19**2)])


def test_curves_side_by_side_under_their_own_titles():
    lines = ["σ3 = 60 kPa,,,σ3 = 120 kPa,", "Strain (%),Deviator (kPa),,Strain (%),Deviator (kPa)"]
    lines += [f"{i},{120 * s},," + (f"{i / 2},{240 * s}" if i < 20 else ",") for i, s in enumerate(rising())]
    assert questions("\n".join(lines)).arguments == ["--value", "sigma3=60,120"]
    tests = viz.read("\n".join(lines), values={"sigma3": [60, 120]})
    assert (tests.deviator, [len(path.strain) for path in tests.paths]) == (approx([120, 240]), [31, 20])
    assert "Skipped" not in notes(tests)


def test_other_matter_beside_a_table_is_left_alone():
    lines = [
        "sigma3 (kPa),deviator (kPa),,deviator (kPa),note",
        "50,100,,250,mean",
        "100,200,,,",
        "150,300,,,",
        "200,400,,,",
    ]
    tests = viz.read("\n".join(lines))
    assert tests.deviator == approx([100, 200, 300, 400])
    assert "Not used: 'deviator (kPa)' (column 4), 'note'." in tests.notes
    assert len(viz.read("sigma3,deviator\n50,100,,phi,30\n100,200\n150,300\n")) == 3


def test_s_and_t_are_lambes_p_and_q():
    tests = viz.read({"s' (kPa)": [100, 200], "t (kPa)": [50, 100]})
    assert (tests.sigma3, tests.sigma1) == (approx([50, 100]), approx([150, 300]))


@pytest.mark.parametrize("half", [1, 2])
def test_numbers_that_settle_a_question_are_not_asked_about(half):
    sigma3, deviator = np.array([50, 100, 200]), np.array([130, 240, 410])
    for other in ({"axial stress": sigma3 + deviator}, {"p": sigma3 + deviator / (2 if half == 2 else 3)}):
        tests = viz.read({"sigma3": sigma3, "q": deviator / half} | other)
        assert (tests.deviator, "show it" in notes(tests)) == (approx(deviator), True)
    assert questions({"sigma3": sigma3, "q": deviator}).arguments == ["--column", "deviator=q"]


@pytest.mark.parametrize("name", ["force-*.csv", "cell-*kPa.csv", "shear-box-side-by-side.csv"])
def test_every_question_comes_at_once_as_a_command_that_works(run, name):
    status, _, errors = run("fit", *map(str, case(name)), "--json")
    assert (status, errors.count("Error:")) == (2, 1)
    program, *arguments = shlex.split(errors.splitlines()[-1].replace("\\", "/"))
    status, out, _ = run(*arguments)
    found = json.loads(out)["sets"][0]["parameters"]
    assert (program, status) == ("unsatviz", 0)
    assert (found["cohesion"]["value"], found["phi"]["value"]) == approx(
        (8, 31) if "box" in name else (10, 30), abs=0.01
    )


def test_what_cannot_be_guessed_is_left_for_the_user_to_fill_in():
    asked = questions(case("no-header.csv"), columns={"strain": 1, "deviator": 2, "pore_pressure": 3})
    assert ("confining stress σ3" in str(asked), asked.arguments) == (True, ["--value", "sigma3=?"])
    with pytest.raises(viz.InputError, match="2 values for 3 specimens"):
        viz.read(case("cell-*kPa.csv"), values={"sigma3": [1, 2]})
    with pytest.raises(viz.InputError, match="numbers over zero"):
        viz.read(case("force-60.csv"), values={"diameter": 0})


def test_values_that_disagree_with_the_files_names_are_reported(caplog):
    viz.read(case("cell-*kPa.csv"), values={"sigma3": STRESSES})
    assert "order" not in caplog.text
    viz.read(sorted(case("cell-*kPa.csv")), values={"sigma3": STRESSES})
    assert "suggest 120, 240, 60 kPa. Check the values and their order." in caplog.text


def test_a_suction_in_a_files_name_is_offered():
    for suction in (0, 100):
        Path(f"clay suction {suction} kPa.csv").write_text("sigma3,deviator\n50,100\n100,200\n")
    files = sorted(Path().glob("clay*.csv"))
    assert questions(files).arguments == ["--value", "suction=0,0,100,100"]
    assert [tests.suction[0] for tests in viz.read_sets(files, values={"suction": [0, 0, 100, 100]})] == [0, 100]


def test_each_file_may_have_its_own_answers():
    each = {
        path.name: {"values": {"sigma3": [stress]}}
        for path, stress in zip(case("cell-*kPa.csv"), STRESSES, strict=True)
    }
    study = viz.Study(tuple(viz.Source(p.name, p.read_text()) for p in case("cell-*kPa.csv")), viz.Reading(each=each))
    assert envelope(viz.Study.from_json(study.to_json()).tests) == approx((10, 30), abs=0.01)


def test_new_files_are_read_like_a_studys(run):
    reading = viz.Reading(values={"sigma3": [75], "diameter": [38], "height": [76]}, failure="strain=5")
    viz.Study((viz.Source("old.csv", case("force-60.csv")[0].read_text()),), reading).save("old.json")
    assert questions(case("force-*.csv"), like="old.json").arguments == ["--value", "sigma3=60,120,240"]
    status, out, errors = run(
        "fit", *map(str, case("force-*.csv")), "--like", "old.json", "--value", "sigma3=60,120,240", "--json"
    )
    assert (status, "failure is at 5.0% strain" in errors) == (0, True)
    assert json.loads(out)["sets"][0]["parameters"]["phi"]["value"] == approx(30, abs=0.01)
    with pytest.raises(viz.InputError, match="not a study"):
        viz.read(case("shear-box.csv"), like=case("shear-box.csv")[0])


def test_a_fault_in_a_column_that_is_not_needed_stops_nothing():
    text = "sigma3,deviator,volumetric strain (cm3),displacement (mm)\n50,100,1,#DIV/0!\n100,200,2,n.m.\n"
    assert viz.read(text).deviator == approx([100, 200])
