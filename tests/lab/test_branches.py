"""Retention data that reverse."""

import numpy as np
import pytest
from figure_parts import words
from pytest import approx

import viz
from viz.lab.grid.sources import load
from viz.lab.questions import Question
from viz.lab.records.retention import retention_sets
from viz.messages import Remedy

UP = [0.5, 1, 2, 3, 4, 5, 6, 8, 10, 15, 30, 100]
DOWN = UP[-2::-1]
CURVES = {"drying": (0.15, 5), "wetting": (0.4, 3)}


def rows(suctions, branch, word="", scale=1):
    alpha, n = CURVES[branch]
    return [f"{s},{scale * (0.05 + 0.95 * (1 + (alpha * s) ** n) ** (1 / n - 1)):.6f},{word}" for s in suctions]


def text(lines):
    return "\n".join(["Suction (kPa),Degree of saturation,Remark", *lines])


def read(lines, **options):
    return viz.read_retention(text(lines), **options)


LOOP = rows(UP, "drying") + rows(DOWN, "wetting")
LAYOUTS = {
    "drying first": LOOP,
    "wetting first": rows(UP[::-1], "wetting") + rows(UP[1:], "drying"),
    "two cycles": LOOP + LOOP[1:],
    "replicates": [line for line in LOOP for _ in range(3)],
    "a shorter cycle": LOOP + rows([1, 2, 3, 4], "wetting") + rows([3, 2, 1], "wetting"),
    "named": rows(UP, "drying", "Drying") + rows(UP, "wetting", "Wetting"),
    "named once": rows(UP[:1], "drying", "secagem") + LOOP[1:12] + rows([30], "wetting", "umedecimento") + LOOP[13:],
}


@pytest.mark.parametrize("branch", [None, "drying", "wetting"])
@pytest.mark.parametrize("lines", LAYOUTS.values(), ids=LAYOUTS)
def test_each_branch_is_fitted_alone(lines, branch):
    fit = viz.fit_retention(read(lines, branch=branch))
    assert (fit.curve.alpha, fit.curve.n) == approx(CURVES[branch or "drying"], rel=0.01)
    assert fit.to_dict()["branch"] == (branch or "drying")
    assert any(note.kind == "doubt" and Remedy(branch="wetting") in note.remedies for note in fit.data.notes) == (
        branch is None
    )


@pytest.mark.parametrize("name", ["drying first", "named once"])
def test_the_turning_point_belongs_to_both(name):
    data = read(LAYOUTS[name])
    assert (data.suction.tolist(), data.other_branch.suction.tolist()) == (UP, UP[::-1])


@pytest.mark.parametrize(
    "lines",
    [
        rows(UP, "drying") + rows(UP, "drying", scale=0.9) + rows(UP[3:], "drying", scale=0.8),
        rows(UP[:6], "drying") + rows(UP[:5:-1], "drying"),
        rows(UP[::2], "drying") + rows(UP[::-2], "drying"),
        rows([s * wander for s in UP for wander in (1.03, 1, 0.97)], "drying"),
        rows(UP[::-1], "drying"),
    ],
)
def test_points_that_do_not_reverse_stay_one_curve(lines):
    data = read(lines)
    assert (len(data.suction), data.branch) == (len(lines), None)


def test_shuffled_points_stay_one_curve():
    random = np.random.default_rng(1)
    for _ in range(100):
        lines = [rows([s], "drying", scale=random.uniform(0.95, 1))[0] for s in random.permutation(UP)]
        assert read(lines).branch is None


def test_a_branch_that_the_file_says_it_lacks_is_refused():
    with pytest.raises(viz.InputError, match="no row is marked as wetting"):
        read(rows(UP, "drying", "drying"), branch="wetting")


def test_both_branches_are_drawn_even_if_one_is_too_short_to_fit():
    for lines, modes in ((LOOP, ["lines", "markers"]), (LOOP[:12] + rows([5, 1], "wetting"), ["markers"])):
        data = viz.retention_curve(read(lines)).data
        assert [trace.mode for trace in data if trace.name == "Wetting"] == modes
        assert [trace.mode for trace in data if trace.name == "Drying (in use)"] == ["lines", "markers"]


@pytest.mark.parametrize("draw", [viz.wetting_path, viz.safety_curve])
@pytest.mark.parametrize(
    ("lines", "chosen", "branch"),
    [(LOOP, "drying", "wetting"), (LOOP, "wetting", "wetting"), (LOOP[:12] + rows([5, 1], "wetting"), None, "drying")],
)
def test_wetting_follows_the_wetting_branch_if_one_can_be_fitted_and_says_so(draw, lines, chosen, branch):
    retention = viz.fit_retention(read(lines, branch=chosen))
    model = viz.make_model("vanapalli", {"cohesion": 2, "phi": 30}, retention.curve)
    figure = draw((model, retention), state=(10, 38, 5))
    assert f"{branch} branch" in words(figure)
    assert any("branch='wetting'" in note for note in figure.layout.meta["notes"]) == (branch == "drying")
    assert "branch" not in words(draw((viz.Linear(2, 30, 15), retention), state=(10, 38, 5)))


def test_percent_or_fraction_is_asked_with_a_guess():
    [source] = load(text(LOOP[1:]).replace("saturation", "saturation (%)"))
    with pytest.raises(Question) as asked:
        retention_sets(source, viz.Reading())
    assert asked.value.arguments == ["--unit", "saturation=fraction"]
