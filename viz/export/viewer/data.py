"""What the viewer is told of a sheet, as plain data. Places are in the sheet's points, with y down as in its SVG."""

import dataclasses
import functools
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
from viz.typeset.sheet import Array, Dots, Item, Sheet, Stroke, Text, bounds, centred
from viz.typeset.space.meshes import Mesh
from viz.typeset.space.scene_data import AxisData, SceneData
from viz.typeset.text import Line

Data = dict[str, Any]
_HOVER_TAG = re.compile(r"(</?(?:b|i|sub|sup|br)>)")


def places(points: Array, sheet: Sheet) -> list[Any]:
    return _listed(points.reshape(-1, 2) * [1, -1] + [0, sheet.height], 2)


def _listed(points: Array, decimals: int = 4) -> list[Any]:
    listed: list[Any] = points.round(decimals).tolist()
    if not math.isnan(points.sum()):
        return listed
    return [None if math.isnan(sum(point)) else point for point in listed]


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
    texts = [(item.line, tuple(item.at.tolist()), item.align, item.angle) for item in items if isinstance(item, Text)]
    return _remembered_words(tuple(texts)) if len(texts) == len(items) else _centred_words(items)


# The frames of a sweep have the same ticks and labels.
@functools.lru_cache(maxsize=1024)
def _remembered_words(texts: tuple[tuple[Line, tuple[float, ...], float, float], ...]) -> Data:
    return _centred_words([Text(line, np.array(at), align, angle) for line, at, align, angle in texts])


def _centred_words(items: Sequence[Item]) -> Data:
    items, size = centred(items)
    # What is marked as turning is hidden during a turn, and these words are shown in its place.
    elements = (svg.element(dataclasses.replace(item, turns=False), 0, movable=True) for item in items)
    return {"svg": "".join(elements), "size": size.round(1).tolist()}


def _faces(mesh: Mesh) -> Iterator[Data]:
    """A path for each colour."""
    is_plain = (mesh.colours == mesh.colours[:1]).all()
    for colour in mesh.colours[:1] if is_plain else np.unique(mesh.colours, axis=0):
        triangles = mesh.triangles if is_plain else mesh.triangles[(mesh.colours == colour).all(axis=1)]
        corners = triangles.reshape(-1, 3).round(4)
        # One number stands for each corner, since numpy is slow to find the distinct rows of a table.
        _, first, order = np.unique((1e4 * corners).round() @ [1e10, 1e5, 1], return_index=True, return_inverse=True)
        points = corners[first]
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


def _solid(scene: SceneData, sheet: Sheet) -> Data:
    """What a scene holds, without its axes and words."""
    return {
        # Where the origin of the unit cube is at rest, and then the far end of each of its axes.
        "corners": places(scene.corners, sheet),
        "box": scene.box.round(4).tolist(),
        "meshes": [faces for mesh in scene.meshes for faces in _faces(mesh)],
        "shapes": [_shape(shape) for shape in scene.shapes if isinstance(shape, Stroke | Dots)],
    }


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
    return _solid(scene, sheet) | {
        "sides": scene.sides,
        "em": scene.em,
        "ink": css(scene.ink),
        "frame": places(frame, sheet),
        "blocks": [places(box, sheet) for box in others if (box[0] < frame[1]).all() and (box[1] > frame[0]).all()],
        "labels": labels,
        "axes": [_axis(axis) for axis in scene.axes],
        "probes": [_probe(probe, _listed(probe.points.reshape(-1, 3))) for probe in scene.probes],
    }


@functools.lru_cache(maxsize=2048)
def _at_origin(line: Line, align: float) -> str:
    return svg.element(Text(line, np.zeros(2), align), 0, for_page=True)


def moving_parts(sheet: Sheet) -> Data:
    """A sheet in motion, in the parts that a browser paints soonest.

    Each of the `words` is apart from its place, so that one that has only moved need not be set again. The `solids`
    are those that the sheet left unpainted. Their lines break at the `gaps`, which are the corners of the words.
    """
    texts = [item for item in sheet.items if isinstance(item, Text)]
    shapes = dataclasses.replace(sheet, items=[item for item in sheet.items if not isinstance(item, Text)])
    solids = [_solid(scene, sheet) for scene in sheet.overlay.scenes if scene.is_unpainted]
    starts = places(np.array([text.at for text in texts]), sheet)
    return {
        "svg": svg.to_svg(shapes, for_page=True),
        "words": [
            [_at_origin(text.line, text.align), f"translate({x} {y}) rotate({-text.angle:.2f})"]
            for text, (x, y) in zip(texts, starts, strict=True)
        ],
        "solids": solids,
        "gaps": places(np.array([text.corners for text in texts if solids]), sheet),
    }


def viewer_data(sheet: Sheet) -> Data:
    return {
        "size": [round(float(sheet.width), 2), round(float(sheet.height), 2)],
        "probes": [_probe(probe, places(probe.points, sheet)) for probe in sheet.overlay.probes],
        "scenes": [_scene(scene, sheet) for scene in sheet.overlay.scenes],
    }
