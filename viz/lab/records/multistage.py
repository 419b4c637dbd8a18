"""The stages of a multistage test whose log does not name them, found by its steps in suction or confinement."""

import dataclasses
import itertools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from viz.lab.meaning.columns import NO_COLUMN
from viz.lab.notes import misreading
from viz.lab.records.record import Record, Specimen
from viz.lab.records.stresses import Stresses
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.names import first_few

# A stress that is held wanders by this share of itself, or this many kPa, or this many of its usual steps.
_HELD_SHARE, _HELD_SLACK, _HELD_STEPS = 0.04, 2.0, 5
# Within a stage it wanders by under this share of the step to the next. One that drifts does not.
_WANDER = 0.25
_FEWEST_ROWS, _MOST_RUNS = 5, 300
# A stage has these shares of the log's travel and of its strength, and all together have this share of the travel.
_LEAST_TRAVEL, _LEAST_RISE, _SHEARED_TRAVEL = 0.03, 0.02, 0.6
# A new stage starts this many times stiffer than the last one ended.
_STIFFER = 2.0


def _held_runs(values: Array) -> list[Array]:
    """The places of each run of readings in which a stress keeps one value."""
    noise = _HELD_STEPS * np.median(np.abs(np.diff(values)))
    values = np.median(sliding_window_view(np.pad(values, _FEWEST_ROWS // 2, "edge"), _FEWEST_ROWS), axis=1)
    slack = np.maximum(_HELD_SHARE * np.abs(values), max(_HELD_SLACK, noise))
    runs: list[Array] = []
    start = 0
    for _ in range(_MOST_RUNS):
        length = int(np.argmax(np.abs(values[start:] - values[start]) > slack[start])) or len(values) - start
        run = np.arange(start, start + length)
        if runs and abs(np.median(values[run]) - np.median(values[runs[-1]])) < slack[start] / 2:
            run = np.concatenate([runs.pop(), run])
        runs.append(run)
        if (start := start + length) == len(values):
            return runs
    return []


def _between_steps(rows: Array, held: Array, travel: Array, stress: Array) -> list[Array]:
    """The runs of rows that are sheared under each value of `held`; or all the rows, if it does not go in steps."""
    if len(rows) < 2 * _FEWEST_ROWS or np.ptp(held[rows]) < _HELD_SLACK:
        return [rows]
    whole = np.ptp(travel[rows])
    runs = [
        run
        for run in (rows[places] for places in _held_runs(held[rows]) if len(places) >= _FEWEST_ROWS)
        if np.ptp(travel[run]) > _LEAST_TRAVEL * whole and np.ptp(stress[run]) > _LEAST_RISE * stress[rows].max()
    ]
    if len(runs) < 2 or sum(np.ptp(travel[run]) for run in runs) < _SHEARED_TRAVEL * whole:
        return [rows]
    for pair in itertools.pairwise(runs):
        step = abs(np.median(held[pair[1]]) - np.median(held[pair[0]]))
        if any(np.ptp(np.percentile(held[run], [15, 85])) >= _WANDER * step for run in pair):
            return [rows]
    return runs


def _from_lowest_load(rows: Array, travel: Array, stress: Array) -> Array:
    """Without the load that is left from the stage before, which is no strength of this one."""
    halfway = int(np.argmax(travel[rows] >= (travel[rows[0]] + travel[rows].max()) / 2))
    return rows[int(np.argmin(stress[rows[: halfway + 1]])) :]


def _end_slopes(rows: Array, travel: Array, stress: Array) -> tuple[float, float]:
    """How fast the stress changes over the first and the last third of a stage's loading."""
    rows = rows[: int(np.argmax(travel[rows])) + 1]
    reach = np.maximum.accumulate(travel[rows])
    thirds = np.linspace(reach[0], reach[-1], 4)
    # Short of the end, where the load may already be coming off.
    thirds[-1] -= 0.05 * np.ptp(reach)
    changes = np.diff(np.interp(thirds, reach, stress[rows]))
    return abs(changes[0]) / (np.ptp(reach) or 1), changes[-1] / (np.ptp(reach) or 1)


def _stages_of(record: Record, stresses: Stresses, specimen: Specimen, travel: Array) -> list[Specimen]:
    rows, stress = specimen.rows[np.isfinite(travel[specimen.rows])], np.abs(stresses.measured)
    # In an undrained stage it is the total cell pressure that is held.
    applied = stresses.confining + (0 if stresses.pore_pressure is None else stresses.pore_pressure)
    parts = [
        part
        for confined in _between_steps(rows, applied, travel, stress)
        for part in _between_steps(confined, stresses.suction, travel, stress)
    ]
    if len(parts) == 1:
        return [specimen]
    name, notes = record.name_of(specimen), record.table.notes
    as_one = Remedy(columns={"stage": NO_COLUMN})
    held = {"suction": stresses.suction, "normal stress" if record.is_shear_box else "cell pressure": applied}
    levels = {what: [np.median(values[part]) for part in parts] for what, values in held.items()}
    steps = " and ".join(
        f"{what} ({first_few([f'{value:.4g}' for value in values], 8)} kPa)"
        for what, values in levels.items()
        if np.ptp(values) > max(_HELD_SLACK, _HELD_SHARE * np.abs(values).max())
    )
    slopes = [_end_slopes(part, travel, stress) for part in parts]
    if not all(start > _STIFFER * end for (_, end), (start, _) in itertools.pairwise(slopes)):
        notes.append(
            misreading(
                f"{name} has steps in {steps}, but is not loaded afresh at each, so it is read as one test. If they "
                "are stages, number them in a column headed Stage. If not, say so",
                as_one,
                ".",
            )
        )
        return [specimen]
    parts = [parts[0], *(_from_lowest_load(part, travel, stress) for part in parts[1:])]
    numbers = record.table.rows
    where = first_few([f"{numbers[part[0]]} to {numbers[part[-1]]}" for part in parts], 8)
    notes.append(
        Message(
            f"{name} is read as {len(parts)} stages, in rows {where}, by its steps in {steps}. "
            "If it is one test, say so",
            as_one,
            ".",
            kind="warning",
        )
    )
    return [
        dataclasses.replace(specimen, rows=part, stage=f"{specimen.stage} stage {number}".strip(), runs_on=number > 1)
        for number, part in enumerate(parts, 1)
    ]


def split_stages(record: Record, stresses: Stresses) -> None:
    """Give each stage a specimen. The stresses are worked out by now, so a typed value or size serves all stages."""
    if record.travel is None or "stage" in record.table.texts or record.reading.columns.get("stage") == NO_COLUMN:
        return
    travel = np.abs(record.travel)
    record.specimens = [
        stage
        for specimen in record.specimens
        for stage in ([specimen] if record.is_dropped(specimen) else _stages_of(record, stresses, specimen, travel))
    ]
