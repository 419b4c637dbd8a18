"""Keep a figure true after a user changes an axis's type or range, which in Plotly changes nothing else.

Our figures record each axis as it was drawn in `meta.axes`, and their own labels in `meta.labels`.
"""

import math
from typing import Any

import numpy as np

from viz.errors import notices
from viz.style.log_zero import LogZero
from viz.style.meta import trace_meta
from viz.typeset.axes.scales import round_values
from viz.typeset.axes.tick_labels import tick_texts
from viz.typeset.items import Array, Spec
from viz.typeset.reading.colours import parse_colour
from viz.typeset.reading.source import Source, get, is_array, numbers
from viz.typeset.space.clipping import cut_triangles
from viz.typeset.text import in_plain_words

# A range that ends this many decades past the data was not meant in decades.
_ABSURD_DECADES = 10
# An axis that began at zero shows at most this many whole decades.
_MOST_DECADES = 3
# Where a straight piece is cut, so that it can bend. On a log axis, most of the bend is near one end.
_CUTS = np.unique(np.r_[0, np.geomspace(1e-4, 0.1, 13), np.linspace(0.1, 0.95, 18)])
_SMOOTH_FROM = 400
_MESH_CUTS = 24


def _bent(values: Any) -> Array:
    values = numbers(values, "An axis")
    pieces = values[:-1, None] + np.diff(values)[:, None] * _CUTS
    pieces[:, 0] = values[:-1]
    return np.r_[pieces.ravel(), values[-1:]]


def _bend_lines(source: Source) -> None:
    """A straight line of ours is stored as its ends, and on a log axis it is a curve."""
    for trace in source.traces:
        if trace_meta(trace).get("layer") and trace.get("mode") == "lines" and len(trace["x"]) < _SMOOTH_FROM:
            trace |= {axis: _bent(trace[axis]) for axis in "xyz" if axis in trace}
            for owner, key in ((trace, "hovertext"), (trace, "customdata"), (trace.get("line", {}), "color")):
                if is_array(owner.get(key)):
                    owner[key] = np.repeat(owner[key], len(_CUTS))[: len(trace["x"])].tolist()
    paths = source.meta.get("label_paths", {})
    bent = {name: np.column_stack([_bent(each) for each in np.array(path).T]).tolist() for name, path in paths.items()}
    source.meta = source.meta | {"label_paths": bent}


def _bend_mesh(trace: Spec, letter: str, levels: Array) -> None:
    """Cut a surface of ours across an axis, so that its flat facets can follow a curve."""
    points = np.column_stack([numbers(trace[axis], "An axis") for axis in "xyz"])
    if "vertexcolor" in trace:  # As more coordinates, the colours are cut with the points.
        points = np.hstack([points, [parse_colour(colour) for colour in trace["vertexcolor"]]])
    triangles = points[np.column_stack([trace[key] for key in "ijk"])]
    parents = np.arange(len(triangles))
    for level in levels:
        triangles, index, _ = cut_triangles(triangles, triangles[..., "xyz".index(letter)] / level - 1)
        parents = parents[index]
    if "facecolor" in trace:
        trace["facecolor"] = np.array(trace["facecolor"])[parents].tolist()
    corners = np.arange(3 * len(triangles)).reshape(-1, 3)
    points = triangles.reshape(-1, points.shape[1])
    if "vertexcolor" in trace:
        trace["vertexcolor"] = [
            f"rgba({255 * r:.0f},{255 * g:.0f},{255 * b:.0f},{a:.3f})" for r, g, b, a in points[:, 3:]
        ]
    trace.update(zip("xyzijk", [*points[:, :3].T, *corners.T], strict=True))


class _Axis:
    """An axis at `path` in the layout, such as xaxis2 or scene.yaxis."""

    def __init__(self, source: Source, path: str) -> None:
        self.source, self.spec = source, get(source.layout, path, {})
        self.drawn = source.meta.get("axes", {}).get(path, {})
        scene, _, name = path.rpartition(".")
        self.letter, self.ref = name[0], name.replace("axis", "")
        self.note_owner = source.layout[scene] if scene else source.layout
        self.traces = [t for t in source.traces if t.get(f"{self.letter}axis", self.letter) == self.ref]
        self.is_log = self.spec.get("type") == "log"
        self.ends = list(get(self.spec, "range", ()))
        self.is_switched = self.drawn.get("log", self.is_log) != self.is_log

    def _positive_values(self) -> Array:
        columns = [numbers(trace.get(self.letter, ()), "An axis").ravel() for trace in self.traces]
        values = np.concatenate([[np.nan], *columns])
        return values[values > 0]

    def _has_linear_range(self) -> bool:
        if not self.ends or None in self.ends or max(self.ends) <= 0:
            return False
        if self.is_switched and self.ends == list(self.drawn["range"]):
            return True
        if max(self.ends) <= _ABSURD_DECADES:
            return False
        return bool(max(self.ends) > math.log10(self._positive_values().max(initial=1)) + _ABSURD_DECADES)

    def _set_decades(self) -> None:
        low, high = sorted(self.ends)
        top = math.log10(high)
        if low > 0:
            bottom = math.log10(low)
        else:
            least = math.floor(math.log10(self._positive_values().min(initial=high / 10)))
            bottom = max(least, math.ceil(top) - _MOST_DECADES)
        self.spec["range"] = [bottom, top] if self.ends[0] < self.ends[1] else [top, bottom]

    def _notes(self) -> list[Spec]:
        """The annotations along this axis, as copies that can be changed."""
        notes = self.note_owner["annotations"] = [dict(note) for note in self.note_owner.get("annotations", ())]
        on_axis = [note for note in notes if note.get(f"{self.letter}ref", self.letter) == self.ref]
        return [note for note in on_axis if note.get(self.letter) is not None]

    def _is_ours(self, note: Spec) -> bool:
        return self.is_switched and note.get("name") in self.source.meta.get("labels", {})

    def to_log(self) -> None:
        if self._has_linear_range():
            self._set_decades()
        ends = [end for end in get(self.spec, "range", ()) if end is not None]
        values = self._positive_values()
        if len(ends) < 2 or self.spec.get("autorange"):
            ends = np.log10([values.min(), values.max()] if values.size else [1, 10]).tolist()
        bottom, top = sorted(ends)
        for note in self._notes():
            value = note[self.letter]
            if self._is_ours(note) and value <= 0:  # What it names is not on a log axis.
                note["visible"] = False
            # Plotly wants a note's logarithm. One whose own value fits the axis, and only that, is taken at it.
            if self._is_ours(note) or (value > top and value > 0 and bottom <= math.log10(value) <= top):
                note[self.letter] = math.log10(max(value, 10**bottom))
        if self.is_switched and not self.spec.get("autorange"):
            for trace in self.traces:
                if trace_meta(trace).get("layer"):
                    self._run_in(trace, bottom, top)
            self.spec.pop("tick0", None)

    def _run_in(self, trace: Spec, bottom: float, top: float) -> None:
        """A line or surface that begins at zero runs in from beyond the axis's end. A point at zero is lost."""
        if trace["type"] == "mesh3d":
            _bend_mesh(trace, self.letter, np.logspace(bottom, top, _MESH_CUTS))
        column = numbers(trace[self.letter], "An axis")
        if trace.get("mode") != "markers":
            trace[self.letter] = np.where(column <= 0, 10 ** (bottom - 1), column)
        elif (column <= 0).any() and self.source.placing.plan is None:
            notices.warning(
                f"A log axis has no zero, so some of {in_plain_words(trace['name'])!r} are left out. Make it linear."
            )

    def place_near_zero(self) -> None:
        """Put what the user added where its value stands, on an axis that holds zero."""
        zero = LogZero.of(self.drawn)

        def places(values: Any) -> Array:
            # A value far under zero is off the axis in any case, and its place must keep a logarithm.
            return zero.places(np.maximum(numbers(values, "An axis"), -zero.first))

        for trace in self.traces:
            if not trace_meta(trace).get("layer") and self.letter in trace:
                trace[self.letter] = places(trace[self.letter])
        if self._has_linear_range():
            self.spec["range"] = [math.log10(places([end])[0]) for end in self.ends]
        self._tick_between_decades(zero)
        bottom, top = self.drawn["range"]
        for note in self._notes():  # One whose logarithm would be off the axis was given at its value.
            if not bottom - 1e-9 <= note[self.letter] <= top + 1e-9 and not note.get("name"):
                note[self.letter] = math.log10(places([note[self.letter]])[0])

    def _tick_between_decades(self, zero: LogZero) -> None:
        """Ours are at zero and the decades, and a short range may hold none of them."""
        ends, given = list(get(self.spec, "range", ())), numbers(get(self.spec, "tickvals", ()), "A tick")
        if len(ends) < 2 or None in ends or ends == list(self.drawn["range"]):
            return
        low, high = 10.0 ** np.sort(ends)
        if ((given >= low * (1 - 1e-9)) & (given <= high * (1 + 1e-9))).sum() < 2:
            values = round_values(*zero.values([low, high]))
            texts = tick_texts(values.tolist(), self.spec, self.source.separators)
            self.spec |= {"tickvals": zero.places(values).tolist(), "ticktext": texts}

    def _to_own_values(self) -> None:
        zero, column = LogZero.of(self.drawn), "xyz".index(self.letter)
        for trace in self.traces:
            if trace_meta(trace).get("layer"):
                trace[self.letter] = zero.values(numbers(trace[self.letter], "An axis"))
        for note in filter(self._is_ours, self._notes()):
            note[self.letter] = float(zero.values(numbers([note[self.letter]], "An axis"))[0])
        paths = {name: np.array(path) for name, path in self.source.meta.get("label_paths", {}).items()}
        for path in paths.values():
            path[:, column] = zero.values(path[:, column])
        self.source.meta = self.source.meta | {"label_paths": {name: path.tolist() for name, path in paths.items()}}
        self.spec.pop("tickvals", None)
        self.spec.pop("ticktext", None)

    def to_linear(self) -> None:
        if self.ends == list(self.drawn["range"]):
            self.spec["range"] = [0, 10 ** self.ends[1]]
        if self.spec.get("dtick") == 1:
            del self.spec["dtick"]
        for note in filter(self._is_ours, self._notes()):
            note[self.letter] = 10 ** note[self.letter]
        if "linear_below" in self.drawn:
            self._to_own_values()


def _axis_paths(source: Source) -> list[str]:
    if source.is_3d:
        return [f"scene.{name}" for name in source.layout.get("scene", {}) if name[1:] == "axis"]
    return [name for name in source.layout if name[1:5] == "axis"]


def follow_axis_types(source: Source) -> bool:
    """Put ranges, labels and lines in the terms of each axis's type. Returns whether one of ours was switched."""
    paths, drawn = _axis_paths(source), source.meta.get("axes", {})
    changed = []
    for path in paths:
        spec = get(source.layout, path)
        if leader := spec.get("matches"):  # Axes that match share a type.
            spec["type"] = get(source.layout, f"{leader[0]}axis{leader[1:]}.type", spec.get("type"))
        if (spec.get("type") == "log") != drawn.get(path, {}).get("log", False):
            changed.append(_Axis(source, path))
        elif "linear_below" in drawn.get(path, {}):
            _Axis(source, path).place_near_zero()
    if any(axis.is_switched and axis.is_log for axis in changed):
        _bend_lines(source)
    for axis in changed:
        if axis.is_log:
            axis.to_log()
        else:
            axis.to_linear()
    return any(axis.is_switched for axis in changed)


def true_box(source: Source, box: Array, spans: Array) -> Array:
    """A scene's proportions. Our x and z axes share one scale, so one with a longer range is a longer axis.

    The y axis shortens as far as two of the three are cut, so that a zoom keeps the scene's shape.
    """
    drawn, box = source.meta["scene"]["aspectratio"] if "scene" in source.meta else None, box.copy()
    if not drawn or box[1] != drawn["y"]:  # The proportions are the user's own.
        return box
    shares = np.ones(3)
    for index, letter in enumerate("xyz"):
        about = source.meta["axes"][f"scene.{letter}axis"]
        low, high = about["range"]
        is_log = get(source.layout, f"scene.{letter}axis.type") == "log"
        if is_log == about.get("log", False) and not math.isclose(spans[index], high - low):
            shares[index] = spans[index] / (high - low)
            if letter != "y":
                box[index] = drawn[letter] * shares[index]
    box[1] *= min(np.median(shares), 1)
    return box
