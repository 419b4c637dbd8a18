"""Collects layers into a Plotly figure's plain dict, in the display unit."""

import contextlib
import copy
import functools
from collections.abc import Iterator

import numpy as np

from viz.errors import InputError
from viz.figures import theme
from viz.figures.drawing.axis import Axis
from viz.figures.drawing.base_canvas import LAYERS, BaseCanvas
from viz.figures.drawing.line_ends import keep_names_readable
from viz.figures.drawing.panel import Panel
from viz.figures.surfaces.viewpoint import DEPTH
from viz.messages import Remedy
from viz.soil.arrays import Array, floats
from viz.style.meta import AxisMeta, SceneMeta, Spec, trace_meta

__all__ = ["LAYERS", "Axis", "Canvas", "Panel", "Spec"]
_FACET_KEY_STEP = 0.22
# A scene's height as a share of its width, where the two have no scale in common.
_FREE_HEIGHT = 0.6
# For a scene that brings no camera: its depth axis's scale on paper, and the eye of Plotly's view from each side.
_DEPTH_SCALE = 0.7
EYES = {"right": (1.25, -1.8, 1.1), "left": (-1.45, -1.65, 0.85)}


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


def orthographic_camera(eye: tuple[float, float, float]) -> Spec:
    """A circle is then as large at the back as at the front."""
    points = {"eye": eye, "up": (0, 0, 1), "center": (0, 0, 0)}
    return {name: dict(zip("xyz", point, strict=True)) for name, point in points.items()} | {
        "projection": {"type": "orthographic"}
    }


class Canvas(BaseCanvas):
    """A figure in the making. Ask it for axes with `panel` or `scene`, and draw on those, with stresses in kPa.

    `viz.figure` hands one to your function. One that you make yourself is saved as ``viz.save(canvas.spec(), path)``.

    Parameters
    ----------
    unit : str
        The unit in which stresses are shown.
    hide : sequence of str
        The layers to leave out.
    title : str, optional
        The title over the figure.
    by_sample, contour_step, schematic
        The options of the built-in figures that have these names.
    layers : dict of str, optional
        The title of each layer that may be hidden, beyond the built-in ones.
    """

    # The side that the user wants a scene's depth axis to run back to.
    side: str | None = None

    @functools.cached_property
    def panels(self) -> list[Panel]:
        """The axes that were made so far."""
        return []

    def _added(self, panel: Panel) -> Panel:
        if any(each.is_3d or panel.is_3d for each in self.panels):
            raise InputError("A canvas holds one 3D scene, or else 2D panels. Make two figures, and compose them.")
        self.panels.append(panel)
        return panel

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
        factor, unit = self.as_shown(axis.unit)
        name = axis.name or theme.axis_name(axis.title)
        ends = axis.drawn_at([axis.low, axis.high]) * factor
        title = f"{axis.title} ({unit})" if unit and axis.title and not self.is_schematic else axis.title
        spec: Spec = {"title": {"text": title}, "range": (np.log10(ends) if axis.log else ends).tolist()}
        if axis.linear_below:  # Plotly hides a marker that rounding puts a hair outside the range.
            spec["range"][0] -= 1e-12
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
        """Add a pair of axes. A point on them is (x, y).

        Parameters
        ----------
        x, y : Axis
        across, up : (float, float)
            The part of the figure that it takes, in shares of the width and of the height.
        equal : bool
            Whether both axes have one scale, so that circles are round.
        follows : Panel, optional
            A panel whose x axis it shares.
        is_plan : bool
            Of a point with three coordinates, it shows the first and the last; or if `is_plan`, the first two.

        Returns
        -------
        Panel
        """
        number = str(len(self.panels) + 1) if self.panels else ""
        (x_spec, x_factor), (y_spec, y_factor) = self._axis(x, f"xaxis{number}"), self._axis(y, f"yaxis{number}")
        x_spec |= {"domain": list(across), "anchor": f"y{number}"}
        y_spec |= {"domain": list(up), "anchor": f"x{number}"}
        if equal:
            x_spec["constrain"] = "domain"
            y_spec |= {"scaleanchor": f"x{number}", "constrain": "domain"}
        if follows:
            x_spec |= {"matches": f"x{follows.number}", "showticklabels": False, "title": {"text": ""}}
        self.layout |= {f"xaxis{number}": x_spec, f"yaxis{number}": y_spec}
        return self._added(Panel(self, (x, y), floats([x_factor, y_factor]), number, is_plan))

    def scene(
        self, x: Axis, y: Axis, z: Axis, depth: float = DEPTH, camera: Spec | None = None, *, angle: float = 50
    ) -> Panel:
        """Add 3D axes: x runs across, y back and z up. A point in them is (x, y, z).

        Parameters
        ----------
        x, y, z : Axis
            If x and z are both stresses, they share one scale, so that angles are true.
        depth : float
            The length of y, as a share of that of x.
        camera : dict, optional
            Plotly's camera, for a figure that chooses its own view.
        angle : float
            The direction of y on paper, in degrees. Over 90 it runs back to the left. A user can choose another.

        Returns
        -------
        Panel
        """
        if camera is None:
            side = self.side or ("left" if angle > 90 else "right")
            sides = {"right": [min(angle, 180 - angle), _DEPTH_SCALE], "left": [max(angle, 180 - angle), _DEPTH_SCALE]}
            self.meta |= {"depth_angle": sides[side][0], "depth_scale": _DEPTH_SCALE, "side": side, "sides": sides}
            camera = orthographic_camera(EYES[side])
        specs, factors = zip(*map(self._axis, (x, y, z), ("scene.xaxis", "scene.yaxis", "scene.zaxis")), strict=True)
        share_a_scale = all(axis.unit == "kPa" and not axis.log for axis in (x, z))
        height = (z.high - z.low) / (x.high - x.low) if share_a_scale else _FREE_HEIGHT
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
        if not self.strength_kind.is_against_suction:
            self.meta["style"] = {"buttons": {"view-tau-suction": f"τ–{self.strength_kind.third_axis.name}"}}
        self.meta["scene"] = copy.deepcopy(SceneMeta(aspectratio=aspect_ratio, camera=camera))
        return self._added(Panel(self, (x, y, z), floats(factors), ""))

    def _add_footnote(self) -> None:
        keys = [note for note in self.layout["annotations"] if note["name"] in self.meta["keys"]]
        if self.footnote and keys and not any(trace["name"] == self.footnote for trace in self.data):
            keys[0]["text"] += f"<br>{self.footnote}"
        self.footnote = ""

    def spec(self) -> Spec:
        """The finished figure, as Plotly's plain dict."""
        if self.by_sample and not self.has_marked_samples:
            self.note(
                "Only a pool has samples to mark, so the markers are the usual ones. Pool some sets",
                Remedy(pool=True),
                ".",
            )
        self.meta["palette"] = theme.palette(
            self.colours, self.has_scale, self._series, self.strength_kind.third_axis.name
        )
        self._add_footnote()
        for panel in self.panels:
            if not panel.is_3d:
                keep_names_readable(self.layout, self.meta, panel.number)
        layout = dict(self.layout)
        layout["template"] = theme.template(layout.pop("margin"), is_3d="scene" in layout)
        return {"data": self.data, "layout": layout}
