"""What the page's script needs to answer a pointer: texts to reword, things to drag, and values to show.

Places are in the sheet's points, with y running down as in its SVG.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from viz import Style
from viz.figures.canvas import Spec
from viz.style.meta import meta_of
from viz.style.notation import from_markup
from viz.style.wording import axes_of, filled, part_at, texts_of, with_decimal_comma
from viz.typeset.overlay import Handle, Probe
from viz.typeset.sheet import Array, Sheet, Text
from viz.typeset.space.views import View


def _places(points: Array, sheet: Sheet) -> list[Any]:
    turned = (points * [1, -1] + [0, sheet.height]).round(2)
    return [None if math.isnan(x + y) else [x, y] for x, y in turned.reshape(-1, 2).tolist()]


def _leaves(spec: Spec) -> list[Spec]:
    return meta_of(spec).get("panels") or [spec]


def originals(spec: Spec) -> dict[str, tuple[str, str]]:
    """Each text's markup before any style, and its figure's unit of stress."""
    parts = [spec, *meta_of(spec).get("panels", ())]
    return {
        name: (markup, meta_of(part).get("unit", "kPa"))
        for part in reversed(parts)
        for name, markup in texts_of(part).items()
    }


def _as_typed(spec: Spec, style: Style) -> dict[str, str]:
    """What the editor opens with for each text."""
    comma, found = style.decimal_mark == "comma", {}
    for name, (markup, unit) in originals(spec).items():
        if name in style.text:
            found[name] = filled(style.text[name], markup, unit, comma)
        else:
            found[name] = from_markup(with_decimal_comma(markup) if comma else markup)
    return found | {f"note-{number}": note["text"] for number, note in enumerate(style.notes, 1)}


def _holder(name: str, centre: Array, handles: list[Handle]) -> int | None:
    """The thing that a text moves with: itself, or the key or legend that it stands in."""
    for index, handle in enumerate(handles):
        own = handle.name.rpartition("/")[2]
        is_inside = ((centre >= handle.box[0]) & (centre <= handle.box[1])).all()
        if is_inside and (name == own or name.startswith(f"{own}-")):
            return index
    return None


def _words(sheet: Sheet) -> Iterator[dict[str, Any]]:
    """The named texts, in the order that they are painted."""
    handles = list(sheet.overlay.handles)
    for item in sheet.items:
        if isinstance(item, Text) and (name := next((run.name for run in item.line if run.name), "")):
            holder = _holder(name, item.corners.mean(axis=0), handles)
            yield {"name": name, "corners": _places(item.corners, sheet), "handle": holder}


def _handle(handle: Handle, sheet: Sheet) -> dict[str, Any]:
    """`grip` comes back with the action that moves it."""
    grip = {"at": handle.at.tolist(), "path": handle.path.tolist(), "unit": handle.unit.tolist()}
    return {"name": handle.name, "box": _places(handle.box, sheet), "grip": grip}


def _probe(probe: Probe, sheet: Sheet) -> dict[str, Any]:
    trace = probe.trace
    found = {"points": _places(probe.points, sheet), "isLine": "lines" in trace.get("mode", "")}
    if trace["type"] == "mesh3d":
        found["faces"] = [list(face) for face in zip(trace["i"], trace["j"], trace["k"], strict=True)]
    if "hovertemplate" in trace:
        values = {axis: trace[axis] for axis in ("x", "y", "z", "customdata") if axis in trace}
        return found | {"template": trace["hovertemplate"].removesuffix("<extra></extra>"), "values": values}
    texts = {text: index for index, text in enumerate(dict.fromkeys(trace.get("hovertext", ())))}
    which = [texts[text] for text in trace.get("hovertext", ())]
    return found | {"texts": list(texts), "which": which, "tests": trace.get("customdata")}


def _axis(spec: Spec, path: str) -> dict[str, Any]:
    return axes_of(spec)[path] | {"isLog": part_at(spec["layout"], path).get("type") == "log"}


def _planes(sheet: Sheet, spec: Spec, view: View) -> Iterator[dict[str, Any]]:
    planes = iter(sheet.overlay.planes)
    for leaf in _leaves(spec):
        count = len({trace.get("xaxis") for trace in leaf["data"]})
        if "scene" in leaf["layout"] and view.name != "textbook":
            continue
        for _, plane in zip(range(count), planes, strict=False):
            axes = [_axis(leaf, path) for path in plane.axes]
            yield {"corners": _places(plane.corners, sheet), "values": plane.values.tolist(), "axes": axes}


def _eye(spec: Spec, view: View) -> list[float] | None:
    """Where a turn starts from. For the textbook view, that is the camera that looks along the same line."""
    for leaf in _leaves(spec):
        if "scene" in leaf["layout"] and view.name == "textbook":
            angle, scale = view.direction(meta_of(leaf))
            return [scale * np.cos(np.radians(angle)), -1, scale * np.sin(np.radians(angle))]
        if "scene" in leaf["layout"]:
            return [leaf["layout"]["scene"]["camera"]["eye"][axis] for axis in "xyz"]
    return None


def of(sheet: Sheet, plain: Spec, shown: Spec, style: Style, view: View) -> dict[str, Any]:
    is_scene = "scene" in shown["layout"]
    return {
        "words": list(_words(sheet)),
        "typed": _as_typed(plain, style),
        "changed": [*style.text, *style.moves],
        "handles": [_handle(handle, sheet) for handle in sheet.overlay.handles],
        "probes": [_probe(probe, sheet) for probe in sheet.overlay.probes],
        "planes": list(_planes(sheet, shown, view)),
        "sceneAxes": [_axis(shown, path) for path in axes_of(shown)] if is_scene else None,
        "eye": _eye(shown, view),
    }
