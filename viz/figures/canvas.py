"""Collects layers into a Plotly figure's plain dict, in the display unit."""

import contextlib
import copy
from collections.abc import Iterator

import numpy as np

from viz.figures import theme
from viz.figures.drawing.axis import Axis
from viz.figures.drawing.base_canvas import LAYERS, BaseCanvas
from viz.figures.drawing.panel import Panel
from viz.messages import Remedy
from viz.soil.arrays import Array, floats
from viz.style.meta import AxisMeta, SceneMeta, Spec, trace_meta

__all__ = ["LAYERS", "Axis", "Canvas", "Panel", "Spec"]
_FACET_KEY_STEP = 0.22


def _decade_texts(values: Array) -> list[str]:
    powers = np.log10(values[1:]).round().astype(int).tolist()
    if min(powers) >= 0 and max(powers) <= 3:
        return ["0", *(str(10**power) for power in powers)]
    return ["0", *(f"10<sup>{power}</sup>".replace("-", "−") for power in powers)]


def _filling_size(depth: float, height: float) -> float:
    """The length of a scene's x axis at which its box fills Plotly's view. y and z are these shares of x."""
    # An orthographic view is 2 high. The box may take this much of it, which leaves room for the labels.
    room_up, room_across = 1.76, 2.1
    # How far each unit of x, y and z reaches on screen, from the first camera.
    up = 0.26 + 0.37 * depth + 0.89 * height
    across = 0.82 + 0.57 * depth
    return min(room_up / up, room_across / across)


class Canvas(BaseCanvas):
    """Add panels, draw on them in kPa, and then take `spec()`."""

    _panel_count = 0

    @contextlib.contextmanager
    def facet(self, index: int) -> Iterator[None]:
        """What is drawn within belongs to one of the panels that the figure is printed in."""
        traces, owners = len(self.data), self.meta.setdefault("facets", {})
        known = set(self._label_names)
        yield
        for trace in self.data[traces:]:
            trace_meta(trace)["facet"] = index
        for note in (*self.layout["annotations"], *self.layout.get("scene", {}).get("annotations", ())):
            if note["name"] not in known:
                owners[note["name"]] = index
                # Plotly's own view is one picture, with room for the keys side by side but not for all the labels.
                if note["name"] in self.meta["keys"]:
                    note["x"] = _FACET_KEY_STEP * index
                elif index:
                    note["visible"] = False

    def _axis(self, axis: Axis, path: str) -> tuple[Spec, float]:
        factor, unit = (self.per_kpa, self.unit) if axis.unit == "kPa" else (1.0, axis.unit)
        name = axis.name or theme.axis_name(axis.title)
        ends = axis.drawn_at([axis.low, axis.high]) * factor
        title = f"{axis.title} ({unit})" if unit and axis.title and not self.is_schematic else axis.title
        spec: Spec = {"title": {"text": title}, "range": (np.log10(ends) if axis.log else ends).tolist()}
        if self.is_schematic:
            spec |= {"showticklabels": False, "ticks": "", "showgrid": False}
        meta = AxisMeta(name=name, factor=factor, unit=unit, range=list(spec["range"]), log=bool(axis.log))
        self.meta["axes"][path] = meta
        if axis.linear_below:
            meta["linear_below"] = axis.linear_below * factor
            ticks = {"tickvals": (axis.drawn_at(axis.decades()) * factor).tolist()}
            return spec | ticks | {"type": "log", "ticktext": _decade_texts(axis.decades() * factor)}, factor
        return spec | ({"type": "log", "dtick": 1} if axis.log else {}), factor

    def panel(
        self,
        x: Axis,
        y: Axis,
        *,
        across: tuple[float, float] = (0, 1),
        up: tuple[float, float] = (0, 1),
        equal: bool = False,
        follows: Panel | None = None,
        is_plan: bool = False,
    ) -> Panel:
        """A 2D panel. `equal` gives both axes one scale; `follows` shares another's x axis.

        It shows the stress and shear of a point in stress space, or if it `is_plan`, the stress and suction.
        """
        self._panel_count += 1
        number = "" if self._panel_count == 1 else str(self._panel_count)
        (x_spec, x_factor), (y_spec, y_factor) = self._axis(x, f"xaxis{number}"), self._axis(y, f"yaxis{number}")
        x_spec |= {"domain": list(across), "anchor": f"y{number}"}
        y_spec |= {"domain": list(up), "anchor": f"x{number}"}
        if equal:
            x_spec["constrain"] = "domain"
            y_spec |= {"scaleanchor": f"x{number}", "constrain": "domain"}
        if follows:
            x_spec |= {"matches": f"x{follows.number}", "showticklabels": False, "title": {"text": ""}}
        self.layout |= {f"xaxis{number}": x_spec, f"yaxis{number}": y_spec}
        return Panel(self, (x, y), floats([x_factor, y_factor]), number, is_plan)

    def scene(self, x: Axis, y: Axis, z: Axis, depth: float, camera: Spec) -> Panel:
        """The 3D panel. x and z share one scale, and y is drawn `depth` times as long as x."""
        specs, factors = zip(*map(self._axis, (x, y, z), ("scene.xaxis", "scene.yaxis", "scene.zaxis")), strict=True)
        height = (z.high - z.low) / (x.high - x.low)
        size = _filling_size(depth, height)
        aspect_ratio = {"x": size, "y": size * depth, "z": size * height}
        self.layout["scene"] = {
            **{f"{name}axis": spec for name, spec in zip("xyz", specs, strict=True)},
            "aspectmode": "manual",
            "aspectratio": aspect_ratio,
            "camera": camera,
            "annotations": [],
        }
        self.layout["margin"] |= {"l": 0, "r": 0, "b": 0, "t": self.layout["margin"]["t"] - 30}
        self.layout["legend"] |= {"font": {"size": 12}}
        self.meta["scene"] = copy.deepcopy(SceneMeta(aspectratio=aspect_ratio, camera=camera))
        return Panel(self, (x, y, z), floats(factors), "")

    def spec(self) -> Spec:
        if self.by_sample and not self.has_marked_samples:
            self.note(
                "Only a pool has samples to mark, so the markers are the usual ones. Pool some sets",
                Remedy(pool=True),
                ".",
            )
        self.meta["palette"] = theme.palette(self.colours, self.has_scale, self._series)
        layout = dict(self.layout)
        layout["template"] = theme.template(layout.pop("margin"), is_3d="scene" in layout)
        return {"data": self.data, "layout": layout}
