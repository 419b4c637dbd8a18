"""The model that a fit starts from, and which of its parameters are free."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from viz.soil.by_wetness import model_against
from viz.soil.models import model_class
from viz.soil.parameters import series_place
from viz.soil.retention import RetentionCurve
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests, group_levels


def outline_model(
    tests: Tests, model: Any, hold: Mapping[str, Any], curve: RetentionCurve | None
) -> tuple[StrengthModel, list[str]]:
    """The model laid out for these tests, with held or typical values, and the names of its free parameters."""
    kind = model_against(tests.against, model_class(model, hold))
    kind.check_names(hold)
    fields = kind.field_names()
    given = (
        kind.supplied(curve)
        | {name: value for name, value in tests.strength_kind.held.items() if name in fields}
        | dict(hold)
    )
    given = {name: value for name, value in given.items() if value is not None}
    levels, index = group_levels(tests.suction)
    counts = np.bincount(index)
    given = kind.held_by_name(levels, counts, given)
    whole = {name: value for name, value in given.items() if name in fields}
    start = kind(**kind.outline(levels, counts, whole))
    start = start.with_values({name: value for name, value in given.items() if name not in fields})
    return start, [
        name for name in start.specs if name not in given and (name in fields or series_place(name)[0] not in given)
    ]
