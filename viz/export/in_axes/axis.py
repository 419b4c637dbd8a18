"""One of our axes as one of matplotlib's: its scale, range, ticks, line and title."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from viz.export.in_axes.words import mathtext, text_style
from viz.style.log_zero import LogZero
from viz.typeset.axes.scales import Scale, round_values
from viz.typeset.axes.tick_labels import tick_texts
from viz.typeset.reading.colours import parse_colour
from viz.typeset.reading.source import Source, get, numbers
from viz.typeset.sheet import Array, Spec
from viz.typeset.text import wrap

_SIDES = ("bottom", "top"), ("left", "right")
# In ems.
_TICK, _MINOR_TICK, _DECADE_LABEL = 0.36, 0.2, 2.4
# Widths on paper for each pixel on screen, as on a sheet.
_AXIS_WEIGHT, _GRID_WEIGHT = 1.15, 0.8
# Past this value, or under its inverse, a log axis is labelled in powers.
_PLAIN_UP_TO = 1e3


def _rounded(value: float) -> float:
    return float(f"{value:.10g}")


class _Numbers(ticker.Formatter):
    """Numbers as the figure writes them, with its decimal mark. `names` are the texts of ticks that it chose."""

    def __init__(self, source: Source, spec: Spec, names: dict[float, str]) -> None:
        self.source, self.spec, self.names = source, spec, names

    def format_ticks(self, values: Any) -> list[str]:
        least = 0 if self.spec.get("type") == "log" else 1e-12 * np.abs(values).max(initial=0)
        exact = [_rounded(value) if abs(value) > least else 0.0 for value in values]
        spec, decades = self.spec, np.log10([value for value in exact if value > 0])
        is_decades = spec.get("type") == "log" and np.allclose(decades, decades.round())
        if is_decades and np.abs(decades).max(initial=0) > math.log10(_PLAIN_UP_TO):
            spec = spec | {"exponentformat": "power"}
        texts = tick_texts(exact, spec, self.source.separators) if exact else []
        named = (self.names.get(value, text) for value, text in zip(exact, texts, strict=True))
        return [mathtext(self.source.lines(text)) for text in named]

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_data_short(self, value: float) -> str:
        return f"{value:.4g}"


class _Decades(ticker.Locator):
    """The decades in view from `first` on, after zero if the axis has one. A short range gets round values."""

    def __init__(self, first: float = 0.0, *, minor: bool = False) -> None:
        self.first, self.minor = first, minor

    def __call__(self) -> Any:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        start = max(low, self.first)
        powers = np.arange(math.floor(math.log10(start)), math.ceil(math.log10(max(high, start))) + 1)
        values = np.outer(10.0**powers, np.arange(2, 10) if self.minor else [1]).ravel()
        values = values[(values >= start * (1 - 1e-9)) & (values <= high * (1 + 1e-9))]
        room = max(axis.get_tick_space() * 3 / _DECADE_LABEL, 2)
        if self.minor:
            return values if len(powers) <= room / 1.5 else []
        values = np.r_[[0.0] * bool(low <= 0 <= high), values[:: max(math.ceil(len(values) / room), 1)]]
        return values if len(values) > 1 else round_values(low, high)


class PlottedAxis:
    """`scale` is the figure's axis, at `path` in its layout. `index` is 0 for matplotlib's x axis and 1 for its y."""

    def __init__(self, ax: Axes, index: int, source: Source, scale: Scale, path: str) -> None:
        self.ax, self.index, self.source, self.scale, self.spec = ax, index, source, scale, scale.spec
        self.letter, self.axis = "xy"[index], (ax.xaxis, ax.yaxis)[index]
        drawn = source.meta.get("axes", {}).get(path, {})
        self.unit = drawn.get("unit")
        self.zero = LogZero.of(drawn) if scale.is_log and "linear_below" in drawn else None
        self.ends = self.values([scale.low, scale.high]).round(12)

    def values(self, linear: Any) -> Array:
        """From Plotly's measure along the axis, which on a log axis is a logarithm."""
        if not self.scale.is_log:
            return np.asarray(linear, float)
        places = 10 ** np.asarray(linear, float)
        return np.where(np.isnan(places), np.nan, self.zero.values(places)) if self.zero else places

    def shares(self, values: Any) -> Array:
        """How far along the axis values stand, with the limits and the scale that it has now."""
        values, along = np.asarray(values, float), self.axis.get_transform().transform
        low, high = along(np.array(self.axis.get_view_interval()))
        return np.reshape((along(values.ravel()) - low) / (high - low), values.shape)

    @property
    def has_break(self) -> bool:
        return self.zero is not None and getattr(self.axis.get_transform(), "linthresh", None) == self.zero.first

    @property
    def shared_with(self) -> list[Axes]:
        group = getattr(self.ax, f"get_shared_{self.letter}_axes")()
        return [other for other in group.get_siblings(self.ax) if other is not self.ax]

    def set_scale(self) -> None:
        """A scale that the caller has given the axes stays, unless ours is logarithmic."""
        set_scale, spec = getattr(self.ax, f"set_{self.letter}scale"), self.spec
        names: dict[float, str] = {}
        if self.zero:
            # matplotlib stretches the linear part by a ninth.
            set_scale("symlog", linthresh=self.zero.first, linscale=0.9 * self.zero.length)
        elif self.scale.is_log:
            set_scale("log")
        if self.scale.is_log:
            first = self.zero.first if self.zero else 0.0
            self.axis.set(major_locator=_Decades(first), minor_locator=_Decades(first, minor=True))
            self.axis.set_minor_formatter(ticker.NullFormatter())
        elif self.axis.get_scale() == "linear":
            self.axis.set_major_locator(ticker.MaxNLocator(spec.get("nticks") or "auto", steps=[1, 2, 5, 10]))
        if spec.get("tickvals") is not None and not self.zero:
            given = numbers(spec["tickvals"], "A tick").tolist()
            names = dict(zip(map(_rounded, given), map(str, get(spec, "ticktext", ())), strict=False))
            self.axis.set_major_locator(ticker.FixedLocator(given))
        elif isinstance(spec.get("dtick"), int | float) and not self.scale.is_log:
            self.axis.set_major_locator(ticker.MultipleLocator(spec["dtick"], get(spec, "tick0", 0)))
        is_usual = not (names or self.scale.is_log or spec.keys() & {"tickformat", "tickprefix", "ticksuffix"})
        if not is_usual or self.source.separators != ".,":  # matplotlib's own follows ticklabel_format.
            self.axis.set_major_formatter(_Numbers(self.source, spec, names))
        if self.ends[0] > self.ends[1]:
            self.axis.set_inverted(True)

    def set_look(self) -> None:
        source, spec, em = self.source, self.spec, self.source.page.text
        is_shown, sides = spec.get("visible", True), _SIDES[self.index]
        near, far = sides[::-1] if spec.get("side") == sides[1] else sides
        colour = parse_colour(spec["linecolor"]) if spec.get("linecolor") else source.ink
        width = source.line_width(_AXIS_WEIGHT * get(spec, "linewidth", 1))
        for side, is_drawn in ((near, True), (far, bool(spec.get("mirror")))):
            is_drawn = is_drawn and is_shown and spec.get("showline", True)
            self.ax.spines[side].set(visible=is_drawn, edgecolor=colour, linewidth=width, zorder=0.9)
        if near == sides[1]:
            self.axis.set_ticks_position(near)  # type: ignore[arg-type]
            self.axis.set_label_position(near)  # type: ignore[arg-type]
        font = text_style(source.style(spec.get("tickfont")))
        direction, has_ticks = spec.get("ticks", "outside"), is_shown and spec.get("ticks") != ""
        ticks: dict[str, Any] = {"color": colour, "width": width, "direction": "in" if direction == "inside" else "out"}
        self.axis.set_tick_params("minor", length=_MINOR_TICK * em * has_ticks, **ticks)
        self.axis.set_tick_params("major", length=_TICK * em * has_ticks, pad=0.26 * em, **ticks)
        self.axis.set_tick_params(
            "both", labelsize=font["fontsize"], labelcolor=font["color"], labelfontfamily=font["fontfamily"]
        )
        if isinstance(spec.get("tickangle"), int | float):
            self.axis.set_tick_params(labelrotation=-spec["tickangle"])
        if not (is_shown and spec.get("showticklabels", True)):
            self.axis.set_tick_params("both", **{f"label{near}": False})
        if is_shown and spec.get("showgrid", True):
            grid_width = source.line_width(_GRID_WEIGHT * get(spec, "gridwidth", 1))
            self.axis.grid(True, color=parse_colour(get(spec, "gridcolor", "#eee")), linewidth=grid_width)

    def set_title(self, length: float) -> None:
        """`length` is about how long the axis will be, in points."""
        em = self.source.page.text
        lines = self.source.title(self.spec) if self.spec.get("visible", True) else []
        lines = wrap(lines, max(length + 2 * em, 8 * em))
        self.axis.set_label_text(mathtext(lines), **text_style(self.source.style(), lines))
        self.axis.labelpad = 0.3 * em


class ShownScale(Scale):
    """A figure's axis with the limits and the scale that matplotlib shows now."""

    def __init__(self, axis: PlottedAxis) -> None:
        vars(self).update(vars(axis.scale))
        self.axis = axis

    def share(self, linear: Any) -> Array:
        return self.axis.shares(self.axis.values(linear))


def in_points(axes: Sequence[PlottedAxis], values: Array, size: Array) -> Array:
    """Values as points from the corner of axes of that size."""
    return np.column_stack([axis.shares(column) for axis, column in zip(axes, values.T, strict=True)]) * size
