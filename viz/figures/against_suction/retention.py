"""Retention curves with their measurements."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.figures import theme
from viz.figures.against_suction import charts
from viz.figures.canvas import Axis, Canvas, Panel, Spec
from viz.figures.registry import figure
from viz.figures.subject import one_stress, retention_of, subjects
from viz.fitting.retention import RetentionFit, fit_retention
from viz.soil.arrays import MAX_SUCTION, Array
from viz.soil.retention import GIVE_A_CURVE, RetentionCurve, RetentionData

Retention = RetentionFit | RetentionCurve
# As a share of the axis. A thinner band would lie under its line, and stand only in the legend.
_THINNEST_BAND = 0.008


def as_retention(item: Any) -> Retention:
    item = fit_retention(item) if isinstance(item, RetentionData) else item
    found = item if isinstance(item, Retention) else retention_of(subjects(item)[0])
    if found is None:
        raise InputError("There is no retention curve to draw. Add one", GIVE_A_CURVE, ".")
    return found


def _curve(item: Retention) -> RetentionCurve:
    return item.curve if isinstance(item, RetentionFit) else item


def _measured(items: Sequence[Retention]) -> list[RetentionData]:
    """Every set of points, of both branches."""
    own = [item.data for item in items if isinstance(item, RetentionFit)]
    return own + [data.other_branch for data in own if data.other_branch]


def water_axis(items: Sequence[Retention]) -> Axis:
    wettest = [_curve(item).water_content(0) for item in items]
    measured = _measured(items)
    is_saturation = all(data.is_saturation for data in measured) and (bool(measured) or all(w == 1 for w in wettest))
    title = "Degree of saturation, <i>S</i>" if is_saturation else "Water content, <i>θ</i>"
    if measured and all(data.basis == "gravimetric" for data in measured):
        title = "Water content, <i>w</i>"
    return Axis(title, 0, 1.08 * max([*wettest, *(data.water.max() for data in measured)]), "")


def _branch_label(label: str | None, data: RetentionData, remark: str = "") -> str:
    return (f"{label}, {data.branch}" if label else str(data.branch).capitalize()) + remark


def _draw_points(panel: Panel, data: RetentionData, colour: str, symbol: str, legend: str | None) -> None:
    x, points = panel.x, np.column_stack([data.suction, data.water])
    points = points[(data.suction >= x.low) & (data.suction <= x.high)]
    branch = f", {data.branch}" if data.branch else ""
    hover = [f"{water:g} at {panel.canvas.stress(at)}{branch}" for at, water in points]
    panel.markers("points", points, colour, symbol=symbol, hover=hover, legend=legend)


def _draw_other_branch(
    panel: Panel, item: RetentionFit, suction: Array, colour: str, index: int, label: str | None
) -> None:
    """The branch that is not in use has a thin line and open points."""
    data = item.data.other_branch
    assert data is not None
    legend = _branch_label(label, data)
    if other := item.other_branch:
        suction = np.union1d(suction, [kink for kink in other.curve.kinks if suction[0] < kink < suction[-1]])
        line = np.column_stack([suction, other.curve.water_content(suction)])
        panel.lines("envelopes", [line], colour, width=1.3, dash="dash", legend=legend, readout=True)
    _draw_points(panel, data, colour, f"{theme.pick(theme.SYMBOLS, index)}-open", legend)


def draw_retention(panel: Panel, items: Sequence[Retention], labels: Sequence[str | None]) -> None:
    x = panel.x
    for index, (item, label) in enumerate(zip(items, labels, strict=True)):
        curve, colour = _curve(item), panel.canvas.series_colour(index, len(items))
        even = x.spaced(300)
        suction = np.union1d(even, [kink for kink in curve.kinks if x.low < kink < x.high])
        band = item.band(suction) if isinstance(item, RetentionFit) else None
        if band and (band[1] - band[0]).max() > _THINNEST_BAND * panel.y.high:
            panel.band(suction, band)
        if isinstance(item, RetentionFit) and item.data.other_branch:
            _draw_other_branch(panel, item, suction, colour if len(items) > 1 else theme.MUTED, index, label)
            label = _branch_label(label, item.data, " (in use)")
        line = np.column_stack([suction, curve.water_content(suction)])
        panel.lines(
            "envelopes", [line], colour, width=2, dash=theme.pick(theme.DASHES, index), legend=label, readout=True
        )
        if isinstance(item, RetentionFit):
            symbol = theme.pick(theme.SYMBOLS, index)
            if item.data.other_branch is None:
                symbol += "-open"
            _draw_points(panel, item.data, colour, symbol, label if item.data.other_branch else None)


@figure(
    "swcc",
    "Retention curve",
    "Soil-water retention curve, with its air-entry value.",
    lambda subject: retention_of(subject) is not None,
    of_retention=True,
    overlays=True,
)
def retention_curve(
    subject: Any,
    *,
    log: bool = True,
    max_suction: float | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """A retention fit, curve or data, or a strength fit that stands on one; or a list or dict of these."""
    canvas = Canvas(unit, hide, title)
    if isinstance(subject, Mapping):
        given = list(subject.values())
    elif isinstance(subject, list | tuple):
        given = list(subject)
    else:
        given = [subject]
    items = [as_retention(item) for item in given]
    names = [
        f"{item.data.name}, {item.curve.title}" if isinstance(item, RetentionFit) else item.title for item in items
    ]
    labels = [theme.as_text(name) for name in (subject if isinstance(subject, Mapping) else names)]
    entries = np.array([_curve(item).air_entry_value for item in items])
    measured = np.concatenate([entries, *(data.suction for data in _measured(items))])
    if log and (measured <= 0).any():
        canvas.note("Points at zero suction lie off the logarithmic axis.")
    if max_suction is not None:
        high = one_stress(max_suction, "max_suction", positive=True)
    elif len(measured) > len(entries):  # A little past the last point.
        high = min((1.5 if log else 1.05) * measured.max(), MAX_SUCTION)
    else:  # With no points, well past the air entry.
        high = min((1000 if log else 10) * entries.max(), MAX_SUCTION)
    low = 10.0 ** np.floor(np.log10(min(measured[measured > 0].min() / 1.1, entries.min() / 10, high / 100)))
    panel = canvas.panel(Axis(theme.SUCTION, low if log else 0, high, log=log), water_axis(items))
    draw_retention(panel, items, labels if len(items) > 1 else [None])
    if len(items) == 1:
        _describe(panel, items[0], entries[0])
    return canvas.spec()


def _describe(panel: Panel, item: Retention, air_entry: float) -> None:
    canvas, curve = panel.canvas, _curve(item)
    data = item.data if isinstance(item, RetentionFit) else None
    key = [f"{curve.title}, {data.branch}" if data and data.branch else curve.title]
    key += [canvas.parameter(curve.specs[name], value) for name, value in curve.values.items()]
    entry = f"Air entry, {canvas.stress(air_entry)}"
    if data and data.other_branch:  # A mark would cross the other branch, and might be taken for its value.
        key.append(entry)
    else:
        charts.mark_suction(panel, (air_entry, curve.water_content(air_entry)), entry)
    panel.key(key, right=True)
