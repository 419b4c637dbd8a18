"""The suction axis of every figure of strength, and the rule that makes it logarithmic."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.figures.drawing.axis import DECADES, Axis, first_decade, spans_decades
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.subject import Subject
from viz.messages import Remedy


def suction_axis(
    canvas: BaseCanvas,
    subjects: Sequence[Subject],
    reach: float,
    log: bool | None = None,
    *,
    include: ArrayLike = (),
    symbol_only: bool = False,
) -> Axis:
    """An axis from zero to `reach`, which also holds any suctions to `include`.

    Unless `log` settles it, the axis is logarithmic where the tested suctions span decades, and it reaches far enough
    to show them. With no tests, those to `include` decide. A logarithmic axis is linear from zero to its first decade,
    so that saturated tests keep their place.
    """
    third = subjects[0].strength_kind.third_axis
    title = third.symbol if symbol_only else third.title
    if not third.starts_at_zero:
        if log:
            raise InputError(f"An axis of {third.name} is linear. Draw it so", Remedy(log=False), ".")
        return Axis(
            title, min(subject.start for subject in subjects), reach, third.unit, name=third.key.replace("_", "-")
        )
    tested = [subject.tests.suction for subject in subjects if subject.tests]
    suctions = np.concatenate(tested) if tested else np.ravel(include)
    near = float(np.concatenate([suctions, np.ravel(include)]).min(initial=0))
    least = float(suctions[suctions > 0].min(initial=reach))
    if log is None:
        # A schematic has no ticks to show such a scale.
        log = spans_decades(suctions) and reach >= DECADES * least and near == 0 and not canvas.is_schematic
    if not log:
        return Axis(title, near, reach)
    if near < 0:
        raise InputError("A logarithmic axis cannot hold negative suctions. Draw a linear one", Remedy(log=False), ".")
    first = first_decade(min(least, reach / DECADES) * canvas.per_kpa) / canvas.per_kpa
    return Axis(title, 0, reach, log=True, linear_below=first)
