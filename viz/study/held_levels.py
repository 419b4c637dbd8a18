"""A value that is held for one level stays with that level, when other levels come or go."""

import re

import numpy as np

from viz.lab.sets import BadSet
from viz.soil.arrays import Array
from viz.soil.parameters import series_place
from viz.soil.per_level import PerLevel
from viz.soil.tests import LEVEL_TOLERANCE, Tests, group_levels
from viz.study.choice import Choice
from viz.study.contents import Contents

# While its level has no test in use, a held value is asleep under a name such as "phi at 50".
_WAITING = re.compile(r"(cohesion|phi) at (\S+)")


def _levels(soil: Tests | BadSet | None) -> Array:
    if not isinstance(soil, Tests) or not soil.used.any():
        return np.zeros(0)
    return np.unique(np.maximum(group_levels(soil.suction[soil.used])[0], 0))


def _renumbered(choice: Choice, before: Array, after: Array) -> Choice:
    """The names of a per-level model's values count its levels from 1."""
    held, asleep, by_level = {}, {}, {}
    for name, value in choice.asleep.values.items():
        if waiting := _WAITING.fullmatch(name):
            by_level[waiting[1], float(waiting[2])] = value
        else:
            asleep[name] = value
    for name, value in choice.held.items():
        stem, place = series_place(name)
        if stem in ("cohesion", "phi") and 0 < place <= len(before):
            by_level[stem, float(before[place - 1])] = value
        else:
            held[name] = value
    for (stem, level), value in by_level.items():
        places = np.flatnonzero(np.isclose(after, level, rtol=LEVEL_TOLERANCE))
        if places.size:
            held[f"{stem}_{places[0] + 1}"] = value
        else:
            asleep[f"{stem} at {level:g}"] = value
    return choice.replace(held=held).with_asleep(values=asleep)


def with_holds_at_their_levels(before: Contents, after: Contents) -> Contents:
    changed = {}
    for identity, choice in after.choices.items():
        if not (choice.held or choice.asleep.values) or "suctions" in choice.held:
            continue
        old, new = before.items.get(identity), after.items.get(identity)
        if not (isinstance(old, Tests) and isinstance(new, Tests)) or old.strength_kind != new.strength_kind:
            continue
        if choice.taken_by(new).model == PerLevel.name and not np.array_equal(_levels(old), _levels(new)):
            changed[identity] = _renumbered(choice, _levels(old), _levels(new))
    return after.replace(choices=after.choices | changed) if changed else after
