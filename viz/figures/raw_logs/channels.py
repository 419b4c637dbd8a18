"""What the figures of raw logs share: a row of panels for each channel that moves, with a line for each specimen."""

import dataclasses
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.canvas import Axis, Canvas, Panel
from viz.figures.drawing import pooled
from viz.figures.drawing.axis import value_axis
from viz.figures.raw_logs.arrangement import Arrangement, arrange, with_room
from viz.figures.raw_logs.logs import Log
from viz.figures.subject import INFERRED
from viz.soil.arrays import Array
from viz.style.meta import trace_meta

# Shares of the figure between one panel and the next.
_GAP = 0.04
_FEW_LINES = 6
# The first row is this many times as high as each of the others.
_FIRST_ROW = 1.3
# On paper a row is at least this many times as high as the type, so that its title fits beside it.
_LEAST_ROW = 9.5


@dataclass(frozen=True)
class Channel:
    """A quantity, and how to `read` it from a record that may lack it. It is hidden by its `layer`.

    It moves if it changes by more than `noise` in some test. One that is not `from_zero` fills its axis.
    """

    title: str
    unit: str
    read: Callable[[Any], Array | None]
    layer: str = ""
    noise: float = 0.0
    from_zero: bool = True
    short_title: str = ""

    def values(self, log: Log) -> Array:
        """Every reading, of a log that is known to have them."""
        values = self.read(log.record)
        assert values is not None
        return values

    def readings(self, log: Log) -> Array | None:
        values = self.read(log.record)
        return None if values is None else values[log.rows]

    def moves(self, logs: Sequence[Log]) -> bool:
        every = (values[np.isfinite(values)] for log in logs if (values := self.readings(log)) is not None)
        return any(values.size and np.ptp(values) > self.noise for values in every)

    def axis(self, logs: Sequence[Log], headroom: float) -> Axis:
        values = [each for log in logs if (each := self.readings(log)) is not None]
        if self.from_zero:
            return value_axis(self.title, self.unit, values, headroom=headroom)
        low, high = np.nanmin(np.concatenate(values)), np.nanmax(np.concatenate(values))
        return Axis(self.title, low - 0.1 * (high - low), high + headroom * (high - low), self.unit)


def _percent(fractions: Array | None) -> Array | None:
    return None if fractions is None else 100 * fractions


_VOID_RATIO = Channel("Void ratio, <i>e</i>", "", lambda record: record.void_ratio, "void-ratio", 0.002, False)
_SUCTION = Channel("Matric suction, <i>ψ</i>", "kPa", lambda record: record.suction, "suction")
_WETNESS = [
    Channel(
        "Degree of saturation, <i>S</i>", "%", lambda record: _percent(record.saturation), "saturation", 0.5, False
    ),
    Channel("Water content, <i>w</i>", "%", lambda record: _percent(record.water_content), "water-content", 0.1, False),
]


def _shown(canvas: Canvas, logs: Sequence[Log], channels: Sequence[Channel], has_drift: bool) -> list[Channel]:
    """The first of the `channels`, and then those that move. Void ratio would only repeat the change of volume."""
    first, *others = channels

    def moving(candidates: Sequence[Channel]) -> list[Channel]:
        return [each for each in candidates if each.moves(logs) and canvas.shows(each.layer)]

    shown = moving(others)
    if not any(each.layer == "volume-change" for each in shown):
        shown += moving([_VOID_RATIO])
    return [first, *shown, *moving([_SUCTION] * has_drift + _WETNESS)]


def _next_stages(logs: Sequence[Log], along: Channel) -> list[int]:
    """The logs that start from about where the one before ended, as the stages of one specimen do."""
    places = [np.abs(np.nan_to_num(along.values(log)[log.rows])) for log in logs]
    return [i for i, (before, after) in enumerate(itertools.pairwise(places), 1) if after[0] > 0.5 * before[-1] > 0]


def _spans(weights: Sequence[float]) -> list[tuple[float, float]]:
    """Shares of the figure, from its start, with a gap between each and the next."""
    edges = np.cumsum([0, *weights]) / sum(weights) * (1 + _GAP)
    return [(float(start), min(float(end) - _GAP, 1.0)) for start, end in itertools.pairwise(edges)]


def _draw_panel(
    panel: Panel, logs: Sequence[Log], members: Sequence[int], look: Arrangement, axes: Sequence[Channel], side: str
) -> None:
    """The lines of one column's `members`, with their labels on any `side` of their ends, or above failure."""

    def points(log: Log, rows: Any) -> Array:
        return np.column_stack([channel.values(log)[rows] for channel in axes])

    members = [i for i in members if axes[1].read(logs[i].record) is not None]
    members.sort(key=lambda i: (logs[i].suction, logs[i].confinement))
    shades = {i: look.colours[i] if logs[i].is_used else theme.LEFT_OUT for i in members}
    lines = {i: points(logs[i], np.union1d(logs[i].rows, list(logs[i].failures.values()))) for i in members}
    if panel.y.low < 0 < panel.y.high:
        panel.zero_line()
    for i, line in lines.items():
        log = logs[i]
        legend = look.legends[i] if log.is_used else None
        panel.lines("paths", [line], shades[i], legend=legend, hover=[log.name], ids=[log.index])
    named, markers = set(), _failure_looks(logs)
    for i, line in lines.items():
        log, text = logs[i], look.labels[i]
        for name, row in log.failures.items():
            panel.markers("points", points(log, [row]), shades[i], hover=[log.name], ids=[log.index], **markers[name])
        known = line[np.isfinite(line).all(axis=1)]
        if side and text and known.size and (text, shades[i]) not in named:  # Repeats of a test share its label.
            named.add((text, shades[i]))
            at = points(log, list(log.failures.values()))[0] if side == "above" else known[-1]
            panel.label("paths", at, text, side, shades[i], along=known[:: len(known) // 40 + 1])
            if look.are_labels_spare:
                panel.canvas.meta.setdefault("spare", []).append(panel.canvas.layout["annotations"][-1]["name"])


def _failure_looks(logs: Sequence[Log]) -> dict[str, dict[str, Any]]:
    """The marker of each kind of failure. The first is filled, and that is the peak if there is one."""
    names = sorted(dict.fromkeys(name for log in logs for name in log.failures), key=lambda name: name != "Peak")
    return {
        name: {"size": 7, "hollow": number % 2 == 1, "symbol": theme.pick(theme.SYMBOLS, number // 2)}
        for number, name in enumerate(names)
    }


def draw_logs(
    canvas: Canvas, logs: Sequence[Log], along: Channel, channels: Sequence[Channel], *, panels: bool | None
) -> None:
    """Each channel against `along`, the first on top. A log with no readings of `along` is left out."""
    logs = with_room(canvas, [log for log in logs if along.read(log.record) is not None])
    has_drift = any(geometry.suction_moves(log.record) for log in logs)
    channels = _shown(canvas, logs, channels, has_drift)
    next_stages = _next_stages(logs, along)
    look = arrange(canvas, logs, next_stages, has_drift=has_drift, panels=panels)
    key = [*look.key, *[INFERRED] * any(log.tests.is_suction_inferred for log in logs)]
    is_grid = len(look.columns) > 1
    x = along.axis(logs, 0.02)
    if len(look.columns) > 2:
        x = dataclasses.replace(x, title=along.short_title, name=theme.axis_name(x.title))
    ys = [each.axis(logs, 0.12 if row or not (key or is_grid) else 0.2) for row, each in enumerate(channels)]
    ups = _spans([1] * (len(channels) - 1) + [_FIRST_ROW])
    for number, (column, across) in enumerate(zip(look.columns, _spans([1] * len(look.columns)), strict=True)):
        bottom = None
        for channel, y, up in zip(channels[::-1], ys[::-1], ups, strict=True):
            panel = canvas.panel(x, y, across=across, up=up, follows=bottom)
            bottom = bottom or panel
            if number:  # A row has one scale, which its first panel gives.
                canvas.layout[f"yaxis{panel.number}"] |= {"showticklabels": False, "title": {"text": ""}}
            side = "above" if next_stages else "above left" if is_grid else "right"
            # Colour carries the names down to the other rows.
            if channel is not channels[0] and (is_grid or len(logs) > _FEW_LINES):
                side = ""
            _draw_panel(panel, logs, column.members, look, (along, channel), side)
            if not any(trace["xaxis"] == f"x{panel.number}" for trace in canvas.data):
                panel.zero_line()  # A panel with no trace would not be drawn at all.
        panel.heading(column.heading)
    for name, marker in _failure_looks(logs).items():
        panel.legend_marker("points", name, theme.INK, is_last=True, **marker)
    if not all(log.is_used for log in logs):
        pooled.list_left_out(panel, "points")
    for trace in canvas.data:  # Dashes tell the lines apart in black and white, so one marker can mean failure.
        if trace["mode"] == "markers":
            trace_meta(trace)["own_symbol"] = True
    panel.key(key, right=True)
    if look.scale:
        panel.colour_bar(look.scale)
    canvas.meta["aspect"] = (0.15 + 0.47 * len(channels)) / len(look.columns) ** 0.5
    canvas.meta["least_height"] = _LEAST_ROW / (ups[0][1] - ups[0][0])
    canvas.layout["margin"]["r"] = 190 if look.scale and look.scale.is_scale else 30 if is_grid else 100
