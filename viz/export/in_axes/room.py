"""Share out the room of one pair of axes among panels, and keep their text inside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.gridspec import SubplotSpec
from matplotlib.transforms import Bbox

from viz.typeset.sheet import Array

# Points of clear paper around each panel's text.
_MARGIN = 3
_TRIALS = 3
# Text that leaves the axes less than this share of their room is allowed to run out of it.
_LEAST_SHARE = 0.2


@dataclass(frozen=True)
class Grid:
    """The (row, column) of each panel, from the top left, and the proportions of the columns and rows."""

    cells: list[tuple[int, int]]
    widths: list[float]
    heights: list[float]

    def within(self, place: SubplotSpec, **spaces: Any) -> Any:
        shape = len(self.heights), len(self.widths)
        return place.subgridspec(*shape, width_ratios=self.widths, height_ratios=self.heights, **spaces)

    def boxes(self, room: Bbox, reaches: Array) -> Array:
        """The corners of each panel's axes, when its text `reaches` past them. Columns and rows stay in line."""
        rows, columns = np.array(self.cells).T
        boxes = np.zeros((len(self.cells), 2, 2))
        ways = (columns, self.widths), (len(self.heights) - 1 - rows, self.heights[::-1])
        for axis, (tracks, ratios) in enumerate(ways):
            text = np.array([reaches[tracks == track, :, axis].max(axis=0, initial=0) for track in range(len(ratios))])
            text *= min((1 - _LEAST_SHARE) * room.size[axis] / max(text.sum(), 1e-9), 1)
            lengths = (room.size[axis] - text.sum()) * np.array(ratios) / sum(ratios)
            ends = room.p0[axis] + np.cumsum(lengths + text.sum(axis=1)) - text[:, 1]
            boxes[:, :, axis] = np.column_stack([ends - lengths, ends])[tracks]
        return boxes


def divided(ax: Axes, grid: Grid) -> list[Axes]:
    """Axes for each cell of a grid that takes the place of `ax`, which becomes the first of them."""
    figure, (first, *others) = ax.figure, grid.cells
    if not others:
        return [ax]
    if place := ax.get_subplotspec():
        places = grid.within(place)
        ax.set_subplotspec(places[first])
        return [ax, *(figure.add_subplot(places[cell]) for cell in others)]
    boxes = grid.boxes(ax.get_position(original=True), np.zeros((len(grid.cells), 2, 2)))
    ax.set_position(Bbox(boxes[0]))
    return [ax, *(figure.add_axes(Bbox(box).bounds) for box in boxes[1:])]


def _text_reach(ax: Axes) -> Array:
    """How far its text reaches past its lower left and its upper right, as shares of the figure."""
    to_shares = ax.figure.transSubfigure.inverted()
    ink = ax.get_tightbbox() or ax.bbox
    outer = ink.padded(_MARGIN * ax.figure.dpi / 72).transformed(to_shares).get_points()
    return (outer - ax.bbox.transformed(to_shares).get_points()) * [[-1], [1]]


def make_room_for_text(axes: Sequence[Axes], room: Bbox, grid: Grid) -> None:
    """Shrink axes that are no subplots until all their text lies in `room`."""
    reaches = np.zeros((len(axes), 2, 2))
    for _ in range(_TRIALS):
        # Labels move when the axes do, so room that one trial needed is kept.
        needed = np.array([_text_reach(ax) for ax in axes])
        if (needed <= reaches + 1e-3).all():
            return
        reaches = np.maximum(reaches, needed)
        for ax, box in zip(axes, grid.boxes(room, reaches), strict=True):
            ax.set_position(Bbox(box))


def space_subplots(axes: Sequence[Axes], place: SubplotSpec, grid: Grid) -> None:
    """Part the subplots that divide a place by as much as their text needs."""
    reaches, (rows, columns) = np.array([_text_reach(ax) for ax in axes]), np.array(grid.cells).T
    lengths, spaces = place.get_position(axes[0].figure).size, []  # type: ignore[arg-type]
    for axis, tracks in enumerate((columns, rows.max() - rows)):
        before, after = reaches[tracks > 0, 0, axis], reaches[tracks < tracks.max(), 1, axis]
        gap, gaps = before.max(initial=0) + after.max(initial=0), tracks.max()
        # matplotlib takes a gap as a share of the mean length of the axes.
        spaces.append(gap * (gaps + 1) / max(lengths[axis] - gaps * gap, _LEAST_SHARE * lengths[axis]))
    places = grid.within(place, wspace=spaces[0], hspace=spaces[1])
    for ax, cell in zip(axes, grid.cells, strict=True):
        ax.set_subplotspec(places[cell])


def keep_on_figure(axes: Sequence[Axes]) -> None:
    """Widen the figure's margins where the text of these subplots would run off it.

    A subplot that was moved alone would be out of line with the others, and would mislead a later tight_layout.
    """
    figure: Any = axes[0].figure
    for _ in range(_TRIALS):
        ink = np.array([_text_reach(ax) * [[-1], [1]] + ax.get_position().get_points() for ax in axes])
        over = np.array([np.maximum(-ink[:, 0].min(axis=0), 0), np.minimum(1 - ink[:, 1].max(axis=0), 0)])
        now = figure.subplotpars
        box = np.array([[now.left, now.bottom], [now.right, now.top]]) + over
        if not over.any() or (np.diff(box, axis=0) < _LEAST_SHARE).any():
            return
        figure.subplots_adjust(*box.ravel())
