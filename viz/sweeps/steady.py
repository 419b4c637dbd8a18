"""What keeps a figure still from frame to frame: its axes, its view and its contours."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from viz.figures.surfaces.scene import CAMERAS
from viz.style.meta import meta_of, with_meta
from viz.style.wording import part_at
from viz.typeset.arranging.shared_scenes import on_shared_axes
from viz.typeset.sheet import Spec

# The option that ends each axis. With it, a figure's lines run to the axis's end in every frame.
_END_OPTIONS = {"stress": "max_stress", "suction": "max_suction"}
# A turn is seen from at least this far above the floor, in degrees.
_LEAST_ELEVATION = 10
# Unless the user has set the camera, it is steeper than a soil's surface, which is then seen from every side.
_USUAL_ELEVATION = 45


def steady_options(specs: Sequence[Spec]) -> dict[str, Any]:
    """The options under which a figure makes the same choices as it would for all of these frames together."""
    metas = [meta_of(spec) for spec in specs]
    # Each suction's own line belongs to the fit alone, and would take the place of the lines that move.
    options: dict[str, Any] = {"per_level": False}
    for name, option in _END_OPTIONS.items():
        axes = [axis for meta in metas for axis in meta.get("axes", {}).values() if axis["name"] == name]
        ends = {(10 ** axis["range"][1] if axis["log"] else axis["range"][1]) / axis["factor"] for axis in axes}
        if len(ends) > 1:
            options[option] = max(ends)
    if steps := [meta["contour_step"] for meta in metas if "contour_step" in meta]:
        options["contour_step"] = max(steps)
    if sides := {meta["side"] for meta in metas if "side" in meta}:
        options["suction_runs"] = "left" if "left" in sides else "right"
    if "cuts" in metas[0]:
        options["cut_stress"] = metas[0]["cuts"]["cut_stress"]
    return options


def _stretch_uprights(spec: Spec, path: str, ends: list[float]) -> None:
    """A shaded strip or a marking line that spans its axis goes on spanning it."""
    axis = part_at(spec["layout"], path)
    moves = dict(zip(axis["range"], ends, strict=True))
    for trace in spec["data"]:
        is_own = trace.get("yaxis", "y") == path.replace("axis", "") and axis.get("type") != "log"
        if is_own and set(trace["y"]) - {None} == moves.keys():
            trace["y"] = [moves.get(value) for value in trace["y"]]


def hold_axes(specs: Sequence[Spec]) -> None:
    """Give every frame the ranges and the view that hold them all."""
    metas = [meta_of(spec) for spec in specs]
    for path in {path for meta in metas for path in meta.get("axes", {})}:
        owners = [spec for spec, meta in zip(specs, metas, strict=True) if path in meta["axes"]]
        ranges = np.array([part_at(spec["layout"], path)["range"] for spec in owners])
        for spec in owners:
            ends = [float(ranges[:, 0].min()), float(ranges[:, 1].max())]
            if path.startswith("yaxis"):
                _stretch_uprights(spec, path, ends)
            part_at(spec["layout"], path)["range"] = ends
            meta_of(spec)["axes"][path]["range"] = list(ends)
    if "sides" in metas[0]:
        for spec, shared in zip(specs, on_shared_axes(specs), strict=True):
            spec.update(shared)


def in_motion(spec: Spec, turn: float | None) -> Spec:
    """A 3D figure as a frame, seen from `turn` degrees round its upright axis. Any other stays as it is."""
    if "scene" not in spec["layout"] and not any("3d" in trace.get("type", "") for trace in spec["data"]):
        return spec
    layout = with_meta(spec, {"motion": "standing" if turn is None else "turning"})["layout"]
    if turn is not None:
        scene = layout.get("scene", {})
        eye = CAMERAS["textbook"]["eye"] | scene.get("camera", {}).get("eye", {})
        reach = math.hypot(eye["x"], eye["y"])
        is_as_drawn = "scene" in meta_of(spec) and meta_of(spec)["scene"]["camera"]["eye"] == eye
        elevation = _USUAL_ELEVATION if is_as_drawn else _LEAST_ELEVATION
        height = max(eye["z"], reach * math.tan(math.radians(elevation)))
        angle = math.atan2(eye["y"], eye["x"]) + math.radians(turn)
        eye = {"x": reach * math.cos(angle), "y": reach * math.sin(angle), "z": height}
        layout["scene"] = scene | {"camera": CAMERAS["textbook"] | {"eye": eye}}
    return {"data": spec["data"], "layout": layout}
