"""Plotly subplots that hold a 3D scene beside anything else, as the panels of a composed figure."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from viz.style.meta import meta_of
from viz.typeset.arranging.composition import composed
from viz.typeset.items import Array, Spec
from viz.typeset.reading.source import CannotDrawError, get, is_3d

_SUBPLOT_KEY = re.compile(r"(xaxis|yaxis|scene)\d*")
_AXIS_REFERENCES = (
    "xaxis",
    "yaxis",
    "xref",
    "yref",
    "axref",
    "ayref",
    "anchor",
    "matches",
    "scaleanchor",
    "overlaying",
)
# These belong to the whole figure, and to no panel.
_OF_THE_WHOLE = ("title", "width", "height", "paper_bgcolor", "legend")
_SLACK = 1e-6


@dataclass(frozen=True, eq=False)
class _Cell:
    """One scene, or some pairs of axes. `names` are such as "scene2", or "x3" and "y3"; `box` is on the paper."""

    names: tuple[str, ...]
    box: Array

    @property
    def is_scene(self) -> bool:
        return self.names[0].startswith("scene")

    def overlaps(self, other: "_Cell") -> bool:
        return bool((np.minimum(self.box[1], other.box[1]) - np.maximum(self.box[0], other.box[0]) > _SLACK).all())

    def shares(self, at: Sequence[float]) -> Array:
        """Where a point of the paper lies in the cell, from 0 to 1."""
        return np.asarray((np.array(at, float) - self.box[0]) / (self.box[1] - self.box[0]))

    def renamed(self, name: str) -> str:
        """A panel's own axes count from 1."""
        if self.is_scene:
            return "scene"
        place = [each for each in self.names if each[0] == name[0]].index(name)
        return name[0] + (str(place + 1) if place else "")


def _layout_key(name: str) -> str:
    return name if name.startswith("scene") else f"{name[0]}axis{name[1:]}"


def _place_of(trace: Spec) -> tuple[str, ...]:
    if is_3d({"data": [trace]}):
        return (trace.get("scene", "scene"),)
    return trace.get("xaxis", "x"), trace.get("yaxis", "y")


def _cell(layout: Spec, names: tuple[str, ...]) -> _Cell:
    paths = (
        [f"{names[0]}.domain.{axis}" for axis in "xy"]
        if len(names) == 1
        else [f"{_layout_key(name)}.domain" for name in names]
    )
    return _Cell(names, np.array([get(layout, path, (0, 1)) for path in paths], float).T)


def _joined(cells: Sequence[_Cell]) -> _Cell:
    corners = np.vstack([cell.box for cell in cells])
    names = tuple(dict.fromkeys(name for cell in cells for name in cell.names))
    return _Cell(names, np.array([corners.min(axis=0), corners.max(axis=0)]))


def _in_rows(cells: Iterable[_Cell]) -> list[list[_Cell]]:
    rows: dict[tuple[float, ...], list[_Cell]] = {}
    for cell in sorted(cells, key=lambda cell: (-cell.box[1, 1], cell.box[0, 0])):
        rows.setdefault(tuple(cell.box[:, 1].round(6)), []).append(cell)
    return list(rows.values())


def _is_grid(rows: Sequence[Sequence[_Cell]]) -> bool:
    """Whether each row stands under the last, and all but the lowest are full."""
    bands = [row[0].box[:, 1] for row in rows]
    are_apart = all(lower[1] <= upper[0] + _SLACK for upper, lower in itertools.pairwise(bands))
    are_side_by_side = not any(a.overlaps(b) for row in rows for a, b in itertools.pairwise(row))
    lengths = [len(row) for row in rows]
    return are_apart and are_side_by_side and len(set(lengths[:-1])) < 2 and lengths[-1] <= lengths[0]


def _grid(spec: Spec) -> list[list[_Cell]]:
    """The 2D subplots stay together if they can, so that their shared axes do."""
    cells = [_cell(spec["layout"], names) for names in dict.fromkeys(map(_place_of, spec["data"]))]
    scenes, planes = [cell for cell in cells if cell.is_scene], [cell for cell in cells if not cell.is_scene]
    for trial in ([*scenes, _joined(planes)] if planes else scenes, cells):
        if _is_grid(rows := _in_rows(trial)):
            return rows
    raise CannotDrawError("A 3D scene that overlaps another subplot, or is not in a row or column with it,")


def _with_own_axes(part: Spec, cell: _Cell) -> Spec:
    changed = dict(part)
    for key in _AXIS_REFERENCES:
        name, space, rest = str(part.get(key, "")).partition(" ")
        if name in cell.names:
            changed[key] = cell.renamed(name) + space + rest
        elif re.fullmatch(r"[xy]\d*", name):
            raise CannotDrawError("An axis that is shared across a 3D scene")
    return changed


def _subplot_layout(layout: Spec, cell: _Cell) -> Spec:
    if cell.is_scene:
        return {"scene": {key: part for key, part in layout.get(cell.names[0], {}).items() if key != "domain"}}
    axes = {}
    for name in cell.names:
        axis, side = _with_own_axes(layout.get(_layout_key(name), {}), cell), "xy".index(name[0])
        ends = [float(cell.shares([end, end])[side]) for end in axis.get("domain", (0, 1))]
        axes[_layout_key(cell.renamed(name))] = axis | {"domain": ends}
    return axes


def _owner(mark: Spec, cells: Sequence[_Cell]) -> _Cell:
    """The cell whose axes an annotation or a shape is on, or else the one that it is nearest to on the paper."""
    names = {str(mark.get(key, "x" if key == "xref" else "y")).partition(" ")[0] for key in ("xref", "yref")}
    at = np.array([mark.get(axis, mark.get(f"{axis}0", 0.5)) for axis in "xy"])
    return next((cell for cell in cells if names & set(cell.names)), None) or min(
        cells, key=lambda cell: float(np.hypot(*(at.clip(cell.box[0], cell.box[1]) - at)))
    )


def _moved_in(mark: Spec, cell: _Cell) -> Spec:
    moved = _with_own_axes(mark, cell)
    for side, axis in enumerate("xy"):
        for key in {axis, f"{axis}0", f"{axis}1"} & mark.keys() if mark.get(f"{axis}ref") == "paper" else ():
            moved[key] = float(cell.shares([mark[key]] * 2)[side])
    return moved


def _is_heading(note: Spec) -> bool:
    """As make_subplots writes a subplot's title."""
    is_over = note.get("yref") == "paper" and note.get("yanchor") == "bottom"
    return is_over and bool(np.allclose([note.get("x", 0), note.get("y", 0)], [0.5, 1]))


def _panel(spec: Spec, cell: _Cell, cells: Sequence[_Cell]) -> Spec:
    whole = spec["layout"]
    layout = {key: part for key, part in whole.items() if key not in _OF_THE_WHOLE and not _SUBPLOT_KEY.fullmatch(key)}
    layout |= _subplot_layout(whole, cell)
    for key in {"annotations", "shapes"} & whole.keys():
        layout[key] = [_moved_in(mark, cell) for mark in whole[key] if _owner(mark, cells) is cell]
    layout.setdefault("showlegend", len(spec["data"]) > 1)
    if len(cell.names) <= 2 and (heading := next(filter(_is_heading, layout.get("annotations", ())), None)):
        layout["annotations"].remove(heading)
        layout["title"] = {"text": heading.get("text", "")}
    # A trace's usual colour follows from its place among all, so those of other cells stay, unseen.
    unseen = {"type": "scatter3d" if cell.is_scene else "scatter", "visible": False}
    own = {"scene": "scene"} if cell.is_scene else {}
    traces = [
        _with_own_axes(trace, cell) | own if set(_place_of(trace)) <= set(cell.names) else unseen
        for trace in spec["data"]
    ]
    return {"data": traces, "layout": layout}


def with_subplots_as_panels(spec: Spec) -> Spec:
    """Any other figure stays as it is."""
    if not is_3d(spec) or len(set(map(_place_of, spec["data"]))) < 2 or "figure" in meta_of(spec):
        return spec
    rows = _grid(spec)
    cells = [cell for row in rows for cell in row]
    whole = composed([_panel(spec, cell, cells) for cell in cells], len(rows[0]), has_letters=False)
    whole["layout"] |= {key: spec["layout"][key] for key in _OF_THE_WHOLE if key in spec["layout"]}
    return whole
