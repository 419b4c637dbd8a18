"""Each sample's strength against its depth."""

import contextlib
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Axis, Canvas, Spec
from viz.figures.drawing import markers
from viz.figures.drawing.axis import value_axis
from viz.figures.registry import figure
from viz.figures.subject import Drawable, Subject, subjects
from viz.fitting.strength import fit
from viz.rounding import round_up
from viz.soil.tests import Tests

_LONGEST_NAME = 32
_COLOURS = (*theme.LEVELS, *theme.SERIES[1:5])


def _samples(found: list[Subject]) -> Iterator[tuple[Tests, dict[str, float]]]:
    """Each sample that has a depth, once, with its own strength under its own names."""
    seen = set()
    for subject in found:
        for sample in subject.tests.by_sample() if subject.tests else ():
            if sample.origin.depth is not None and sample.name not in seen:
                seen.add(sample.name)
                with contextlib.suppress(InputError):
                    own = subject.model if sample is subject.tests else fit(sample).model
                    yield sample, sample.strength_kind.named({"cohesion": own.cohesion, "phi": own.phi})


def _stratum(sample: Tests) -> str:
    name = sample.origin.stratum_name or "No stratum"
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _suits(subject: Subject) -> bool:
    return bool(subject.tests and any(sample.origin.depth is not None for sample in subject.tests.members))


@figure(
    "depth",
    "Strength and depth",
    "Each sample's own strength against its depth. Colour is its stratum, and the marker its borehole.",
    _suits,
    overlays=True,
    of_every_set=True,
)
def depth_profile(
    subject: Drawable, *, hide: Collection[str] = (), unit: str = "kPa", title: str | None = None, **style: Any
) -> Spec:
    """c′ and φ′, or c_u, of each sample of a pool or of several sets, by stratum and borehole."""
    canvas, samples = Canvas(unit, hide, title), list(_samples(subjects(subject)))
    if not samples:
        raise InputError("These sets have no depths. They come from the SAMP_TOP field of an AGS file.")
    titles = {"cohesion": ("<i>c</i>′", "kPa"), "phi": (theme.PHI, "°"), "c_u": (theme.UNDRAINED_STRENGTH, "kPa")}
    names = [name for name in titles if any(name in values for _, values in samples)]
    strata = list(dict.fromkeys(_stratum(sample) for sample, _ in samples))
    holes = sorted({sample.origin.hole for sample, _ in samples})
    if len(holes) > markers.COUNT or len(strata) > len(_COLOURS):
        canvas.note("There are more boreholes or strata than markers or colours, so some repeat. Choose fewer sets.")
    deepest = round_up(1.05 * max(sample.origin.depth or 0 for sample, _ in samples) or 1)
    for column, name in enumerate(names):
        own = [(sample, values[name]) for sample, values in samples if name in values]
        x = value_axis(*titles[name], [np.array([value for _, value in own])], headroom=0.08)
        y = Axis("" if column else "Depth", deepest, 0, "m", name="depth")
        panel = canvas.panel(x, y, across=((column + 0.12 * bool(column)) / len(names), (column + 1) / len(names)))
        for number, hole in enumerate(holes):
            here = [(sample, value) for sample, value in own if sample.origin.hole == hole]
            points = [(value, sample.origin.depth) for sample, value in here]
            colours = [
                theme.pick(_COLOURS, strata.index(_stratum(s))) if s.used.any() else theme.LEFT_OUT for s, _ in here
            ]
            hover = [f"<b>{theme.as_text(sample.name)}</b><br>{value:.3g} {titles[name][1]}" for sample, value in here]
            markers.draw_marker(panel, "points", number, points, colours, hover=hover)  # type: ignore[arg-type]
    for number, stratum in enumerate(strata):
        panel.lines(
            "points", [np.full((2, 2), np.nan)], theme.pick(_COLOURS, number), width=6, legend=theme.as_text(stratum)
        )
    for number, hole in enumerate(holes):
        markers.list_marker(panel, "points", number, theme.as_text(hole or "No borehole"), theme.INK)
    canvas.meta["aspect"] = 0.7
    return canvas.spec()
