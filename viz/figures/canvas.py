"""Collects layers into a Plotly figure's plain dict, in the display unit."""

import contextlib
import copy
import itertools
from collections.abc import Collection, Iterator

import numpy as np

from viz.errors import choose
from viz.figures import theme
from viz.figures.drawing.axis import Axis
from viz.figures.drawing.panel import LAYERS, Panel, Spec
from viz.soil.arrays import Array, floats
from viz.soil.parameters import Parameter, significant
from viz.soil.units import STRESS_UNITS, stress_unit

__all__ = ["LAYERS", "Axis", "Canvas", "Panel", "Spec"]
_FACET_KEY_STEP = 0.22
# A stress under this many kPa is a fit's rounding error, and is written as zero.
_AS_ZERO = 1e-3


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


class Canvas:
    def __init__(
        self,
        unit: str,
        hide: Collection[str],
        title: str | None,
        by_sample: bool = False,
        contour_step: float | None = None,
    ) -> None:
        self.contour_step = contour_step
        self.by_sample, self.has_marked_samples = by_sample, False
        self.unit = stress_unit(unit)
        self.per_kpa = 1 / STRESS_UNITS[self.unit]
        self.hidden = {choose(layer, LAYERS, "layer") for layer in ([hide] if isinstance(hide, str) else hide)}
        self.data: list[Spec] = []
        self.meta: Spec = {"label_paths": {}, "notes": [], "layers": [], "axes": {}, "keys": [], "unit": self.unit}
        self.meta |= {"labels": {}, "inline": []}
        self.layout: Spec = {
            "meta": self.meta,
            "annotations": [],
            "margin": {"l": 70, "r": 30, "t": 60 if title else 30, "b": 60},
            "legend": {},
            "showlegend": True,
        }
        if title:
            self.layout["title"] = {"text": theme.as_text(title), "x": 0.5}
        self._panels, self._names = 0, set[str]()
        self.colours, self.has_scale = set[str](), False
        self._series: tuple[str, ...] = theme.SERIES

    @contextlib.contextmanager
    def facet(self, index: int) -> Iterator[None]:
        """What is drawn within belongs to one of the panels that the figure is printed in."""
        traces, owners = len(self.data), self.meta.setdefault("facets", {})
        known = set(self._names)
        yield
        for trace in self.data[traces:]:
            trace["meta"]["facet"] = index
        for note in (*self.layout["annotations"], *self.layout.get("scene", {}).get("annotations", ())):
            if note["name"] not in known:
                owners[note["name"]] = index
                # Plotly's own view is one picture, with room for the keys side by side but not for all the labels.
                if note["name"] in self.meta["keys"]:
                    note["x"] = _FACET_KEY_STEP * index
                elif index:
                    note["visible"] = False

    def name_for(self, stem: str) -> str:
        """A name for a label that no other has."""
        names = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
        name = next(name for name in names if name not in self._names)
        self._names.add(name)
        return name

    def series_colour(self, index: int, count: int) -> str:
        """The colour of one of a chart's soils or models. A lone one is black."""
        if count == 1:
            return theme.SERIES[0]
        self._series = theme.OVERLAID
        return theme.pick(theme.OVERLAID, index)

    def stress(self, value: float) -> str:
        shown = 0.0 if abs(value) <= _AS_ZERO else value * self.per_kpa
        return f"{significant(shown)} {self.unit}"

    def parameter(self, spec: Parameter, value: float) -> str:
        return f"{spec.symbol} = {self.stress(value) if spec.unit == 'kPa' else spec.show(value)}".replace("= -", "= −")

    def shows(self, layer: str) -> bool:
        if layer in LAYERS and layer not in self.meta["layers"]:
            self.meta["layers"].append(layer)
        return layer not in self.hidden

    def note(self, message: str | None) -> None:
        """Something that whoever asked for the figure should be told."""
        if message and message not in self.meta["notes"]:
            self.meta["notes"].append(message)

    def _axis(self, axis: Axis, path: str) -> tuple[Spec, float]:
        factor, unit = (self.per_kpa, self.unit) if axis.unit == "kPa" else (1.0, axis.unit)
        name = axis.name or theme.axis_name(axis.title)
        ends = axis.drawn_at([axis.low, axis.high]) * factor
        title = f"{axis.title} ({unit})" if unit and axis.title else axis.title
        spec: Spec = {"title": {"text": title}, "range": (np.log10(ends) if axis.log else ends).tolist()}
        # The range and type are recorded so that the sheet can follow a user's change to them.
        drawn = {"range": list(spec["range"]), "log": bool(axis.log)}
        self.meta["axes"][path] = {"name": name, "factor": factor, "unit": unit} | drawn
        if axis.linear_below:
            self.meta["axes"][path]["linear_below"] = axis.linear_below * factor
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
        self._panels += 1
        number = "" if self._panels == 1 else str(self._panels)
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
        self.layout["scene"] = {
            **{f"{name}axis": spec for name, spec in zip("xyz", specs, strict=True)},
            "aspectmode": "manual",
            "aspectratio": {"x": size, "y": size * depth, "z": size * height},
            "camera": camera,
            "annotations": [],
        }
        self.layout["margin"] |= {"l": 0, "r": 0, "b": 0, "t": self.layout["margin"]["t"] - 30}
        self.layout["legend"] |= {"font": {"size": 12}}
        self.meta["scene"] = copy.deepcopy({key: self.layout["scene"][key] for key in ("aspectratio", "camera")})
        return Panel(self, (x, y, z), floats(factors), "")

    def spec(self) -> Spec:
        if self.by_sample and not self.has_marked_samples:
            self.note("Only a pool has samples to mark, so the markers are the usual ones. Pool some sets (--pool).")
        self.meta["palette"] = theme.palette(self.colours, self.has_scale, self._series)
        layout = dict(self.layout)
        layout["template"] = theme.template(layout.pop("margin"), is_3d="scene" in layout)
        return {"data": self.data, "layout": layout}
