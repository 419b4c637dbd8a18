"""3D scenes that are to be compared, as panels or as frames, on one set of axes and from one side."""

from collections.abc import Sequence

import numpy as np

from viz.style.meta import SceneMeta, Spec, meta_of, with_meta

_AXES = ("xaxis", "yaxis", "zaxis")


def _likeness(spec: Spec) -> object:
    """Equal for figures that can share axes. One whose ranges a user has set shares with none."""
    meta, scene = meta_of(spec), spec["layout"].get("scene")
    if not scene or "sides" not in meta:
        return id(spec)
    axes = [meta["axes"][f"scene.{axis}"] for axis in _AXES]
    if any(list(scene[name]["range"]) != axis["range"] for name, axis in zip(_AXES, axes, strict=True)):
        return id(spec)
    return meta["figure"], *((axis["name"], axis["unit"], axis["log"], axis.get("linear_below")) for axis in axes)


def on_shared_axes(specs: Sequence[Spec]) -> list[Spec]:
    metas, scenes = [meta_of(spec) for spec in specs], [spec["layout"]["scene"] for spec in specs]
    ends = {axis: np.array([scene[axis]["range"] for scene in scenes]) for axis in _AXES}
    ranges = {axis: [float(own[:, 0].min()), float(own[:, 1].max())] for axis, own in ends.items()}
    side = "left" if any(meta["side"] == "left" for meta in metas) else "right"
    angle, scale = np.max([meta["sides"][side] for meta in metas], axis=0).tolist()
    first = next(scene for scene, meta in zip(scenes, metas, strict=True) if meta["side"] == side)
    height = float(np.ptp(ranges["zaxis"]) / np.ptp(ranges["xaxis"]))
    across_and_up = [metas[0]["axes"][f"scene.{axis}"] for axis in ("xaxis", "zaxis")]
    share_a_scale = all(axis["unit"] == metas[0]["unit"] and not axis["log"] for axis in across_and_up)
    box = first["aspectratio"] | ({"z": first["aspectratio"]["x"] * height} if share_a_scale else {})
    view = SceneMeta(aspectratio=box, camera=first["camera"])
    widest = {axis: scenes[int(own[:, 1].argmax())][axis] for axis, own in ends.items()}
    found = []
    for spec, meta, scene in zip(specs, metas, scenes, strict=True):
        axes = {}
        for axis in _AXES:
            ticks = {key: value for key, value in widest[axis].items() if key in ("tickvals", "ticktext")}
            axes[axis] = scene[axis] | ticks | {"range": list(ranges[axis])}
        told = {path: about.copy() for path, about in meta["axes"].items()}
        for axis in _AXES:
            told[f"scene.{axis}"]["range"] = list(ranges[axis])
        changed = {"data": spec["data"], "layout": spec["layout"] | {"scene": scene | axes | view}}
        found.append(
            with_meta(changed, {"axes": told, "scene": view, "side": side, "depth_angle": angle, "depth_scale": scale})
        )
    return found


def with_like_scenes_shared(specs: Sequence[Spec]) -> list[Spec]:
    found, kinds = list(specs), [_likeness(spec) for spec in specs]
    for kind in {kind for kind in kinds if kinds.count(kind) > 1}:
        places = [place for place, own in enumerate(kinds) if own == kind]
        for place, spec in zip(places, on_shared_axes([specs[place] for place in places]), strict=True):
            # As for the frames of a sweep, each is then sized by its box and not by its ink.
            found[place] = with_meta(spec, {"motion": meta_of(spec).get("motion", "standing")})
    return found
