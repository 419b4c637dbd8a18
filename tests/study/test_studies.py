import copy
import json
from pathlib import Path

import numpy as np
import pytest
from pdfs import pages
from pytest import approx
from samples import DATA

import viz
from dash_app.examples import EXAMPLES, example_study
from viz.export.save import Export
from viz.figures.registry import FIGURES
from viz.reporting.tables import summary_row
from viz.study.drawing import figure_of
from viz.study.inputs import study_of
from viz.study.script import script

# Released files. They are never edited: a new format adds a sample of its own.
VERSION_1 = DATA / "study-version-1.json"
VERSION_2 = VERSION_1.with_name("study-version-2.json")
VERSION_3 = VERSION_1.with_name("study-version-3.json")
VERSION_4 = VERSION_1.with_name("study-version-4.json")
VERSION_5 = VERSION_1.with_name("study-version-5.json")
VERSION_6 = VERSION_1.with_name("study-version-6.json")
VERSION_7 = VERSION_1.with_name("study-version-7.json")
SINCE_VERSION_5 = {"version": 7, "written_by": "", "saturation": "curve"}
SINCE_VERSION_4 = SINCE_VERSION_5 | {"characteristic_range": None, "asleep": {}, "identities": None}
SINCE_VERSION_4 |= {"per_figure": {}, "with_chart": False, "shelved": [], "compose_title": None, "report_menu": None}
SINCE_VERSION_3 = SINCE_VERSION_4 | {"envelope": "straight", "equation": None, "characteristic": False}
SINCE_VERSION_3 |= {"about": {}, "sections": [], "report_figures": []}
SINCE_VERSION_2 = SINCE_VERSION_3 | {"depth": None, "stratum": None, "pool": False, "pools": {}}
SINCE_VERSION_2 |= {"per_set": {}, "overlaid_sets": [], "added": [], "sliders": {}}


def test_version_1_opens_whole():
    study, stored = viz.Study.open(VERSION_1), json.loads(VERSION_1.read_text("utf-8"))
    assert (study.set, study.model, study.other_models, study.regression) == (
        "clay",
        "piecewise",
        ("vilar",),
        "deviator",
    )
    assert (study.export.preset, study.camera["eye"], study.options["unit"]) == (
        "springer-single",
        {"x": 1, "y": -2, "z": 0.5},
        "psi",
    )
    assert study.tests.used.tolist() == [True] * 4 + [False] + [True] * 2
    assert study.fit().model.values == approx({"cohesion": 10, "phi": 30, "phi_b_1": 30, "phi_b_2": 0}, abs=0.01)
    assert study.retention.curve.n == 2
    added = {"style": {}, "compose": [], "columns": None}
    assert study.to_dict() | {"written_by": ""} == stored | added | SINCE_VERSION_2


def test_version_2_opens_whole():
    study, stored = viz.Study.open(VERSION_2), json.loads(VERSION_2.read_text("utf-8"))
    assert (study.style.font_size, study.style.moves, study.columns) == (9, {"a:surface/key": [0.1, 0.9]}, 1)
    assert [panel["figure"] for panel in study.compose] == ["surface", "circles"]
    assert study.to_dict() | {"written_by": ""} == stored | SINCE_VERSION_2


def test_version_3_opens_whole():
    study, stored = viz.Study.open(VERSION_3), json.loads(VERSION_3.read_text("utf-8"))
    till, silt, clay = (study.fit(study.sets[name]) for name in ("Till", "Silt", "Clay"))
    assert (till.n, till.tests.sample_count, till.parameters["phi"].held) == (5, 2, True)
    assert (silt.model.name, silt.sources, clay.model.phi) == ("bilinear", {"air_entry": "the retention curve"}, 22)
    assert study.to_dict() | {"written_by": ""} == stored | SINCE_VERSION_3


def test_version_4_opens_whole():
    study, stored = viz.Study.open(VERSION_4), json.loads(VERSION_4.read_text("utf-8"))
    assert study.fit().mean.model.text == stored["equation"] and study.characteristic and study.about
    assert study.to_dict() | {"written_by": ""} == stored | SINCE_VERSION_4


def test_version_5_opens_whole():
    study, stored = viz.Study.open(VERSION_5), json.loads(VERSION_5.read_text("utf-8"))
    assert study.to_dict() | {"written_by": ""} == stored | SINCE_VERSION_5
    assert study.fit().derived_from and "to 250 kPa" in study.fit().notes[0] and "waits" in study.sets.bad[0].error
    split = study.holding(
        study.contents.with_files([study.files[0]._replace(reading=viz.Reading(by="soil"))]).choosing()
    )
    assert (split.fit(split.sets["Both"]).n, split.fit(split.sets["Silt"]).model.name) == (17, "khalili")
    assert split.result(split.sets["Clay"]).comparison and split.alone(split.sets["Silt"]).asleep.values == {"phi_b": 9}


def test_version_6_opens_whole():
    study, stored = viz.Study.open(VERSION_6), json.loads(VERSION_6.read_text("utf-8"))
    assert (study.reading.header_row, study.reading.test, study.tests.sigma3.tolist()) == (
        0,
        "triaxial",
        [50, 100, 200],
    )
    assert study.to_dict() | {"written_by": ""} == stored | SINCE_VERSION_5


def test_version_7_opens_whole():
    study, stored = viz.Study.open(VERSION_7), json.loads(VERSION_7.read_text("utf-8"))
    assert {key: study.to_dict()[key] for key in stored} | {"written_by": ""} == stored | {"written_by": ""}
    wet, critical = study.sets
    assert (wet.against, critical.is_critical, study.fit(critical).saturation) == ("water-content", True, "measured")
    assert study.fit(wet).model.cohesions == pytest.approx([90, 52, 29, 16, 9], abs=0.01)


def test_the_commands_take_a_study(run):
    [found] = json.loads(run("fit", VERSION_1, "--json")[1])["sets"]
    assert found["parameters"]["phi_b_1"]["value"] == approx(30, abs=0.01)
    assert run("report", VERSION_1, "-o", "r.html")[0] == 0
    assert "Piecewise model" in Path("r.html").read_text("utf-8")


def test_a_newer_version_is_refused():
    with pytest.raises(viz.InputError, match=r"version 8, from a newer unsatviz.*Upgrade"):
        viz.Study.from_dict({"format": "unsatviz-study", "version": 8})


def places(value, path=()):
    keys = value if isinstance(value, dict) else range(min(len(value), 1)) if isinstance(value, list) else ()
    for key in keys:
        yield (*path, key)
        yield from places(value[key], (*path, key))


@pytest.mark.slow
@pytest.mark.parametrize("junk", [None, "x", -7, [[]], {"a": 1}])
@pytest.mark.parametrize("sample", [VERSION_1, VERSION_2, VERSION_3, VERSION_4, VERSION_5], ids="12345")
def test_a_damaged_study_is_drawn_or_refused_and_nothing_else(sample, junk):
    stored, outcomes = json.loads(sample.read_text("utf-8")), set()
    for *parents, key in places(stored):
        damaged = holder = copy.deepcopy(stored)
        for parent in parents:
            holder = holder[parent]
        holder[key] = junk
        try:
            study = viz.Study.from_dict(damaged)
            outcomes.add(bool(study.spec("surface", study.tests)["data"]))
        except viz.InputError:
            outcomes.add(False)
    assert outcomes == {True, False}


STUDIES = {name: example_study(name) for name in EXAMPLES} | {
    "saved": viz.Study.open(VERSION_1),
    "every set": viz.Study.open(VERSION_1).replace(
        all_sets=True, model="linear", held={}, other_models=(), figure="chi"
    ),
    "by hand": example_study("sand").replace(by_hand={"cohesion": 3.0, "phi": 21.0, "phi_b": 9.0}, figure="circles"),
    "typed": viz.Study(model="vanapalli", held={"cohesion": 5, "phi": 30}, retention_held={"alpha": 0.01, "n": 2}),
    "styled": viz.Study.open(VERSION_2).replace(compose=(), camera=None),
    "composed": viz.Study.open(VERSION_2).replace(export=Export()),
    "two soils": viz.Study.open(VERSION_3),
    "pool": viz.Study.open(VERSION_3).choosing("Till").replace(all_sets=False, figure=None),
    "pooled": viz.Study(viz.Study.open(VERSION_3).data[:1], depth=(0, 5), pool=True, left_out={"Pooled triaxial": [1]}),
    "with its chart": viz.Study.open(VERSION_5),
    "best": example_study("nonlinear").replace(model="all", figure="suction"),
    "curve": example_study("peak").replace(figure="swcc"),
}


@pytest.mark.slow
@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_the_file_and_the_script_remake_the_figure(study, monkeypatch):
    saved = []
    monkeypatch.setattr(viz, "save", lambda figure, *_, **__: saved.append(figure))
    exec(script(study))
    for figure in (saved[0], viz.Study.open(study.save("s.json")).draw()):
        assert json.loads(figure.to_json()) == json.loads(study.draw().to_json())


def test_a_hidden_sheet_stays_hidden_in_a_study():
    study = viz.Study.from_json(study_of([VERSION_1.with_name("cases") / "hidden-sheet.xlsx"]).to_json())
    assert [study.fit(tests).model.phi for tests in study.sets] == approx([29.95], abs=0.01)


def test_typed_values_outlast_another_model_on_the_command_line(run):
    viz.Study(held={"cohesion": 10, "phi": 30, "phi_b": 15}).save("typed.json")
    assert "needs air_entry" in run("report", "typed.json", "--model", "bilinear", "-o", "slope.csv")[2]
    assert (
        run(
            "report",
            "typed.json",
            "--model",
            "bilinear",
            "--param",
            "air_entry=40",
            "--paper",
            "p",
            "--section",
            "summary",
        )[0]
        == 0
    )
    assert viz.Study.open("p/study.json").subject(None).model == viz.Bilinear(10, 30, 15, 40)


@pytest.mark.parametrize("shown", [None, "BH1 8.25 m undrained"])
def test_the_studys_own_fields_reach_every_set_after_another_is_chosen(shown):
    study = example_study("two-strata").replace(held={"phi": 28}, envelope="power").choosing(shown)
    changed = study.replace(held={"phi": 33, "c_u": 70}, envelope="straight")
    drained, undrained = (changed.fit(changed.sets[name]).model for name in (0, "BH1 8.25 m undrained"))
    assert (study.per_set, drained.phi, drained.envelope, undrained.cohesion) == ({}, 33, "straight", 70)


def test_values_by_hand_do_not_follow_another_choice_of_set(run):
    both = viz.Study(study_of(["example:sand", "example:triaxial"]).data, set="sand")
    both.replace(by_hand={"cohesion": 5, "phi": 30, "phi_b": 10}).save("s.json")
    [other] = json.loads(run("fit", "s.json", "--set", "triaxial", "--json")[1])["sets"]
    assert (other["set_by_hand"], other["parameters"]["phi_b"]["value"]) == (False, approx(13.419, abs=1e-3))


def test_a_pool_of_sets_that_differ_says_whose_choice_it_has(run):
    study = example_study("two-strata").replace(held={"cohesion": 8}, per_set={"BH1 3.50 m triaxial": {"held": {}}})
    _, printed, said = run("fit", study.save("s.json"), "--set", "triaxial", "--pool", "--json")
    assert json.loads(printed)["sets"][0]["parameters"]["cohesion"]["value"] == 8
    assert "The pool has those of BH1 3.00 m triaxial" in said


def test_the_best_model_says_what_it_cannot_hold_and_can_be_swept():
    study = example_study("nonlinear").replace(model="all", held={"chi": 0.5}, figure="suction")
    assert any("has no chi, so that is not held" in warning for warning in study.fit().warnings)
    assert viz.sweep(study, "phi").controls[0].start == study.fit().model.phi


def test_a_curved_mean_is_named_wherever_its_values_stand():
    rows = "".join(
        f"{stress},{4 + 2 * stress**0.8 + (-1) ** place:.1f}\n" for place, stress in enumerate(range(25, 400, 50))
    )
    source = viz.Source("clay.csv", "normal stress (kPa),shear stress (kPa)\n" + rows)
    study = viz.Study((source,), envelope="power", characteristic=True)
    result = study.result(study.tests)
    mean = viz.fit(result.tests, envelope="power").model
    assert f"exponent {mean.exponent:.3g} (Power envelope; φ′ is the secant at 100 kPa)" in result.fit.notes[0]
    assert summary_row(result)["Model"] == "Characteristic (mean: Power envelope; φ′ is the secant at 100 kPa)"


@pytest.mark.parametrize("figure", ["surface", "circles", "kf", "suction", "phi-b", "predicted", "residuals"])
def test_an_overlay_says_which_line_was_typed(figure):
    tests = viz.read("example:triaxial")
    typed = viz.fit(tests.replace(name="typed"), hold={"cohesion": 5, "phi": 25, "phi_b": 10})
    assert "not fitted" in str(FIGURES[figure].build([viz.fit(tests), typed])).lower()


@pytest.mark.parametrize(
    ("choices", "name"),
    [({}, None), ({"characteristic": True}, "Characteristic"), ({"other_models": ("vilar",)}, "Linear model")],
)
def test_a_chart_beside_several_surfaces_names_the_one_that_it_shows(choices, name):
    study = study_of(["example:nonlinear"]).replace(options={"cut_suction": 200}, with_chart=True, **choices)
    assert figure_of(study.contents).panels[1].options.get("title") == name


def test_a_panel_that_names_its_set_shows_no_overlay_and_an_overlay_bears_no_sets_name():
    study = study_of(["example:two-strata"])
    first, second, third = [tests.name for tests in study.sets if tests.is_triaxial and not tests.undrained][:3]
    panels = ({"figure": "kf", "set": None}, {"figure": "kf", "set": third})
    study = study.replace(set=first, all_sets=True, overlaid_sets=(first, second), compose=panels)
    shown = [
        ([each.name for each in panel.results], panel.options["title"]) for panel in figure_of(study.contents).panels
    ]
    assert shown == [([first, second], None), ([third], third)]


def test_an_overlays_legend_has_a_sets_own_colour_when_its_first_test_is_left_out():
    tests = viz.read("example:nonlinear")
    whole, less = (
        viz.suction_envelope({"A": viz.fit(own), "B": viz.fit(tests.replace(name="B"))})
        for own in (tests, tests.without(0))
    )
    before, after = (
        {trace.name: trace.marker.color for trace in figure.data if trace.showlegend} for figure in (whole, less)
    )
    assert after["A, tests"][0] == before["A, tests"][0] and "Grey: left out of the fit" in after.keys() - before.keys()


def test_an_overlaid_curve_is_firm_only_over_its_own_tests_and_has_no_other_soils_band():
    narrow, wide = viz.read("example:triaxial"), viz.read("example:nonlinear")
    figure = viz.suction_envelope({"narrow": viz.fit(narrow), "wide": viz.fit(wide, characteristic=True)})
    reaches = {
        trace.name: np.nanmax(np.array(trace.x, float)) for trace in figure.data if trace.name in ("narrow", "wide")
    }
    assert reaches == approx({"narrow": 60, "wide": 400})
    assert not any("band" in (trace.name or "") for trace in figure.data)


@pytest.mark.parametrize("reading", [{"failure": "critical"}, {"drop": ("CD-s0-c50",)}], ids=str)
def test_choices_follow_a_set_that_another_reading_renames(reading):
    study = example_study("drained-programme")
    last = study.tests.names[-1]
    study = study.replace(left_out={study.tests.name: [8]}, per_set={study.tests.name: {"regression": "deviator"}})
    again = viz.Study.from_json(study.replace(reading=viz.Reading(**reading)).to_json())
    assert again.tests.name != study.tests.name and again.fit().regression == "deviator"
    assert [name for name, is_used in zip(again.tests.names, again.tests.used, strict=True) if not is_used] == [last]


def test_a_choice_that_matches_no_set_or_test_is_not_ignored_in_silence(caplog):
    study = example_study("triaxial")
    name = study.tests.name
    for changes, words in [
        ({"left_out": {"clay": [0]}}, "left_out names 'clay', which is not a set"),
        ({"per_set": {"clay": {"model": "vilar"}}}, "per_set names 'clay', which is not a set"),
        ({"left_out": {name: [99]}}, "has no test 99 to leave out"),
    ]:
        caplog.clear()
        assert study.replace(**changes).tests.used.all() and words in caplog.text
    caplog.clear()
    assert not study.replace(left_out={name: [0]}).tests.used[0] and not caplog.text
    with pytest.raises(viz.InputError, match="counts tests from 0"):
        study.replace(left_out={name: ["Test 1"]})


def test_a_change_of_model_or_equation_is_followed(caplog):
    equation, study = "c + sigma*tan(phi) + k*sqrt(psi)", example_study("nonlinear").replace(model="vilar")
    typed = study.replace(equation=equation)
    assert (typed.fit().model.name, typed.replace(model="linear").fit().model.name) == ("equation", "linear")
    assert study.replace(model="all").replace(equation=equation).model == "all"
    own = study.replace(per_set={study.tests.name: {"model": "linear"}})
    assert "keeps its own" not in caplog.text
    assert (
        own.replace(model="bilinear").fit().model.name == "linear" and "keeps its own choice for 'model'" in caplog.text
    )


def test_a_column_that_a_flag_frees_is_not_called_idle(run):
    data = viz.Source("lab.csv", "sigma3 (kPa),peak (kPa)\n50,170\n100,320\n200,620\n")
    viz.Study((data,), viz.Reading(columns={"deviator": "peak (kPa)"})).save("lab.json")
    status, output, errors = run("fit", "lab.json", "--column", "sigma1=peak (kPa)", "--column", "deviator=none")
    assert not status and "30.00" in output and "read the same" not in errors  # σ1 = 3 σ3 + 20.


def test_a_study_is_saved_at_its_own_size_unless_another_is_given():
    study = example_study("triaxial").replace(figure="circles", export={"width_mm": 120})
    widths = [pages(viz.save(study, "a.pdf", **given))[0].width_mm for given in ({}, {"width_mm": 90})]
    assert widths == approx([120, 90], abs=0.1)
