"""What the figures of raw logs share: a panel for each channel, one over another, with a line for each specimen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from viz.figures import theme
from viz.figures.canvas import Canvas
from viz.figures.drawing.axis import heights_of, value_axis
from viz.figures.subject import INFERRED, Drawable, single
from viz.soil.arrays import Array
from viz.soil.tests import Tests

MOST_LABELS = 12


@dataclass(frozen=True)
class Channel:
    """A quantity, with its readings for each specimen that has them."""

    title: str
    unit: str
    readings: Sequence[Array | None]

    @property
    def is_blank(self) -> bool:
        return not any(values is not None and np.nan_to_num(values).any() for values in self.readings)


@dataclass(frozen=True)
class Specimen:
    """`rows` are the readings to draw, with `failure` among them. `label` stands on the line, and `name` in hover."""

    name: str
    label: str
    rows: Array
    failure: int


def tests_of(subject: Drawable, figure: str) -> Tests | None:
    """Tests are drawn as they are, since a log needs no fit."""
    return subject if isinstance(subject, Tests) else single(subject, None, figure).tests


def draw_logs(
    canvas: Canvas,
    tests: Tests,
    specimens: Sequence[Specimen],
    along: Channel,
    channels: Sequence[Channel],
    *,
    key: Sequence[str] = (),
) -> None:
    """Each channel against `along`, the first on top. A specimen with no readings of `along` is left out."""
    channels, colours = [each for each in channels if not each.is_blank], theme.SuctionColours(tests.suction)
    places = {i: values[specimens[i].rows] for i, values in enumerate(along.readings) if values is not None}
    x = value_axis(along.title, along.unit, list(places.values()), headroom=0.02)
    shades = [colours(at) if used else theme.LEFT_OUT for at, used in zip(tests.suction, tests.used, strict=True)]
    bottom = None
    for index, channel in reversed(list(enumerate(channels))):
        drawn = {
            i: np.column_stack([places[i], values[specimens[i].rows]])
            for i, values in enumerate(channel.readings)
            if values is not None and i in places
        }
        y = value_axis(
            channel.title,
            channel.unit,
            heights_of(drawn.values()),
            headroom=0.12 if index or not key else 0.22,
        )
        top = 1 - index / len(channels)
        gap_above = 0.04 if index else 0
        panel = canvas.panel(x, y, up=(max(top - 1 / len(channels), 0), top - gap_above), follows=bottom)
        bottom = bottom or panel
        if y.low < 0:
            panel.zero_line()
        for i, line in drawn.items():
            specimen, shade = specimens[i], shades[i]
            level = colours.levels[np.argmin(np.abs(colours.levels - tests.suction[i]))]
            # With the suction in each label too, the labels would crowd out the panels of a narrow figure.
            is_listed = tests.has_suction and tests.used[i] and not colours.is_scale
            legend = f"<i>ψ</i> = {canvas.stress(level)}" if is_listed else None
            panel.lines("paths", [line], shade, legend=legend, hover=[specimen.name], ids=[i])
        for i, line in drawn.items():
            specimen, shade = specimens[i], shades[i]
            failure = line[specimen.rows == specimen.failure]
            panel.markers("points", failure, shade, legend="Failure", hover=[specimen.name], ids=[i])
            if len(specimens) <= MOST_LABELS and (known := line[np.isfinite(line).all(axis=1)]).size:
                panel.label("paths", known[-1], specimen.label, colour=shade, along=known[:: len(known) // 40 + 1])
    panel.key([*key, INFERRED] if tests.is_suction_inferred else key, right=True)
    panel.colour_bar(colours)
    canvas.meta["aspect"] = 0.15 + 0.47 * len(channels)
    canvas.layout["margin"]["r"] = 190 if colours.is_scale else 100
