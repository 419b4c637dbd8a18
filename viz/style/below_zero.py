"""Where the stress axis starts below zero, straight failure lines run back, dashed, to where they meet it.

This follows the axis's range, which may be set long after the figure was built.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from viz.errors import notices
from viz.style.meta import AxisMeta, Spec, TraceMeta, meta_of, trace_meta
from viz.style.wording import axes_of, part_at

_LEGEND = "Extrapolated: overstates tensile strength"
_FAILURE_LINES = ("envelopes", "kf")
# More values than this would crowd the axis.
_MOST_NAMED = 2
_ZERO_LINE = {"zeroline": True, "zerolinecolor": "#66707a", "zerolinewidth": 0.8}


class _Line(NamedTuple):
    """A failure line's trace, its colour, and its points, whose first value is stress and whose last is shear."""

    trace: Spec
    colour: str
    points: list[tuple[float, ...]]

    @property
    def intercept(self) -> float | None:
        """Where it has no strength. A curve has no value below zero, and a level line never gets there."""
        (*_, start), (run, *_, end) = self.points[0], self.points[-1]
        return -start * run / (end - start) if len(self.points) == 2 and abs(end) > abs(start) else None


def waiting_axes(spec: Spec) -> list[str]:
    """The stress axes that start below zero, and whose lines are not run back yet."""
    return [
        path
        for path, about in axes_of(spec).items()
        if about["name"] in ("stress", "p")
        and path not in meta_of(spec).get("run_back", ())
        and (axis := part_at(spec["layout"], path)).get("type") != "log"
        and any(end is not None and end < 0 for end in axis.get("range") or ())
    ]


def _failure_lines(spec: Spec, path: str) -> Iterator[_Line]:
    is_3d = path.startswith("scene")
    for trace in spec["data"]:
        is_on_axis = is_3d or trace.get("xaxis", "x") == path.replace("axis", "")
        if not is_on_axis or trace.get("mode") != "lines" or trace_meta(trace).get("layer") not in _FAILURE_LINES:
            continue
        points = list(zip(*(trace[letter] for letter in ("xyz" if is_3d else "xy")), strict=True))
        colour = trace["line"].get("color")
        shades = [colour] * len(points) if isinstance(colour, str) else colour or ()
        for is_gap, run in itertools.groupby(zip(points, shades, strict=False), lambda pair: pair[0][0] is None):
            line, colours = zip(*run, strict=True)
            if not is_gap and line[0][0] == 0 < line[-1][0]:
                yield _Line(trace, colours[0], list(line))


def _trace(line: _Line, points: list[tuple[float, ...]], look: Spec) -> Spec:
    own, meta = line.trace, trace_meta(line.trace)
    trace: Spec = {key: own[key] for key in ("type", "xaxis", "yaxis") if key in own}
    trace |= dict(zip("xyz", map(list, zip(*points, strict=True)), strict=False))
    trace["meta"] = TraceMeta(layer=meta["layer"], switch=False)
    if "facet" in meta:
        trace_meta(trace)["facet"] = meta["facet"]
    return trace | {"name": _LEGEND, "legendgroup": _LEGEND, "showlegend": False, "hoverinfo": "skip"} | look


def _value(intercept: float, about: AxisMeta) -> str:
    return f"−{float(f'{-intercept:.3g}'):g} {about['unit']}"


def _name_intercept(spec: Spec, line: _Line, foot: tuple[float, ...], about: AxisMeta) -> None:
    layout, meta = spec["layout"], meta_of(spec)
    text = "−<i>c</i> cot <i>φ</i>′" if meta.get("schematic") else _value(foot[0], about)
    owner = layout["scene"] if len(foot) == 3 else layout
    name = f"intercept-{sum(str(note.get('name')).startswith('intercept-') for note in owner['annotations']) + 1}"
    note: Spec = dict(zip("xyz", foot, strict=False)) | {"name": name, "text": text, "showarrow": False}
    note |= {"xanchor": "right", "yanchor": "bottom", "xshift": -4, "yshift": 3, "font": {"color": line.colour}}
    if len(foot) == 2:
        note |= {"xref": line.trace.get("xaxis", "x"), "yref": line.trace.get("yaxis", "y")}
    owner["annotations"] = [*owner["annotations"], note]
    meta["labels"] = meta.get("labels", {}) | {name: [-4, 3]}
    if "facet" in trace_meta(line.trace):
        meta["facets"] = meta.get("facets", {}) | {name: trace_meta(line.trace)["facet"]}


def run_back(spec: Spec) -> None:
    """Changes the figure in place."""
    for path in waiting_axes(spec):
        meta, axis, about = meta_of(spec), part_at(spec["layout"], path), axes_of(spec)[path]
        meta["run_back"] = [*meta.get("run_back", ()), path]
        lines = list(_failure_lines(spec, path))
        if any(line.intercept is None for line in lines):
            notices.warning("A curved or level envelope is not run back below zero stress, and has no intercept there.")
        if path.startswith("scene"):
            notices.warning("The surface itself starts at zero stress. Only its straight lines run back below zero.")
        elif lines:
            axis |= _ZERO_LINE | {key: axis[key] for key in _ZERO_LINE if key in axis}
        # A line through the origin has nothing to run back.
        feet = [
            (line, (at, *line.points[0][1:-1], 0.0))
            for line in lines
            if (at := line.intercept or 0) < -1e-3 * about["factor"]
        ]
        low, named = min(end for end in axis["range"] if end is not None), set()
        for line, foot in feet:
            dashes = {"color": line.colour, "width": 0.6 * line.trace["line"].get("width", 2), "dash": "dash"}
            is_first = all(trace.get("name") != _LEGEND for trace in spec["data"])
            spec["data"].append(
                _trace(line, [line.points[0], foot], {"mode": "lines", "line": dashes, "showlegend": is_first})
            )
            facet = trace_meta(line.trace).get("facet")
            if foot[0] < low or (facet, round(foot[0], 6)) in named:
                continue
            marker = {"color": line.colour, "size": 3.5 if len(foot) == 3 else 7, "symbol": "diamond"}
            hover = {} if meta.get("schematic") else {"hoverinfo": "text", "hovertext": [_value(foot[0], about)]}
            spec["data"].append(_trace(line, [foot], {"mode": "markers", "marker": marker} | hover))
            beside = {round(at[0], 6) for other, at in feet if trace_meta(other.trace).get("facet") == facet}
            is_outermost = round(foot[0], 6) == min(at for at in beside if at >= round(low, 6))
            if is_outermost or (len(beside) <= _MOST_NAMED and not meta.get("schematic")):
                _name_intercept(spec, line, foot, about)
            named.add((facet, round(foot[0], 6)))
