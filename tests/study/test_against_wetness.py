"""Tests that measured no suction, set against their water content: the same total stress result in every outlet."""

import html
import json
import re

import numpy as np
import openpyxl
import pytest
from routed_page import Tab, upload
from samples import ROOT

import viz
from viz.figures.registry import FIGURES
from viz.figures.subject import subjects

EXAMPLE = "example:by-water-content"
# What the synthetic example was made for.
WATER, COHESION, PHI = [8, 12, 16, 20, 24], [90, 52, 29, 16, 9], [34, 32, 30.5, 28.5, 27]
OF_SUCTION = re.compile(r"(?i)suction|′|\bnet\b|effective|χ|ψ|<sub>a</sub>|<sup>b</sup>")
ENVELOPES = {10: (80, 30), 14: (55, 24), 18: (35, 15), 22: (22, 3)}


def triaxial_table(wander=0.0, header="Water content (%)", seed=1):
    """UU tests on the envelopes above. Each specimen misses its level by up to `wander`."""
    rng, rows = np.random.default_rng(seed), [f"{header},Cell pressure (kPa),Deviator stress (kPa)"]
    for water, (cohesion, phi) in ENVELOPES.items():
        flow = np.tan(np.radians(45 + phi / 2))
        for cell in (50, 100, 200):
            deviator = cell * (flow**2 - 1) + 2 * cohesion * flow
            rows.append(f"{water + rng.uniform(-wander, wander):.2f},{cell},{deviator:.4f}")
    return "\n".join(rows)


def fitted(source=EXAMPLE, against="water-content", **keywords):
    return viz.fit(viz.read(source, against=against), **keywords)


def words_in(figure):
    spec = figure.to_plotly_json()
    layout = {key: part for key, part in spec["layout"].items() if key not in ("meta", "template")}
    traces = [[trace.get(key) for key in ("name", "hovertext", "hovertemplate")] for trace in spec["data"]]
    return json.dumps([layout, traces], ensure_ascii=False, default=str)


def test_each_water_content_has_its_own_c_and_phi():
    fit = fitted()
    assert fit.model.suctions == tuple(WATER)
    assert fit.model.cohesions == pytest.approx(COHESION, abs=0.01)
    assert fit.model.phis == pytest.approx(PHI, abs=0.01)
    assert fit.warnings == ()
    halfway = (90 + 52) / 2 + 100 * np.tan(np.radians([34, 32])).mean()
    assert fit.shear_strength(100, 10) == pytest.approx(halfway, abs=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_specimens_that_miss_their_level_are_one_batch(seed):
    fit = fitted(triaxial_table(0.45, seed=seed))
    assert fit.model.suctions == pytest.approx(list(ENVELOPES), abs=0.5)
    assert np.column_stack([fit.model.cohesions, fit.model.phis]) == pytest.approx(
        np.array([*ENVELOPES.values()]), abs=1e-3
    )
    assert any("taken as one level" in note for note in fit.tests.notes)
    assert fit.doubts == ()  # A total φ of 3° is usual in wet clay.


def test_a_strength_outside_the_levels_is_an_extrapolation(caplog):
    fitted().shear_strength(100)
    assert "A water content of 0% is an extrapolation: the tests start at 8%." in caplog.text


@pytest.mark.parametrize(
    ("source", "against"),
    [(EXAMPLE, "water-content"), (triaxial_table(0.3, "Degree of saturation (%)"), "saturation")],
    ids=["shear box", "triaxial"],
)
def test_no_figure_speaks_of_suction_or_primes_anything(source, against):
    fit, drawn = fitted(source, against), set()
    for kind in (kind for kind in FIGURES.values() if kind.is_built_in):
        if kind.suits(subjects(fit)[0]):
            assert not OF_SUCTION.findall(words_in(kind.draw(fit, unit="psi"))), kind.name
            drawn.add(kind.name)
        else:
            with pytest.raises(viz.InputError):
                kind.draw(fit)
    assert {"surface", "contours", "circles", "suction", "sections", "results"} <= drawn


def test_the_axis_runs_over_the_levels_in_percent_whatever_the_unit_of_stress():
    for drawn in (fitted(), fitted().model):
        axis = viz.failure_surface(drawn, unit="MPa").layout.scene.yaxis
        assert (axis.title.text, axis.range) == ("Water content, <i>w</i> (%)", (8, 24))


def test_the_circles_are_stacked():
    circles = [
        trace for trace in viz.failure_surface(fitted(triaxial_table())).data if trace.meta["layer"] == "circles"
    ]
    assert {water for trace in circles for water in trace.y if water} == set(ENVELOPES)


def test_samples_of_one_water_content_each_are_pooled_into_a_surface():
    sets = viz.read_sets(
        triaxial_table(), by="Water content (%)", columns={"water_content": 1}, against="water-content"
    )
    with pytest.raises(viz.InputError, match="all at a water content of 10%"):
        viz.fit(sets[0])
    assert viz.fit(viz.pool(sets)).model.cohesions == pytest.approx([80, 55, 35, 22], abs=1e-3)


def test_unconfined_tests_give_their_strength_at_an_angle_of_zero():
    table = "Water content (%),Unconfined compressive strength (kPa)\n12,300\n12.9,180\n13.8,90"
    with pytest.raises(viz.InputError, match=re.escape("hold={'phi': 0}")):
        fitted(table)
    assert fitted(table, hold={"phi": 0}).model.cohesions == pytest.approx([150, 90, 45])


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: fitted("example:triaxial"), "have suctions"),
        (lambda: fitted(against="saturation"), "no degree of saturation"),
        (lambda: fitted(model="bishop"), "no choice of model"),
        (lambda: fitted(characteristic=True), "characteristic"),
        (lambda: viz.compare(fitted().tests), "one model"),
        (lambda: viz.failure_surface([fitted(), viz.Linear(10, 30, 15)]), "cannot share axes"),
        (lambda: viz.failure_surface(viz.Linear(10, 30, 15), fitted().tests), "third axis"),
        (lambda: viz.failure_surface(fitted(), path="drained"), "total stress"),
        (lambda: viz.failure_surface(fitted(), schematic=True), "measured none"),
        (lambda: viz.pool(fitted().tests, viz.read(EXAMPLE)), "never pooled"),
    ],
)
def test_what_has_no_meaning_is_refused(make, reason):
    with pytest.raises(viz.InputError, match=reason):
        make()


def test_the_doubt_offers_it_and_the_command_takes_it(run):
    assert "(--against water-content)" in run("fit", EXAMPLE)[2]
    [entry] = json.loads(run("fit", EXAMPLE, "--against", "water-content", "--json")[1])["sets"]
    assert entry["against"] == "water-content"
    assert [level["water_content"] for level in entry["levels"]] == [0.08, 0.12, 0.16, 0.2, 0.24]
    assert [level["phi"] for level in entry["levels"]] == pytest.approx(PHI, abs=0.01)
    assert {row["suction"] for row in entry["levels"] + entry["tests"]} == {None}
    assert "Leave out --model vilar" in run("fit", EXAMPLE, "--against", "water-content", "--model", "vilar")[2]


def test_with_suctions_the_flag_is_still_the_suction_stress_figures(run, tmp_path):
    out = tmp_path / "figure.svg"
    flags = "--swcc example:peak-swcc --model vanapalli --param phi=20 --figure suction-stress --against saturation"
    assert run("plot", "example:peak", *flags.split(), "-o", out)[0] == 0
    assert "saturation" in out.read_text(encoding="utf-8")


def test_a_report_and_its_workbook_are_in_total_stress(run, tmp_path):
    for name in ("report.html", "report.xlsx"):
        assert run("report", EXAMPLE, "--against", "water-content", "-o", tmp_path / name)[0] == 0
    page = re.sub(r"(?s)<(script|style).*?</\1>", "", (tmp_path / "report.html").read_text(encoding="utf-8"))
    text = html.unescape(re.sub("<[^>]+>", "", page))
    assert not OF_SUCTION.findall(text.replace("No suction was measured", ""))
    workbook = openpyxl.load_workbook(tmp_path / "report.xlsx")
    headers, *rows = workbook["Levels"].iter_rows(values_only=True)
    assert [row[headers.index("Water content (%)")] for row in rows] == WATER
    assert not [header for sheet in workbook for header in next(sheet.values) if OF_SUCTION.search(str(header))]


def test_the_page_offers_it_and_keeps_the_model_that_waits(run, tmp_path):
    tab = Tab().act(upload({"uu.csv": triaxial_table()})).act(("hold", "cohesion", True))
    held = tab.boxes["cohesion"]
    assert "water content" in tab.text("doubts").rpartition(".")[2]  # The button, after the doubt's last sentence.
    tab.act(("choice", "data against", "water-content"))
    assert (tab.values()["cohesion_2"], tab.values()["phi_4"]) == (55, 3)
    for part in ("model-panel", "tabs"):
        assert not OF_SUCTION.findall(
            tab.text(part).replace("measured no suction", "").replace("what suction adds", "")
        )
    tab.act(("parameter", "phi_4", "5"))
    (tmp_path / "study.json").write_bytes(tab.download("study"))
    [entry] = json.loads(run("fit", tmp_path / "study.json", "--json")[1])["sets"]
    assert (entry["against"], entry["parameters"]["phi_4"]["value"]) == ("water-content", 5)
    assert tab.act(("choice", "data against", "")).boxes["cohesion"] == held
    assert tab.act(("choice", "data against", "water-content")).values()["phi_4"] == 5


def test_a_held_angle_stays_with_its_level_when_another_is_left_out(run, tmp_path):
    tab = Tab().act(upload({"uu.csv": triaxial_table()}), ("choice", "data against", "water-content"))
    tab.act(("hold", "phi_2", True), ("parameter", "phi_2", "20"))
    (tmp_path / "study.json").write_bytes(tab.download("study"))
    study = viz.Study.open(tmp_path / "study.json")

    def without(study, places):
        return study.holding(study.replace(left_out={study.tests.name: places}).contents)

    wetter = without(study, [0, 1, 2])
    assert (wetter.fit().model.suctions, wetter.held) == ((14, 18, 22), {"phi_1": 20})
    gone = without(wetter, [3, 4, 5])
    assert gone.fit().model.phis == pytest.approx([30, 15, 3], abs=1e-3)
    assert without(viz.Study.from_json(gone.to_json()), []).held == {"phi_2": 20}
    flags = [part for number in (1, 2, 3) for part in ("--leave-out", f"Test {number}")]
    [entry] = json.loads(run("fit", tmp_path / "study.json", *flags, "--json")[1])["sets"]
    assert [entry["parameters"][f"phi_{place}"]["held"] for place in (1, 2, 3)] == [True, False, False]


def test_nothing_is_drawn_outside_the_levels():
    fit = viz.fit(fitted().tests.without(0, 1, 2, 3))
    labels = {note.text for note in viz.mohr_circles(fit).layout.annotations}
    assert "12%" in labels and "8%" not in labels
    for option in ({"cut_suction": 30}, {"max_suction": 1000}):
        with pytest.raises(viz.InputError, match="from 12% to 24%"):
            viz.surface_sections(fit, **option)


def test_a_cut_does_not_carry_its_number_to_another_third_axis():
    study = viz.Study.open(ROOT / "tests" / "data" / "study-version-7.json").replace(figure="surface")
    wet, critical = study.sets.keys()
    tab = Tab().act(upload({"two.json": study.to_json().decode()}), ("sections", "", True), ("cut", "cut_suction", 9))
    assert tab.text("reading-cut_suction") == "9 %"
    assert tab.act(("set", "", critical)).text("reading-cut_suction") == "175 kPa"
    assert tab.act(("set", "", wet)).text("reading-cut_suction") == "16 %"


def test_logs_take_their_water_content_from_their_heads_or_as_typed(tmp_path):
    for water, cell, peak in ((14, 50, 200), (14, 100, 260), (18, 50, 100), (18, 100, 130)):
        rows = "\n".join(f"{strain},{cell},{peak * np.sin(strain / 6):.2f}" for strain in np.arange(0, 14, 0.25))
        head = f"Water content (%),{water}\n\nAxial strain (%),Cell pressure (kPa),Deviator stress (kPa)\n"
        (tmp_path / f"w{water}-{cell:03}.csv").write_text(head + rows, "utf-8")
    with pytest.raises(viz.InputError, match="suggests 14, 14, 18, 18"):
        viz.read(tmp_path, against="water-content")
    tests = viz.read(tmp_path, against="water-content", values={"water_content": [14, 14, 18, 18]})
    assert tests.water_content.tolist() == [0.14, 0.14, 0.18, 0.18]
    assert viz.fit(tests).model.phis == pytest.approx(np.degrees(np.arcsin([60 / 160, 30 / 130])), abs=0.05)
