"""Choosing among a file's sets, and what each keeps of its own in a study."""

import json
from pathlib import Path

import pytest
from pytest import approx
from samples import SITE, SOILS, real, site_ags, values

import viz

SOURCE = viz.Source("site.ags", SITE)


def names(**choice):
    return [name.removesuffix(" m triaxial") for name in viz.read_sets(SOURCE, **choice).keys()]  # noqa: SIM118


def test_a_set_knows_its_hole_depth_and_stratum():
    found = [(tests.origin.hole, tests.origin.depth, tests.origin.stratum) for tests in viz.read_sets(SOURCE)[:5]]
    assert found == [
        ("BH1", 2, "203: Stiff brown CLAY."),
        ("BH1", 5, "LC"),  # On a boundary, so in the lower layer.
        ("BH2", 3, "203: Stiff sandy CLAY."),
        ("BH2", 6, "401: Dense SAND with bands of clay."),
        ("BH3", 2.5, ""),
    ]


def test_the_real_strata_come_from_legend_and_description():
    sets = viz.read_sets(real("ags/strata.ags"))
    assert sets["BH130-01 4.60"].origin.stratum.startswith("202: Stiff grey brown silty slightly sandy CLAY.")
    assert all(tests.origin.stratum for tests in sets)


def test_a_layer_with_no_depths_is_passed_over():
    text = site_ags([("A", 2, 10, 30)], [("A", "", "n/a", "Topsoil", 101, ""), ("A", "1,5", 3, "CLAY", "", "")])
    assert viz.read(viz.Source("a.ags", text), set="triaxial").origin.stratum == "CLAY"


@pytest.mark.parametrize(
    ("choice", "wanted"),
    [
        ({"set": ["BH2", "BH3", "BH2 3.00"]}, ["BH2 3.00", "BH2 6.00", "BH3 2.50"]),
        ({"depth": (2.5, 5)}, ["BH1 5.00", "BH2 3.00", "BH3 2.50"]),
        ({"stratum": "203"}, ["BH1 2.00", "BH2 3.00"]),
        ({"stratum": "lc", "set": "triaxial"}, ["BH1 5.00"]),
        ({"stratum": "CLAY", "set": "triaxial"}, ["BH1 2.00", "BH1 5.00", "BH2 3.00"]),
        ({"stratum": "stiff clay", "depth": "0,2"}, ["BH1 2.00"]),
        ({"stratum": "203", "pool": "Till"}, ["Till"]),
        ({"pool": True}, ["Pooled triaxial", "BH1 9.00 m undrained", "BH1 8.00 m shear box"]),
    ],
)
def test_sets_are_chosen_by_name_depth_and_stratum(choice, wanted):
    assert names(**choice) == wanted
    assert [
        name.removesuffix(" m triaxial") for name, _ in viz.Study((SOURCE,), **choice).chosen_sets.items()
    ] == wanted


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["site.ags", "--depth", "20,30"], "No set is from 20 to 30 m. They run from 2 to 9 m"),
        (["site.ags", "--depth", "5,2"], "its top and then its base"),
        (["site.ags", "--depth", "5"], "its top and then its base"),
        (["site.ags", "--stratum", "chalk"], "The strata are: 203: Stiff brown CLAY.; LC;"),
        (["site.ags", "--set", "BH1", "--set", "BH9"], "There is no set 'BH9'"),
        (["example:triaxial", "--depth", "1,2"], "have no depths"),
        (["example:triaxial", "--stratum", "clay"], "have no strata"),
    ],
)
def test_a_choice_of_nothing_is_refused(run, arguments, message):
    Path("site.ags").write_text(SITE)
    status, _, err = run("fit", *arguments)
    assert (status, message in err) == (2, True), err


def test_the_command_pools_a_stratum(run):
    Path("site.ags").write_text(SITE)
    out = run("fit", "site.ags", "--set", "BH1", "--set", "BH2", "--depth", "0,4", "--pool", "--json")[1]
    [found] = json.loads(out)["sets"]
    assert (found["samples"], found["parameters"]["phi"]["value"]) == (
        ["BH1 2.00 m triaxial", "BH2 3.00 m triaxial"],
        approx(30, abs=0.1),
    )
    first = json.loads(run("fit", "site.ags", "--json")[1])["sets"][0]
    assert (first["hole"], first["depth"], first["stratum"]) == ("BH1", 2, "203: Stiff brown CLAY.")


def test_sets_are_also_like_a_dict():
    sets = viz.read_sets(SOILS, by="soil type")
    assert (sets.keys(), dict(sets), "Silt" in sets, "Sand" in sets) == (["Silt", "Clay"], dict(sets.items()), 1, 0)


@pytest.mark.parametrize("header", ["soil type", "Soil", "MATERIAL", "soil_name", "Tipo de solo", "Bodenart", "土类"])
def test_a_column_of_soils_is_not_fitted_as_one_in_silence(header, caplog):
    text = SOILS.replace("soil type", header)
    fit = viz.fit(viz.read(text))
    assert f"'{header}' names 2 soils" in caplog.text
    assert (
        fit.warnings[0] == f"These tests are of 2 soils, Silt, Clay, and are fitted as one. Split them (by={header!r})."
    )
    assert [tests.soils for tests in viz.read_sets(text, by=header)] == [None, None]


def test_one_soil_or_a_label_for_each_test_is_no_cause_to_split():
    rows = SOILS.splitlines()
    numbered = [rows[0], *(f"S{number}{row[4:]}" for number, row in enumerate(rows[1:]))]
    assert viz.read(SOILS.replace("Clay", "SILT")).soils is None
    assert viz.read("\n".join(numbered)).soils is None


def test_logs_of_two_soils_are_noticed():
    rows = [
        f"{soil},{soil}{stress},{stress},{strain},{stress * min(strain, 6) / 3}"
        for soil in ("Silt", "Clay")
        for stress in (50, 100)
        for strain in range(12)
    ]
    tests = viz.read("\n".join(["soil,specimen,sigma3 (kPa),axial strain (%),deviator (kPa)", *rows]))
    assert (len(tests), tests.soils) == (4, ("soil", ["Silt", "Clay"]))


def two_soils(**fields):
    return viz.Study((viz.Source("soils.csv", SOILS),), viz.Reading(by="soil type"), **fields)


def test_each_set_is_fitted_with_its_own_model_and_values(run):
    own = {"Clay": {"model": "piecewise", "held": {"cohesion": 0.0}}}
    path = two_soils(per_set=own, held={"phi": 28}).save("s.json")
    silt, clay = json.loads(run("fit", path, "--json")[1])["sets"]
    held = [[name for name, each in found["parameters"].items() if each["held"]] for found in (silt, clay)]
    assert (silt["model"], clay["model"], held) == ("linear", "piecewise", [["phi"], ["cohesion"]])
    silt, clay = json.loads(run("fit", path, "--json", "--model", "vilar", "--param", "phi=30")[1])["sets"]
    assert [(found["model"], found["parameters"]["phi"]["value"]) for found in (silt, clay)] == [("vilar", 30)] * 2


def test_values_set_by_hand_stay_with_their_set(run):
    by_hand = {"cohesion": 1.0, "phi": 20.0, "phi_b": 5.0}
    study = two_soils(set="Silt", by_hand=by_hand, all_sets=True)
    assert [study.fit(tests).model.phi for tests in study.sets] == approx([20, 30])
    moved = study.choosing("Clay")
    assert (moved.by_hand, values(moved.fit(moved.sets["Silt"]))) == (None, [1, 20, 5])
    [clay] = json.loads(run("fit", moved.choosing("Silt").save("s.json"), "--set", "Clay", "--json")[1])["sets"]
    assert (clay["set_by_hand"], clay["parameters"]["phi"]["value"]) == (False, approx(30))


def test_an_overlay_holds_the_chosen_sets():
    study = viz.Study((SOURCE,), set="BH2", all_sets=True)
    assert [tests.name for tests, _ in study.overlaid("kf", study.tests)] == [f"BH2 {d}.00 m triaxial" for d in (3, 6)]


def test_a_pool_that_lost_a_member_says_so():
    study = viz.Study((SOURCE,), pools={"Till": ["BH1 2.00 m triaxial", "BH7"]})
    assert "its set BH7 is gone" in study.sets.bad[0].error


@pytest.mark.parametrize("labels", [["S1", "S2", "S3", "S4"], ["S1", "S1", "S3", "S3"], ["P", "Q", "R", "S"]])
def test_labels_that_look_like_symbols_do_not_turn_a_table(labels):
    rows = [f"{label},{stress},{3 * stress}" for label, stress in zip(labels, (400, 200, 100, 50), strict=True)]
    tests = viz.read("\n".join(["soil,sigma3 (kPa),sigma1 (kPa)", *rows]))
    assert tests.sigma1 == approx([1200, 600, 300, 150])


def test_a_set_with_no_stratum_is_not_passed_over_in_silence(caplog):
    till = viz.read(SOURCE, set="triaxial", stratum="203", pool=True)
    assert "whose stratum the file does not give: BH3 2.50 m triaxial." in caplog.text
    assert till.sample_count == 2
