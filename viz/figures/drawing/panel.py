"""One pair or triple of axes, and the calls that draw on it. The same calls draw in 2D and in 3D."""

import contextlib
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError, choose
from viz.figures import theme
from viz.figures.drawing.axis import Axis
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.geometry import SHEAR, STRESS, SUCTION
from viz.soil.arrays import Array, floats
from viz.soil.parameters import significant
from viz.style.meta import Spec, TraceMeta, trace_meta
from viz.style.wording import slug

# WebGL draws lines thinner, and markers larger, than SVG does at the same nominal size.
_WIDTH_3D, _SIZE_3D = 2.0, 0.5
_UNLIT = {"ambient": 1, "diffuse": 0, "specular": 0, "fresnel": 0}
_INLINE_SIZE = 12
_OPEN_IN_3D = ("circle", "square", "diamond")
# Plotly sorts a legend by rank, which is 1000 unless it is set.
_AFTER_THE_REST = 2000
SIDES_OF_POINT = {
    "on": (0, 0),
    "left": (-1, 0),
    "right": (1, 0),
    "above": (0, 1),
    "below": (0, -1),
    "above left": (-1, 1),
    "above right": (1, 1),
    "below left": (-1, -1),
    "below right": (1, -1),
}
# A label hangs by the edge that faces its point.
_X_ANCHORS = {-1: "right", 0: "center", 1: "left"}
_Y_ANCHORS = {-1: "top", 0: "middle", 1: "bottom"}


class Panel:
    """Axes to draw on, with `lines`, `markers`, `mesh`, `area`, `label` and `key`.

    Each call names its layer. A user can hide the layers that the figure declares and the built-in ones, and any other
    is always drawn. A colour is written as "#rrggbb", and a text may hold <i>, <b>, <sub> and <sup>.

    Parameters
    ----------
    canvas, axes, factors, number, is_plan
        `Canvas.panel` and `Canvas.scene` give these. Ask them for a panel.
    """

    def __init__(
        self, canvas: BaseCanvas, axes: Sequence[Axis], factors: Array, number: str, is_plan: bool = False
    ) -> None:
        self.canvas, self.axes, self.factors, self.number = canvas, axes, factors, number
        self.x, self.y = axes[:2]
        self.is_3d, self.is_plan = len(axes) == 3, is_plan

    @contextlib.contextmanager
    def on_solid(self, is_solid: bool = True, outward: Sequence[float] = (0, 0, 1)) -> Iterator[None]:
        """Meshes that are drawn within are faces of an opaque solid that look `outward`, and the rest lies on it."""
        first, first_label = len(self.canvas.data), len(self._annotations)
        yield
        if is_solid:
            names = [note["name"] for note in self._annotations[first_label:]]
            self.canvas.meta.setdefault("on_solid", {}).update({name: list(outward) for name in names})
        for trace in self.canvas.data[first:] if is_solid else ():
            if trace["type"] == "mesh3d":
                trace_meta(trace)["outward"] = list(outward)
            else:
                trace_meta(trace)["on_solid"] = True

    @property
    def _annotations(self) -> list[Spec]:
        owner = self.canvas.layout["scene"] if self.is_3d else self.canvas.layout
        return owner["annotations"]

    def _scaled(self, points: ArrayLike) -> Array:
        """Points in display units. A 2D panel leaves out one coordinate of a point in stress space."""
        array = floats(points)
        if array.ndim == 0 or array.shape[-1] not in (len(self.axes), 3):
            raise ValueError(f"each point needs {len(self.axes)} coordinates, in an array's last axis; see viz.points")
        if array.shape[-1] > len(self.axes):
            array = array[..., [STRESS, SUCTION if self.is_plan else SHEAR]]
        for index, axis in enumerate(self.axes):
            if axis.linear_below:
                array = array.copy()
                array[..., index] = axis.drawn_at(array[..., index])
        return array * self.factors

    def _coordinates(self, points: ArrayLike) -> Spec:
        columns = self._scaled(points).reshape(-1, len(self.axes)).T.tolist()
        return {
            name: [None if math.isnan(v) else v for v in column] for name, column in zip("xyz", columns, strict=False)
        }

    def _add(self, layer: str, trace: Spec, legend: str | None) -> None:
        """An entry with `legend` text is printed. In 3D each layer gets one on screen too, as its switch."""
        data = self.canvas.data
        if legend is None:
            is_switch = self.is_3d and layer in self.canvas.layers
            is_switch = is_switch and not any(t["legendgroup"] == layer and trace_meta(t)["switch"] for t in data)
            is_listed = is_switch
        else:
            is_switch = False
            is_listed = not any(t["showlegend"] and t["name"] == legend and not trace_meta(t)["switch"] for t in data)
        trace = {"type": "scatter3d" if self.is_3d else "scatter", "hoverinfo": "skip"} | trace
        trace |= {
            "name": legend or self.canvas.layers.get(layer, layer),
            "legendgroup": layer if self.is_3d else legend or layer,
            "showlegend": is_listed,
            "meta": TraceMeta(layer=layer, switch=is_switch),
        }
        if any(axis.linear_below for axis in self.axes):
            trace_meta(trace)["is_shifted"] = True
        data.append(trace if self.is_3d else trace | {"xaxis": f"x{self.number}", "yaxis": f"y{self.number}"})

    def _hover(self, texts: Sequence[str] | None, ids: Sequence[int] | None, counts: Any) -> Spec:
        if texts is None:
            return {}
        hover = {"hoverinfo": "text", "hovertext": np.repeat(np.array(texts, dtype=object), counts).tolist()}
        return hover | ({} if ids is None else {"customdata": np.repeat(ids, counts).tolist()})

    @contextlib.contextmanager
    def of_soil(self, name: str) -> Iterator[None]:
        """Hover names the soil of the surfaces and lines that are drawn within."""
        first = len(self.canvas.data)
        yield
        for trace in self.canvas.data[first:]:
            if "hovertemplate" in trace:  # A name must not read as one of the template's fields.
                trace["hovertemplate"] = f"<b>{name.replace('%{', '% {')}</b><br>{trace['hovertemplate']}"

    def readout(self, points: Array) -> Spec:
        """Hover that gives each coordinate."""
        names, true_values = list("xyz"), {}
        for index, axis in enumerate(self.axes):
            if axis.linear_below:  # Near zero, a point is not drawn at its own value.
                names[index] = "customdata"
                true_values["customdata"] = (np.nan_to_num(points[..., index]).ravel() * self.factors[index]).tolist()
        units = [self.canvas.unit if axis.unit == "kPa" else axis.unit for axis in self.axes]
        lines = [
            f"{axis.title.rpartition(', ')[2]} = %{{{name}:.4~r}} {unit}"
            for name, axis, unit in zip(names, self.axes, units, strict=False)
        ]
        return {"hoverinfo": "all", "hovertemplate": "<br>".join(reversed(lines)) + "<extra></extra>"} | true_values

    def lines(
        self,
        layer: str,
        lines: Sequence[ArrayLike],
        colours: str | Sequence[str] = theme.INK,
        *,
        width: float = 1.5,
        dash: str = "solid",
        legend: str | None = None,
        hover: Sequence[str] | None = None,
        ids: Sequence[int] | None = None,
        readout: bool = False,
        opacity: float = 1.0,
    ) -> None:
        """Draw one line, or several.

        Parameters
        ----------
        layer : str
        lines : array_like
            The points of one line, or a list of such lines. NaN makes a gap.
        colours : str or sequence of str
            One for all, or one for each line.
        width, opacity : float
        dash : {"solid", "dash", "dot", "dashdot", "longdash", "longdashdot"}
        legend : str, optional
            Their entry in the legend.
        hover, ids : sequence, optional
            For each line: the text under the pointer, and the index of the test that a click picks.
        readout : bool
            Whether the pointer shows the coordinates instead.
        """
        if not len(lines) or not self.canvas.shows(layer):
            return
        if np.ndim(lines[0]) == 1 and np.size(lines[0]):
            lines = [floats(lines)]  # type: ignore[arg-type]
        colours = [colours] * len(lines) if isinstance(colours, str) else list(colours)
        self.canvas.colours.update(colours)
        # One 3D trace can hold many colours, and fewer traces repaint faster. A 2D trace has one.
        groups: dict[str, list[int]] = {}
        for index, colour in enumerate(colours):
            groups.setdefault("" if self.is_3d and len(set(colours)) > 1 else colour, []).append(index)
        for colour, members in groups.items():
            pieces = [np.vstack([floats(lines[i]), floats(lines[i])[:1] * np.nan]) for i in members]
            counts = [len(piece) for piece in pieces]
            style: Spec = {"color": colour or np.repeat([colours[i] for i in members], counts).tolist(), "dash": dash}
            style |= {"width": width * _WIDTH_3D} if self.is_3d else {"width": width, "simplify": False}
            joined = np.vstack(pieces)
            trace = self._coordinates(joined) | {"mode": "lines", "line": style}
            if opacity < 1:
                trace["opacity"] = opacity
            if readout:
                trace |= self.readout(joined)
            elif hover is not None:
                numbers = None if ids is None else [ids[i] for i in members]
                trace |= self._hover([hover[i] for i in members], numbers, counts)
            self._add(layer, trace, legend)

    def markers(
        self,
        layer: str,
        points: ArrayLike,
        colours: str | Sequence[str] = theme.INK,
        *,
        size: float = 8,
        symbol: str = "circle",
        hollow: bool = False,
        legend: str | None = None,
        hover: Sequence[str] | None = None,
        ids: Sequence[int] | None = None,
    ) -> None:
        """Draw a marker at each point.

        Parameters
        ----------
        layer : str
        points : array_like
        colours : str or sequence of str
            One for all, or one for each point.
        size : float
        symbol : {"circle", "square", "diamond", "cross", "x"}
            In 2D, also "triangle-up" and "triangle-down".
        hollow : bool
            Whether they are white inside.
        legend : str, optional
            Their entry in the legend.
        hover, ids : sequence, optional
            For each point: the text under the pointer, and the index of the test that a click picks.
        """
        if not np.size(points) or not self.canvas.shows(layer):
            return
        self.canvas.colours.update([colours] if isinstance(colours, str) else colours)
        marker: Spec = {"color": colours if isinstance(colours, str) else list(colours), "symbol": symbol}
        marker |= {"size": size * _SIZE_3D, "opacity": 1} if self.is_3d else {"size": size}
        marker["line"] = {"width": 1.5} if symbol.endswith("open") else {"width": 0}
        if hollow:  # WebGL draws a white marker's edge too thin to see, so it is the sheet that fills this one.
            edge = {"color": marker["color"], "width": 1.3}
            can_open = not self.is_3d or symbol in _OPEN_IN_3D
            marker |= {"symbol": f"{symbol}-open"} if can_open else {"color": "white"}
            marker |= {"line": edge, "size": 0.88 * marker["size"]}
        trace = self._coordinates(points) | {"mode": "markers", "marker": marker} | self._hover(hover, ids, 1)
        self._add(layer, trace if self.is_3d else trace | {"cliponaxis": False}, legend)
        if hollow:
            trace_meta(self.canvas.data[-1])["hollow"] = True

    def legend_marker(self, layer: str, legend: str, colour: str, *, is_last: bool = False, **look: Any) -> None:
        """A marker for the legend alone."""
        self.markers(layer, [[np.nan] * len(self.axes)], colour, legend=legend, **look)
        if is_last and self.canvas.shows(layer):
            self.canvas.data[-1]["legendrank"] = _AFTER_THE_REST

    def tiles(
        self,
        layer: str,
        points: Array,
        corners: Array,
        colours: Sequence[str],
        opacity: float,
        legend: str | None = None,
    ) -> None:
        """Four-sided pieces of a surface. `corners` index `points`.

        In 3D the `colours` are those of the points, and run smoothly. In plan each is that of one piece.
        """
        if not len(corners) or not self.canvas.shows(layer):
            return
        if not self.is_3d:
            for colour in dict.fromkeys(colours):
                rings = points[corners[np.array(colours) == colour]]
                outline = np.concatenate([rings, np.full_like(rings[:, :1], np.nan)], axis=1)
                self.area(layer, outline, theme.paler(colour, 1 - opacity), legend=legend)
            return
        used, corners = np.unique(corners, return_inverse=True)
        corners, shades = corners.reshape(-1, 4), [colours[index] for index in used]
        triangles = np.vstack([corners[:, [0, 1, 2]], corners[:, [0, 2, 3]]])
        trace = self._coordinates(points[used]) | dict(zip("ijk", triangles.T.tolist(), strict=True))
        trace |= {"type": "mesh3d", "vertexcolor": shades, "opacity": opacity, "lighting": _UNLIT}
        self._add(layer, trace | self.readout(points[used]), legend)
        trace_meta(self.canvas.data[-1])["graded"] = len(set(shades)) > 1

    def mesh(
        self,
        layer: str,
        grid: Array,
        colour: str = theme.SURFACE,
        opacity: float = 0.3,
        *,
        legend: str | None = None,
        readout: bool = True,
    ) -> None:
        """Draw a surface in 3D.

        Parameters
        ----------
        layer : str
        grid : array_like
            Points in rows and columns, of shape (rows, columns, 3). It is drawn flat between them, so kinks are exact.
            A NaN makes a hole.
        colour : str
        opacity : float
        legend : str, optional
            Its entry in the legend.
        readout : bool
            Whether the pointer shows the coordinates.
        """
        grid = floats(grid)
        if not self.is_3d or grid.ndim != 3:
            raise ValueError("a mesh needs a 3D scene, and points of shape (rows, columns, 3); see viz.points")
        if not self.canvas.shows(layer):
            return
        self.canvas.colours.add(colour)
        rows, columns = grid.shape[:2]
        corner = (np.arange(rows - 1)[:, None] * columns + np.arange(columns - 1)).ravel()
        triangles = np.block([[corner, corner + 1], [corner + 1, corner + columns + 1], [corner + columns] * 2])
        if not (is_finite := np.asarray(np.isfinite(grid).all(axis=-1))).all():
            triangles = triangles[:, is_finite.ravel()[triangles].all(axis=0)]
            if not triangles.size:
                raise InputError(f"The surface of the layer {layer!r} is undefined everywhere. Check its parameters.")
            grid = np.where(is_finite[..., None], grid, grid[is_finite][0])  # No triangle uses these points.
        trace = self._coordinates(grid) | dict(zip("ijk", triangles.tolist(), strict=True))
        trace |= {"type": "mesh3d", "color": colour, "opacity": opacity, "lighting": _UNLIT}
        self._add(layer, trace | (self.readout(grid) if readout else {}), legend)

    def area(
        self, layer: str, outline: ArrayLike, colour: str = theme.SURFACE_MESH, *, legend: str | None = None
    ) -> None:
        """Fill an outline in 2D.

        Parameters
        ----------
        layer : str
        outline : array_like
            The points around it.
        colour : str
        legend : str, optional
            Its entry in the legend.
        """
        if self.is_3d:
            raise ValueError("an area is for a 2D panel; in a scene, draw a mesh")
        if self.canvas.shows(layer):
            style = {"mode": "lines", "line": {"width": 0}, "fill": "toself", "fillcolor": colour}
            self._add(layer, self._coordinates(outline) | style, legend)

    def band(self, x: Array, limits: tuple[Array, Array], *, is_pool: bool = False) -> None:
        """A confidence band, between its lower and upper limit at each `x`."""
        lower, upper = limits
        outline = np.column_stack([np.r_[x, x[::-1]], np.r_[lower, upper[::-1]]])
        self.area("band", outline, theme.BAND, legend=theme.BAND_ON_MEAN if is_pool else "95% confidence band")

    def zero_line(self) -> None:
        self.lines("axis", [[(self.x.low, 0), (self.x.high, 0)]], theme.MUTED, width=0.8)

    def colour_bar(self, colours: theme.SuctionColours) -> None:
        """The bar that explains colour when suctions are too many to label."""
        if not colours.is_scale:
            return
        self.canvas.has_scale = True
        third = self.canvas.strength_kind.third_axis
        factor, unit = self.canvas.as_shown(third.unit)
        low, high = colours.low * factor, colours.high * factor
        bar: Spec = {"title": {"text": f"{third.title} ({unit})", "font": {"size": 14}}}
        if colours.axis.log:  # The bar runs over shares of the scale.
            low, high, ticks = 0, 1, colours.decades()
            texts = [significant(tick * self.canvas.per_kpa) for tick in ticks]
            bar |= {"tickvals": colours.axis.shares(ticks).tolist(), "ticktext": texts}
        scale = [[index / (len(theme.SCALE) - 1), colour] for index, colour in enumerate(theme.SCALE)]
        marker = {"color": [low], "cmin": low, "cmax": high, "colorscale": scale, "showscale": True, "colorbar": bar}
        self._add(
            "colour bar", self._coordinates([[np.nan] * len(self.axes)]) | {"mode": "markers", "marker": marker}, None
        )

    def label(
        self,
        layer: str,
        point: ArrayLike,
        text: str,
        side: str = "right",
        colour: str = theme.INK,
        *,
        along: ArrayLike | None = None,
        upright: bool = False,
        name: str = "",
    ) -> None:
        """Write a text beside a point. On paper it moves, if it must, to stay clear of the rest.

        Parameters
        ----------
        layer : str
        point : array_like
        text : str
        side : str
            "right", "left", "above", "below", "on", or a corner such as "above left".
        colour : str
        along : array_like, optional
            A line that it may slide along.
        upright : bool
            Whether it reads upwards.
        name : str, optional
            What a style calls it. Give one if the text changes with a parameter.
        """
        if not self.canvas.shows(layer):
            return
        across, up = SIDES_OF_POINT[choose(side, SIDES_OF_POINT, "side")]
        at = self._scaled(point)
        note: Spec = {
            name: math.log10(v) if axis.log else float(v) for name, v, axis in zip("xyz", at, self.axes, strict=False)
        }
        note |= {"xanchor": _X_ANCHORS[across], "yanchor": _Y_ANCHORS[up]}
        note |= {"text": text, "showarrow": False, "xshift": 4 * across, "yshift": 3 * up, "font": {"color": colour}}
        note["name"] = self.canvas.name_for(f"{layer}-{name or slug(text)}")
        if upright:
            note["textangle"] = -90
        self.canvas.meta["labels"][note["name"]] = [note["xshift"], note["yshift"]]
        if along is not None:
            self.canvas.meta["label_paths"][note["name"]] = self._scaled(along).tolist()
        self._annotations.append(note if self.is_3d else note | {"xref": f"x{self.number}", "yref": f"y{self.number}"})

    def label_on(self, layer: str, line: Array, text: str, colour: str) -> None:
        """Small text in a gap of a line, as on a contour. On paper it is left out if the line has no room."""
        if self.canvas.shows(layer):
            middle = line[len(line) // 2] if len(line) > 2 else line.mean(axis=0)
            self.label(layer, middle, text, "on", colour, along=line)
            note: Spec = self._annotations[-1]
            note["font"]["size"] = _INLINE_SIZE
            self.canvas.meta["inline"].append(note["name"])

    def dimension(self, layer: str, ends: ArrayLike, text: str, side: str, *, name: str = "") -> None:
        """Text for the length between two points, with an arrow from one to the other on that `side` of them."""
        if self.canvas.shows(layer):
            self.label(layer, floats(ends).mean(axis=0), text, side, along=ends, name=name)
            self.canvas.meta.setdefault("dimensions", []).append(self._annotations[-1]["name"])

    def name_ticks(self, axis: str, names: Mapping[float, str]) -> None:
        """Symbols at some values of the x, y or z axis, as its only ticks."""
        owner = self.canvas.layout["scene"] if self.is_3d else self.canvas.layout
        index = "xyz".index(axis)
        values = (self.axes[index].drawn_at(list(names)) * self.factors[index]).tolist()
        ticks = {"tickvals": values, "ticktext": list(names.values()), "showticklabels": True, "ticks": "outside"}
        owner[f"{axis}axis{self.number}"] |= ticks

    def heading(self, text: str) -> None:
        """A line of text over the middle of a 2D panel."""
        if text:
            note: Spec = {"text": text, "name": self.canvas.name_for("heading"), "showarrow": False, "yshift": 4}
            note |= {"xref": f"x{self.number} domain", "yref": f"y{self.number} domain", "x": 0.5, "y": 1}
            self._annotations.append(note | {"xanchor": "center", "yanchor": "bottom"})

    def key(self, lines: Sequence[str], *, right: bool = False, layer: str = "key") -> None:
        """Write a block of text in a top corner. On paper it moves to the nearest clear place.

        Parameters
        ----------
        lines : sequence of str
            `canvas.stress(value)` writes a stress in the display unit.
        right : bool
            Whether it starts in the right corner.
        layer : str
        """
        if not lines or (self.canvas.is_schematic and layer == "key") or not self.canvas.shows(layer):
            return
        frame = ("paper", "paper") if self.is_3d else (f"x{self.number} domain", f"y{self.number} domain")
        note: Spec = {"text": "<br>".join(lines), "xref": frame[0], "yref": frame[1], "showarrow": False}
        note["name"] = self.canvas.name_for(layer)
        self.canvas.meta["keys"].append(note["name"])
        note |= {"x": int(right), "y": 1, "xanchor": "right" if right else "left", "yanchor": "top", "align": "left"}
        self.canvas.layout["annotations"].append(note | {"xshift": -8 if right else 10, "yshift": -2})
