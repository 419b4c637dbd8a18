"""Each sample's strength against its depth."""

import contextlib
from collections.abc import Collection, Sequence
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
from viz.soil.names import listed
from viz.soil.strength import REFERENCE_STRESS, StrengthModel
from viz.soil.tests import Tests

_LONGEST_NAME = 32
_COLOURS = (*theme.LEVELS, *theme.SERIES[1:5])


def _own_models(found: list[Subject], canvas: Canvas) -> list[tuple[Tests, StrengthModel]]:
    """Each sample that has a depth, once, with its own mean fit. A set comes before a pool that holds it."""
    models: dict[str, tuple[Tests, StrengthModel | None]] = {}
    for subject in sorted(found, key=lambda each: bool(each.tests and each.tests.members)):
        for sample in subject.tests.by_sample() if subject.tests else ():
            if sample.origin.depth is not None and sample.name not in models:
                models[sample.name] = sample, None
                with contextlib.suppress(InputError):
                    models[sample.name] = sample, (subject.fit.of_sample(sample) if subject.fit else fit(sample)).model
    if unfitted := [name for name, (_, model) in models.items() if model is None]:
        canvas.note(f"These samples give no envelope alone, and are not drawn: {listed(unfitted, 8)}.")
    return [(sample, model) for sample, model in models.values() if model]


def _key(found: list[Subject], models: Sequence[StrengthModel], canvas: Canvas) -> list[str]:
    """What a reader could not tell from the points: that they are not design values, and what shaped their fits."""
    fits = [subject.fit for subject in found if subject.fit]
    lines = []
    if any(own.mean or own.is_typed for own in fits):
        lines.append("Each sample's own mean fit")
        canvas.note("The figure shows each sample's own mean fit, and no characteristic or typed values.")
    for own in (mean for each in fits if not (mean := each.mean or each).is_typed):
        specs = own.tests.strength_kind.specs(own.model)
        held = {name: value for name, value in own.hold.items() if name in specs and value is not None}
        lines += [f"{canvas.parameter(specs[name], value)}, held" for name, value in held.items()]
    if any(not model.is_straight for model in models):
        lines.append(f"{theme.PHI}: secant at {canvas.stress(REFERENCE_STRESS)}")
    return list(dict.fromkeys(lines))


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
    takes="nothing",
)
def depth_profile(
    subject: Drawable, *, hide: Collection[str] = (), unit: str = "kPa", title: str | None = None, **style: Any
) -> Spec:
    """c′ and φ′, or c_u, of each sample of a pool or of several sets, by stratum and borehole."""
    canvas, found = Canvas(unit, hide, title), subjects(subject)
    fitted = _own_models(found, canvas)
    samples = [(own, own.strength_kind.named({"cohesion": model.cohesion, "phi": model.phi})) for own, model in fitted]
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
        if not column:
            panel.key(_key(found, [model for _, model in fitted], canvas))
    for number, stratum in enumerate(strata):
        panel.lines(
            "points", [np.full((2, 2), np.nan)], theme.pick(_COLOURS, number), width=6, legend=theme.as_text(stratum)
        )
    for number, hole in enumerate(holes):
        markers.list_marker(panel, "points", number, theme.as_text(hole or "No borehole"), theme.INK)
    canvas.meta["aspect"] = 0.7
    return canvas.spec()
