"""Logs that may not hold their failure: a transducer at its limit or dead, or a test that was stopped early."""

from collections.abc import Iterator, Sequence

import numpy as np

from viz.lab.notes import misreading, row_ranges
from viz.lab.records.curves import Curve, stress_of, travel_of
from viz.lab.records.record import Record, Specimen
from viz.lab.records.stresses import Stresses
from viz.messages import Message, Remedy
from viz.soil.arrays import Array

_FEWEST_READINGS = 6
# In kPa. A pore pressure that falls to nothing from less may only be rounded.
_LEAST_FALL = 20.0


def _clipped(values: Array) -> Array:
    """The readings of a flat top that the curve both meets and leaves at a slope, far above the last digit."""
    top = np.flatnonzero(values == values.max())
    if len(top) < _FEWEST_READINGS or np.ptp(top) >= len(top) or top[0] < 3 or top[-1] > len(values) - 4:
        return top[:0]
    into, out = values[top[0] - 1] - values[top[0] - 2], values[top[-1] + 1] - values[top[-1] + 2]
    last_digit = np.diff(np.unique(values)).min()
    is_unloaded = out > 2 * into or values[top[-1] + 3] < 0.8 * values.max()
    return top if into > 5 * last_digit and out > 2 * last_digit and not is_unloaded else top[:0]


def _dead(values: Array) -> Array:
    """The readings from a sudden fall to exactly zero to the end."""
    live = np.flatnonzero(values)
    has_died = len(live) and abs(values[live[-1]]) > _LEAST_FALL
    return np.arange(live[-1] + 1, len(values)) if has_died else live[:0]


def channel_doubts(record: Record, stresses: Stresses, specimen: Specimen, failure_rows: Array) -> Iterator[Message]:
    name, numbers = record.name_of(specimen), record.table.rows[specimen.rows]
    clipped = numbers[_clipped(np.abs(stresses.measured[specimen.rows]))]
    if np.isin(failure_rows, clipped).any():
        yield misreading(
            f"The peak of {name} is cut off flat in {row_ranges(clipped.tolist())}. If the load cell was at its "
            "limit, the strength is higher: leave out the specimen",
            Remedy(drop=name),
            ".",
        )
    if stresses.pore_pressure is not None:
        dead = numbers[_dead(stresses.pore_pressure[specimen.rows])]
        if np.isin(failure_rows, dead).any():
            yield misreading(
                f"The pore pressure of {name} drops to zero and stays there, in {row_ranges(dead.tolist())}, where it "
                "fails. If the transducer failed, leave out the specimen",
                Remedy(drop=name),
                ".",
            )


def stopped_early(curves: Sequence[Curve]) -> Iterator[Message]:
    """A specimen that is still gaining strength at its last reading, with under half the travel of the others."""
    usual = np.median([np.ptp(travel_of(curve)) for curve in curves])
    for curve in curves:
        travel, stress = travel_of(curve), stress_of(curve)
        travel = travel - travel[0]
        if curve.failure < len(stress) - 1 or not travel[-1] < usual / 2:
            continue
        earlier = stress[int(np.argmax(travel >= 0.8 * travel[-1]))]
        if abs(earlier) < 0.95 * abs(stress[-1]):
            yield misreading(
                f"The log of {curve.name} ends early, with its stress still rising, so it had not failed. Check that "
                "the file is whole, or leave out the specimen",
                Remedy(drop=curve.name),
                ".",
            )
