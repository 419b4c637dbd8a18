"""What the viewer is told of a sheet, as plain data. Places are in the sheet's points, with y down as in its SVG."""

import html
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from viz.export import svg
from viz.typeset.labels.label import Label
from viz.typeset.overlay import Probe, point_along
from viz.typeset.plane.clipping import is_inside
from viz.typeset.reading.colours import css
from viz.typeset.sheet import Array, Dots, Item, Sheet, Stroke, bounds, centred
from viz.typeset.space.meshes import Mesh
from viz.typeset.space.scene_data import AxisData, SceneData

Data = dict[str, Any]
_HOVER_TAG = re.compile(r"(</?(?:b|i|sub|sup|br)>)")


def places(points: Array, sheet: Sheet) -> list[Any]:
    return _listed(points.reshape(-1, 2) * [1, -1] + [0, sheet.height], 2)


def _listed(points: Array, decimals: int = 4) -> list[Any]:
    return [None if math.isnan(sum(point)) else point for point in points.round(decimals).tolist()]


def _safe(markup: str) -> str:
    """Anything but the tags of our symbols stays text."""
    parts = _HOVER_TAG.split(str(markup).removesuffix("<extra></extra>"))
    return "".join(part if i % 2 else html.escape(html.unescape(part), quote=False) for i, part in enumerate(parts))


def _probe(probe: Probe, points: list[Any]) -> Data:
    trace = probe.trace
    found: Data = {"points": points, "isLine": "lines" in trace.get("mode", "")}
    shares = probe.shares.reshape(len(points), -1) if points else probe.shares
    if not is_inside(np.nan_to_num(shares)).all():  # What the axes cut off must not answer a pointer.
        found["shares"] = _listed(shares)
    if trace.get("i") is not None:
        found["faces"] = np.column_stack([trace[corner] for corner in "ijk"]).tolist()
    if "hovertemplate" in trace:
        columns = {axis: np.array(trace[axis], float) for axis in ("x", "y", "z", "customdata") if axis in trace}
        values = {axis: [float(f"{v:.6g}") for v in np.nan_to_num(own).ravel()] for axis, own in columns.items()}
        return found | {"template": _safe(trace["hovertemplate"]), "values": values}
    given = np.broadcast_to(trace.get("hovertext", trace["name"]), len(points)).tolist()
    texts = {text: index for index, text in enumerate(dict.fromkeys(given))}
    tests = None if trace.get("customdata") is None else np.asarray(trace["customdata"]).tolist()
    return found | {"texts": list(map(_safe, texts)), "which": [texts[text] for text in given], "tests": tests}


def _words(items: Sequence[Item]) -> Data:
    """Text that is set about its own centre."""
    items, size = centred(items)
    return {"svg": "".join(svg.element(item, 0) for item in items), "size": size.round(1).tolist()}


def _faces(mesh: Mesh) -> Iterator[Data]:
    """A path for each colour."""
    for colour in np.unique(mesh.colours, axis=0):
        corners = mesh.triangles[(mesh.colours == colour).all(axis=1)].reshape(-1, 3).round(4)
        points, order = np.unique(corners, axis=0, return_inverse=True)
        found = {"points": points.tolist(), "faces": order.reshape(-1, 3).tolist(), "fill": css(tuple(colour))}
        found["isSolid"] = mesh.is_solid
        if mesh.graded is not None:
            ends = mesh.graded[np.argsort(mesh.graded[:, 3:6].sum(axis=1))[[0, -1]]]
            found["gradient"] = [{"at": _listed(end[None, :3])[0], "colour": css(tuple(end[3:]))} for end in ends]
        yield found


def _shape(shape: Stroke | Dots) -> Data:
    if isinstance(shape, Stroke):
        return {
            "lines": [_listed(part) for part in shape.parts],
            "look": svg.stroke_look(shape),
            "onSolid": shape.on_solid,
        }
    marker = svg.marker(shape.symbol, float(shape.size))
    return {"dots": _listed(np.concatenate(shape.parts)), "marker": marker, "look": svg.dots_look(shape)}


def _axis(axis: AxisData) -> Data:
    ticks = [_words(items) | {"share": round(share, 4)} for share, items in axis.ticks if items]
    return {"ticks": ticks, "title": _words(axis.title) if axis.title else None}


def _anchor(label: Label) -> list[float]:
    at = point_along(label.along, 0.5) if label.is_inline and label.along is not None else label.point
    return at.round(4).tolist()


def _scene(scene: SceneData, sheet: Sheet) -> Data:
    frame = scene.extent.copy()
    if len(sheet.overlay.extents) <= 1:  # With no panel beside it, it may take the sheet's whole width.
        frame[:, 0] = 0, sheet.width
    others = [bounds([item]) for item in sheet.items if not item.turns]
    labels = [
        _words(label.items)
        | {
            "at": _anchor(label),
            "side": label.side,
            "isInline": label.is_inline,
            "outward": None if label.outward is None else label.outward.tolist(),
        }
        for label in sorted(scene.labels, key=lambda label: label.is_inline)
        if label.items
    ]
    return {
        # Where the origin of the unit cube is at rest, and then the far end of each of its axes.
        "corners": places(scene.corners, sheet),
        "box": scene.box.round(4).tolist(),
        "sides": scene.sides,
        "em": scene.em,
        "ink": css(scene.ink),
        "frame": places(frame, sheet),
        "blocks": [places(box, sheet) for box in others if (box[0] < frame[1]).all() and (box[1] > frame[0]).all()],
        "meshes": [faces for mesh in scene.meshes for faces in _faces(mesh)],
        "shapes": [_shape(shape) for shape in scene.shapes if isinstance(shape, Stroke | Dots)],
        "labels": labels,
        "axes": [_axis(axis) for axis in scene.axes],
        "probes": [_probe(probe, _listed(probe.points.reshape(-1, 3))) for probe in scene.probes],
    }


def viewer_data(sheet: Sheet) -> Data:
    return {
        "size": [round(float(sheet.width), 2), round(float(sheet.height), 2)],
        "probes": [_probe(probe, places(probe.points, sheet)) for probe in sheet.overlay.probes],
        "scenes": [_scene(scene, sheet) for scene in sheet.overlay.scenes],
    }
