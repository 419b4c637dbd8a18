"""Readings that stand far from those on both sides, as a logger's fault does and no soil."""

import dataclasses
import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from viz.errors import InputError
from viz.lab.notes import misreading, row_ranges
from viz.lab.records.curves import Curve, rows_of, travel_of
from viz.lab.records.record import Record, Specimen
from viz.lab.records.stresses import Stresses
from viz.messages import Message, Remedy
from viz.soil.arrays import Array

# A spike jumps out and back by this many of the usual steps around it, and by this share of the stress.
# A brittle peak is reached by usual steps, so it is none.
_STEPS, _SHARE = 6, 0.05
_NEARBY, _WIDEST, _FEWEST_READINGS = 5, 3, 6
# In kPa. A smaller jump of a pressure that is near zero is a transducer's last digit.
_LEAST_PRESSURE = 2.0


def spikes(values: Array, least: float = 0.0, *, with_dropouts: bool = True) -> Array:
    """Which readings are spikes. At an end of the log only a jump away from zero is one, since a load may drop."""
    count = len(values)
    is_spike = np.zeros(count, bool)
    if count < _FEWEST_READINGS:
        return is_spike
    steps = np.abs(np.diff(values))
    floor = max(_STEPS * np.median(steps), _SHARE * np.percentile(np.abs(values), 75), least)
    jumps = np.flatnonzero(steps > floor).tolist()
    edges = {-1, *jumps, count - 1}
    for before in edges:
        for last in (before + width for width in range(1, _WIDEST + 1) if before + width in edges):
            own = values[before + 1 : last + 1]
            beside = values[[at for at in (before, last + 1) if 0 <= at < count]]
            if len(beside) == 1 and (len(own) > 1 or abs(own[0]) < abs(beside[0])):
                continue
            sides = (steps[max(before - _NEARBY, 0) : max(before, 0)], steps[last + 1 : last + 1 + _NEARBY])
            usual = max(np.median(side) for side in sides if len(side))
            if max(own.min() - beside.max(), beside.min() - own.max()) > max(_STEPS * usual, floor):
                is_spike[before + 1 : last + 1] = True
    return is_spike | _dropouts(values, jumps) if with_dropouts else is_spike


def _dropouts(values: Array, jumps: list[int]) -> Array:
    """Longer runs that step out and come back, each in one reading, and take up the curve where it was left."""
    is_out, steps = np.zeros(len(values), bool), np.diff(values)
    for before, last in itertools.pairwise(jumps):
        if last - before <= _WIDEST or before == 0 or is_out[before] or steps[before] * steps[last] > 0:
            continue
        sides = (steps[max(before - _NEARBY, 0) : before], steps[last + 1 : last + 1 + _NEARBY])
        usual = max(np.median(np.abs(side)) for side in sides if len(side))
        smaller, larger = sorted(np.abs(steps[[before, last]]))
        run = values[before + 1 : last + 1]
        # A load that comes on and goes off again is a test.
        is_loading = not values[: before + 1].any() and not values[last + 1 :].any()
        is_abrupt = smaller > _STEPS * usual and (smaller > larger / 2 or np.ptp(run) == 0)
        is_out[before + 1 : last + 1] = is_abrupt and np.ptp(run) < smaller / 2 and not is_loading
    return is_out


def _readings(curve: Curve, count: int) -> tuple[Array, list[int]]:
    """The travel of the `count` readings, and the one at failure, or the two that the failure lies between."""
    travel, at = travel_of(curve), curve.failure
    if len(travel) == count:
        return travel, [at]
    ends = {at - 1: travel[at + 1], at: travel[at - 1]}
    return np.delete(travel, at), [row for row, other in ends.items() if not math.isclose(other, travel[at])]


def _sound_failure(travel: Array, is_spike: Array, wanted: float) -> float:
    """The travel of the sound reading nearest to `wanted`, rounded so that it takes no share of a spike."""
    at = int(np.argmin(np.where(is_spike, np.inf, np.abs(travel - wanted))))
    rounding = math.ceil if at and is_spike[at - 1] and at < len(travel) - 1 else math.floor
    return rounding(round(1000 * travel[at], 6)) / 1000


def _dropouts_in(values: Array, is_spike: Array) -> bool:
    """Whether more readings are lost than a spike takes, and all fall short of the largest sound one."""
    return bool(is_spike.sum() > _WIDEST and np.abs(values[is_spike]).max() < np.abs(values[~is_spike]).max())


def failure_rows(record: Record, specimen: Specimen, curve: Curve) -> Array:
    """The numbers of the rows that the failure rests on."""
    rows = rows_of(record, specimen)
    return record.table.rows[rows[_readings(curve, len(rows))[1]]]


def spike_notes(
    record: Record, stresses: Stresses, specimen: Specimen, curve: Curve, remake: Callable[[Specimen], Curve]
) -> Iterator[Message]:
    """A misreading where the failure rests on a spike. `remake` gives the curve of other rows."""
    rows = rows_of(record, specimen)
    measured = "deviator stress" if stresses.is_triaxial else "shear stress"
    channels = {
        measured: stresses.measured,
        "pore pressure": stresses.pore_pressure,
        "suction": stresses.suction,
        "confining stress" if stresses.is_triaxial else "normal stress": stresses.confining,
    }
    least = max(_LEAST_PRESSURE, _SHARE * float(np.median(np.abs(stresses.confining[rows]))))
    logged = {what: values[rows] for what, values in channels.items() if values is not None}
    marks = {what: spikes(values, 0 if what == measured else least) for what, values in logged.items()}
    travel, at_failure = _readings(curve, len(rows))
    name, numbers = record.name_of(specimen), record.table.rows[rows]
    faults = [(what, at) for what in marks for at in at_failure if marks[what][at]]
    if not faults:
        if marks[measured].any():
            where = row_ranges(numbers[marks[measured]].tolist())
            is_near = any(marks[measured][max(at - 1, 0) : at + 2].any() for at in at_failure)
            if is_near and _dropouts_in(logged[measured], marks[measured]):
                yield misreading(f"The {measured} of {name} drops out in {where}, which may hide its peak.")
                return
            yield Message(f"The {measured} of {name} has a spike in {where}, away from its failure.", kind="warning")
        return
    what, at = faults[0]
    is_spike = np.any(list(marks.values()), axis=0)
    nearest = np.argmin(np.where(marks[what], np.inf, np.abs(np.arange(len(rows)) - at)))
    runs = np.cumsum(~marks[what])
    run = numbers[marks[what] & (runs == runs[at])].tolist()
    extent = f"The fault runs through {row_ranges(run)}. " if len(run) > _WIDEST else ""
    opening = (
        f"{name} fails at a spike: in row {numbers[at]} its {what} is {logged[what][at]:.4g} kPa, beside "
        f"{logged[what][nearest]:.4g} kPa in row {numbers[nearest]}. {extent}"
        f"Correct or delete the {'rows' if extent else 'row'} in the file, or "
    )
    try:
        sound = remake(dataclasses.replace(specimen, rows=rows[~is_spike]))
        wanted = travel_of(sound)[sound.failure]
    except InputError:  # Only the spike reaches the chosen travel.
        wanted = travel[at]
    if np.isfinite(wanted) and (place := _sound_failure(travel, is_spike, wanted)) > 0:
        unit = "% strain" if stresses.is_triaxial else " mm"
        yield misreading(opening, f"take its failure at {place:g}{unit}", Remedy(failure_at={name: place}), ".")
    else:
        yield misreading(opening, "leave out the specimen", Remedy(drop=name), ".")
