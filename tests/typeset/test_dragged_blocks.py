"""A dragged key or legend lands where it was dropped, and no panel changes."""

import numpy as np
import pytest
from pytest import approx
from samples import example

import viz
from viz.typeset.layout import typeset
from viz.typeset.presets import PRESETS
from viz.typeset.sheet import Text, bounds
from viz.typeset.space.views import View

WAYS = [(40, 0), (-40, 0), (0, 40), (0, -40), (300, 60), (-300, -60), (0, 2000)]


@pytest.fixture(scope="module")
def figures():
    fit = viz.fit(example("triaxial"))
    surface = viz.failure_surface(fit, contour_step=10)
    return {"composed": viz.compose([surface, viz.mohr_circles(fit)]), "lone": surface}


def handle_of(sheet, name):
    return next(each for each in sheet.overlay.handles if each.name == name)


def frames(sheet):
    """Each panel's corners, from the first one's."""
    corners = np.array([plane.corners for plane in sheet.overlay.planes])
    return corners - corners[0, 0]


def words(sheet):
    return sorted("".join(run.text for run in item.line) for item in sheet.items if isinstance(item, Text))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("figure", "name", "preset"),
    [
        ("composed", "panels/legend", "report"),
        ("composed", "panels/legend", "slide"),
        ("composed", "a:surface/key", "report"),
        ("composed", "b:circles/key", "report"),
        ("lone", "surface/key", "elsevier-single"),
    ],
)
def test_a_block_lands_where_it_was_dropped_or_at_the_edge_of_the_page(figures, figure, name, preset):
    figure, page = figures[figure], PRESETS[preset]
    first = typeset(figure, page, View())
    grip = handle_of(first, name)
    for way in WAYS:
        style = viz.Style(moves={name: grip.move_to(grip.at + way)})
        sheet = typeset(figure, page, View(), style)
        assert frames(sheet) == approx(frames(first), abs=0.01)
        assert words(sheet) == words(first)
        ink, landed = bounds(sheet.items), handle_of(sheet, name)
        assert (sheet.width, (ink[0] > 0).all(), (ink[1] < [sheet.width, sheet.height]).all()) == (page.width, 1, 1)
        assert sheet.height <= page.max_height + 0.01
        went = (landed.at - landed.path[0]) - (grip.at - grip.path[0])
        is_at_side = landed.box[0, 0] < 2.1 or landed.box[1, 0] > sheet.width - 2.1
        assert went[0] == approx(way[0], abs=0.1) or is_at_side
        assert went[1] == approx(way[1], abs=0.1) or np.ptp(ink[:, 1]) > page.max_height - 4.1
        in_motion = typeset(figure, page, View(), style, sheet.plan)
        assert handle_of(in_motion, name).at == approx(landed.at, abs=0.5)


def test_labels_keep_off_a_dragged_block(figures):
    first = typeset(figures["lone"], PRESETS["report"], View())
    label = next(each for each in first.overlay.handles if "envelopes-0" in each.name)
    move = handle_of(first, "surface/key").move_to(np.array([label.box[0, 0], label.box[1, 1]]))
    sheet = typeset(figures["lone"], PRESETS["report"], View(), viz.Style(moves={"surface/key": move}))
    one, other = handle_of(sheet, label.name).box, handle_of(sheet, "surface/key").box
    assert (one[1] < other[0] + 1).any() or (one[0] > other[1] - 1).any()
