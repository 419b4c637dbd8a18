"""A set as it would read if one slip in filling in its file were undone. These explain a result and never mend it."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.lab.records.ags.batches import EFFECTIVE, UNDRAINED
from viz.lab.records.ags.headings import STRESSES
from viz.lab.records.ags.stages import Row, Stage, UnusableError, keywords_of, stage_of
from viz.lab.records.ags.values import is_filled
from viz.soil.tests import Tests

Undo = Callable[[Row], Stage]


def _exchanged(first: str, second: str, row: Row) -> Stage:
    return stage_of(replace(row, instead={first: second, second: first}))


def _read_as(stresses: str, row: Row) -> Stage:
    return stage_of(replace(row, reading=replace(row.reading, stresses=stresses)))


def _water_is_major_stress(row: Row) -> Stage:
    deviator = stage_of(row).strength
    return Stage(row.need("PWPF") - max(deviator, 0), deviator)


def _water_is_minor_stress(row: Row) -> Stage:
    deviator = stage_of(row).strength
    return Stage(row.need("PWPF") - min(deviator, 0), deviator)


def _water_is_excess(row: Row) -> Stage:
    start, rise = row.get("PWPI") or row.need("BACK"), row.need("PWPF")
    return Stage(row.need("CELL") - start - rise, stage_of(row).strength, start + rise, rise)


def _deviator_is_axial_stress(effective: bool, row: Row) -> Stage:
    stage = stage_of(row)
    deviator = row.need("DEVF") - (stage.confining if effective else row.need("CELL"))
    if deviator * stage.strength <= 0:
        raise UnusableError("the loading would be reversed")
    return stage._replace(strength=deviator)


def _deviator_is_half(row: Row) -> Stage:
    stage = stage_of(row)
    return stage._replace(strength=math.copysign(2 * row.need("DEVF"), stage.strength))


def _candidates(rows: Sequence[Row]) -> Iterator[tuple[str, Undo]]:
    heading, kind = rows[0].heading, rows[0].kind
    filled = [suffix for suffix in STRESSES if any(is_filled(row.record, suffix) for row in rows)]
    for first, second in itertools.combinations(filled, 2):
        yield f"{heading(first)} and {heading(second)} were exchanged", functools.partial(_exchanged, first, second)
    if kind == EFFECTIVE:
        yield f"{heading('PWPF')} holds σ1′", _water_is_major_stress
        yield f"{heading('PWPF')} holds σ3′", _water_is_minor_stress
        yield f"{heading('PWPF')} holds only the rise in pore pressure", _water_is_excess
        yield f"{heading('CELL')} holds σ3′ at failure", functools.partial(_read_as, "net")
        yield f"{heading('CELL')} holds σ3′ before shearing", functools.partial(_read_as, "consolidation")
        yield f"{heading('DEVF')} holds σ1′", functools.partial(_deviator_is_axial_stress, True)
    if kind in (EFFECTIVE, UNDRAINED):
        yield f"{heading('DEVF')} holds σ1", functools.partial(_deviator_is_axial_stress, False)
        yield f"{heading('DEVF')} holds half the deviator stress", _deviator_is_half


def slips_of(rows: Sequence[Row], keywords: dict[str, Any]) -> Iterator[tuple[str, Tests]]:
    """`rows` are those of the set's tests, in order, and `keywords` are all of its keywords but the stresses."""
    as_read = np.array([stage_of(replace(row, notes=[]))[:2] for row in rows])
    for description, undo in _candidates(rows):
        try:
            stages = [undo(replace(row, notes=[])) for row in rows]
            tests = Tests(**keywords, **keywords_of(rows[0].kind, stages))
        except (UnusableError, InputError):
            continue
        if not np.allclose([stage[:2] for stage in stages], as_read):
            yield description, tests
