"""What the page's script needs to answer a pointer: texts to reword, things to drag, and values to show.

Places are in the sheet's points, with y running down as in its SVG.
"""

import itertools
from collections.abc import Iterator
from typing import Any

from viz import Style
from viz.export.viewer.data import places, viewer_data
from viz.figures.canvas import Spec
from viz.style.meta import meta_of
from viz.style.notation import from_markup
from viz.style.wording import axes_of, filled, panel_letter, part_at, texts_of, with_decimal_comma
from viz.typeset.arranging.facets import in_panels
from viz.typeset.overlay import Handle
from viz.typeset.sheet import Array, Sheet, Text
from viz.typeset.space.views import View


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
    name = name.rpartition(".")[2]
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
            yield {"name": name, "corners": places(item.corners, sheet), "handle": holder}


def _handle(handle: Handle, sheet: Sheet) -> dict[str, Any]:
    """`grip` comes back with the action that moves it."""
    grip = {"at": handle.at.tolist(), "path": handle.path.tolist(), "unit": handle.unit.tolist()}
    return {"name": handle.name, "box": places(handle.box, sheet), "grip": grip}


def _axis(spec: Spec, path: str) -> dict[str, Any]:
    more = {"isLog": part_at(spec["layout"], path).get("type") == "log"}
    return axes_of(spec)[path] | more | {"panel": panel_letter(spec) if "scope" in meta_of(spec) else None}


def _plane_count(spec: Spec) -> int:
    return len({trace.get("xaxis") for trace in spec["data"]}) or 1


def _planes(sheet: Sheet, spec: Spec, view: View) -> Iterator[dict[str, Any]]:
    planes = iter(sheet.overlay.planes)
    for leaf in _leaves(spec):
        if "scene" in leaf["layout"] and view.name != "textbook":
            continue
        for plane in itertools.islice(planes, _plane_count(leaf)):
            axes = [_axis(leaf, path) for path in plane.axes]
            yield {"corners": places(plane.corners, sheet), "values": plane.values.tolist(), "axes": axes}


def _ranged_axis(whole: Spec, path: str, ends: Any) -> dict[str, Any]:
    """Its `ends` on the sheet and those of the `whole` figure, both as Plotly's ranges are."""
    return _axis(whole, path) | {"ends": list(ends), "whole": list(part_at(whole["layout"], path)["range"])}


def _zoomable(sheet: Sheet, spec: Spec, view: View, whole: Spec) -> Iterator[dict[str, Any]]:
    """Each scene and each pair of axes, with the letter of the panel that a zoom on it belongs to."""
    planes, scenes = iter(sheet.overlay.planes), enumerate(sheet.overlay.scenes)
    for leaf, unzoomed in zip(_leaves(in_panels(spec)), _leaves(in_panels(whole)), strict=True):
        ends = {path: part_at(leaf["layout"], path)["range"] for path in axes_of(leaf)}
        own = {
            # The panels that one figure is printed in share its axes.
            "letter": panel_letter(leaf if "panels" in meta_of(spec) else spec),
            "isZoomed": any(
                list(own) != list(part_at(unzoomed["layout"], path)["range"]) for path, own in ends.items()
            ),
        }
        if "scene" in leaf["layout"]:
            index, scene = next(scenes)
            axes = [_ranged_axis(unzoomed, *each) for each in ends.items()]
            yield own | {"scene": index, "corners": places(scene.extent, sheet), "axes": axes}
            if view.name == "textbook":
                next(planes)
            continue
        for plane in itertools.islice(planes, _plane_count(leaf)):
            axes = [_ranged_axis(unzoomed, *each) for each in zip(plane.axes, plane.values.T.tolist(), strict=True)]
            yield own | {"corners": places(plane.corners, sheet), "axes": axes}


def of(sheet: Sheet, plain: Spec, shown: Spec, style: Style, view: View, whole: Spec) -> dict[str, Any]:
    """`plain` has no style, `shown` is what the sheet holds, and `whole` is that with no zoom."""
    scenes = [leaf for leaf in _leaves(in_panels(shown)) if "scene" in leaf["layout"]]
    return {
        "words": list(_words(sheet)),
        "typed": _as_typed(plain, style),
        "changed": [*style.text, *style.moves],
        "handles": [_handle(handle, sheet) for handle in sheet.overlay.handles],
        "viewer": viewer_data(sheet),
        "planes": list(_planes(sheet, shown, view)),
        "panels": list(_zoomable(sheet, shown, view, whole)),
        "sceneAxes": [[_axis(scene, path) for path in axes_of(scene)] for scene in scenes],
    }
