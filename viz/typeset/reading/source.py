"""A Plotly figure as plain data: its template applied, its arrays decoded, and what cannot be drawn refused."""

import base64
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from viz.errors import ExportError
from viz.messages import Remedy
from viz.style.meta import meta_of
from viz.style.wording import axes_of
from viz.typeset.fonts import SANS, installed_family
from viz.typeset.items import DASHES, Spec
from viz.typeset.overlay import Placing, Plan
from viz.typeset.presets import Page
from viz.typeset.reading.colours import Colour, ColourScale, parse_colour
from viz.typeset.reading.templates import for_paper, with_implied
from viz.typeset.text import Line, Run, parse_markup

TRACES_3D = ("scatter3d", "surface", "mesh3d")
_TRACES_2D = ("scatter", "scattergl")
_OTHER_3D = ("cone", "streamtube", "volume", "isosurface")
# Settings that would put something in the picture, or move it, and that are not drawn here; with their harmless values.
_REFUSED_IN_TRACES: dict[str, tuple[Any, ...]] = {
    **{f"{key}.{axis}.show": (False,) for axis in "xyz" for key in ("contours", "projection")},
    "contour.show": (False,),
    "hidesurface": (False,),
    "opacityscale": (),
    "surfaceaxis": (-1,),
    "line.shape": ("linear", "hv", "vh", "hvh", "vhv"),
    "fill": ("none", "toself", "tozerox", "tozeroy", "tonextx", "tonexty"),
    "fillpattern.shape": ("",),
    "fillgradient": (),
    "stackgroup": (),
    "texttemplate": ("",),
    "marker.gradient": (),
    "marker.angle": (0,),
    "selectedpoints": (),
    "x0": (),
    "y0": (),
    "dx": (1,),
    "dy": (1,),
}
_REFUSED_IN_3D = _REFUSED_IN_TRACES | {
    f"error_{axis}.{key}": (False,) for axis in "xyz" for key in ("array", "value", "visible")
}
USUAL_SEPARATORS = ".,"
_PLASMA = [[0, "#0d0887"], [0.25, "#7e03a8"], [0.5, "#cc4778"], [0.75, "#f89540"], [1, "#f0f921"]]


class CannotDrawError(ExportError):
    """Something that Plotly can draw and a sheet cannot hold."""

    def __init__(self, what: str) -> None:
        super().__init__(
            f"{what} cannot be drawn as vector art. Remove it, or let the browser draw the figure as it is on screen",
            Remedy(view="webgl"),
            ".",
        )
        self.what = what


def figure_dict(figure: Any) -> Spec:
    if hasattr(figure, "to_plotly_json"):
        figure = figure.to_plotly_json()
    if not isinstance(figure, Mapping) or "data" not in figure:
        raise ExportError(
            f"A {type(figure).__name__} is not a figure. Draw one first, as with viz.failure_surface(fit)."
        )
    return {"data": list(figure["data"]), "layout": dict(figure.get("layout", {}))}


def is_3d(figure: Spec) -> bool:
    return any(trace.get("type") in (*TRACES_3D, *_OTHER_3D) for trace in figure["data"])


def get(spec: Any, path: str, default: Any = None) -> Any:
    """A nested value by its dotted path."""
    for key in path.split("."):
        if not isinstance(spec, dict) or spec.get(key) is None:
            return default
        spec = spec[key]
    return spec


def is_array(value: object) -> bool:
    return isinstance(value, list | tuple | np.ndarray)


def _decoded(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if "bdata" in value:
        array = np.frombuffer(base64.b64decode(value["bdata"]), value["dtype"])
        return array.reshape([int(n) for n in re.findall(r"\d+", str(value["shape"]))]) if "shape" in value else array
    return {
        key: _decoded(item) if isinstance(item, dict) and key != "template" else item for key, item in value.items()
    }


def _merged(base: Any, own: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(own, dict)):
        return base if own is None else own
    return base | {key: _merged(base.get(key), value) if key in base else value for key, value in own.items()}


def numbers(values: Any, what: str) -> Any:
    try:
        if getattr(values, "dtype", np.dtype(float)).kind == "M":
            raise ValueError
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise CannotDrawError(f"{what}, which holds dates or categories,") from None


def parse_dash(dash: str, width: float) -> tuple[float, ...]:
    if dash in DASHES:
        return DASHES[dash]
    if not (lengths := re.findall(r"[\d.]+", dash)) or "%" in dash:
        raise CannotDrawError(f"The dash {dash!r}")
    return tuple(float(length) / width for length in lengths)


@lru_cache(maxsize=2048)
def _parsed(markup: str, style: Run) -> list[Line]:
    return parse_markup(markup, style)


class Source:
    """A figure, and the page that it is to be set on. With a `plan`, it is set quickly and like an earlier one."""

    def __init__(self, figure: Spec, page: Page, plan: Plan | None = None) -> None:
        self.page, self.is_3d = page, is_3d(figure)
        self._template = template = for_paper(get(figure, "layout.template.layout", {}))
        self._styles: dict[str, Run] = {}
        self.layout: Spec = _merged(template, with_implied(_decoded(figure["layout"])))
        self.meta = meta_of({"layout": self.layout})
        scope = self.meta.get("scope") or self.meta.get("figure", "figure")
        self.placing = Placing(scope, self.meta.get("style", {}).get("moves", {}), plan)
        self.axis_names = {path: axis["name"] for path, axis in axes_of(figure).items()}
        self.separators: str = self.layout.get("separators") or USUAL_SEPARATORS
        self.traces: list[Spec] = []
        colours = self.layout.get("colorway") or ["#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd"]
        for index, trace in enumerate(figure["data"]):
            if trace.get("visible", True) is True:
                own = {"type": "scatter", "name": f"trace {index}", "usual colour": colours[index % len(colours)]}
                self.traces.append(own | _decoded(trace))
        self._base_size = float(get(template, "font.size", 12))
        self.background = parse_colour(get(self.layout, "paper_bgcolor", "white"))
        self.ink: Colour = parse_colour(get(self.layout, "font.color", "#444"))
        self._check()

    def _check(self) -> None:
        refused = _REFUSED_IN_3D if self.is_3d else _REFUSED_IN_TRACES
        owners = {path: path.partition(".")[0] for path in refused}
        for trace in self.traces:
            if trace["type"] not in (TRACES_3D if self.is_3d else _TRACES_2D):
                raise CannotDrawError(f"The {trace['type']} trace {trace['name']!r}")
            for path, harmless in refused.items():
                value = get(trace, path) if owners[path] in trace else None
                if value is not None and (is_array(value) or value not in harmless):
                    raise CannotDrawError(f"The setting {path} of the trace {trace['name']!r}")
        if len({trace.get("scene", "scene") for trace in self.traces}) > 1:
            raise CannotDrawError("A second 3D scene")
        if self.layout.get("images"):
            raise CannotDrawError("A layout image")
        if self.is_3d and self.layout.get("shapes"):
            raise CannotDrawError("A layout shape over a 3D scene")

    def part(self, name: str) -> Spec:
        """A numbered part of the layout, such as xaxis2, with the template's settings for its kind."""
        return _merged(self._template.get(name.rstrip("0123456789"), {}), self.layout.get(name, {}))

    def style(self, *fonts: Any, share: float = 1.0) -> Run:
        """The type of the layout's font under `fonts`. The template's size stands for the page's."""
        key = repr((fonts, share))
        if key not in self._styles:
            self._styles[key] = self._style(fonts, share)
        return self._styles[key]

    def _style(self, fonts: Sequence[Any], share: float) -> Run:
        font: Spec = {"size": share * float(get(self.layout, "font.size", self._base_size))}
        for own in ({k: v for k, v in self.layout.get("font", {}).items() if k != "size"}, *fonts):
            font = _merged(font, own or {})
        size = self.page.text * float(font["size"]) / self._base_size
        family = font.get("family", SANS)
        weight = font.get("weight", "normal")
        return Run(
            "",
            max(size, self.page.smallest_text),
            parse_colour(font["color"]) if font.get("color") else self.ink,
            SANS if "verdana, arial" in family else installed_family(family),
            bold=weight == "bold" or (not isinstance(weight, str) and weight >= 600),
            italic=font.get("style") == "italic",
        )

    def lines(self, markup: Any, *fonts: Any, share: float = 1.0) -> list[Line]:
        return [] if markup in (None, "") else list(_parsed(str(markup), self.style(*fonts, share=share)))

    def title(self, owner: Spec, share: float = 1.0) -> list[Line]:
        title = owner.get("title") or {}
        title = {"text": title} if isinstance(title, str) else title
        subtitle = self.lines(get(title, "subtitle.text"), get(title, "subtitle.font"))
        return self.lines(title.get("text"), title.get("font"), share=share) + subtitle

    def line_width(self, pixels: float) -> float:
        return max(pixels * self.page.per_px, self.page.thinnest_line)

    def colour_scale(self, owner: Spec, values: Any, *, shown: bool) -> ColourScale:
        """The scale of a trace, its markers or its line. `shown` is whether it has a colour bar unless it says."""
        if axis := owner.get("coloraxis"):
            sharing = [
                numbers(user.get(key), "A colour").ravel()
                for trace in self.traces
                for user in (trace, trace.get("marker", {}), trace.get("line", {}), get(trace, "marker.line", {}))
                if user.get("coloraxis") == axis
                for key in [next((k for k in ("surfacecolor", "intensity", "color") if k in user), "z")]
            ]
            owner, values, shown = self.part(axis), np.concatenate(sharing), True
        known = np.asarray(values)[np.isfinite(values)]
        low, high = (known.min(), known.max()) if known.size else (0.0, 1.0)
        if owner.get("cmid") is not None:
            reach = max(high - owner["cmid"], owner["cmid"] - low)
            low, high = owner["cmid"] - reach, owner["cmid"] + reach
        stops = owner.get("colorscale") or get(self.layout, "colorscale.sequential", _PLASMA)
        bar = owner.get("colorbar", {}) if owner.get("showscale", shown) else None
        return ColourScale(
            stops, get(owner, "cmin", low), get(owner, "cmax", high), bool(owner.get("reversescale")), bar
        )
