"""A log's reading, checked against what a test holds constant while it shears."""

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from viz.lab.meaning.columns import MEASURED, NO_COLUMN
from viz.lab.meaning.quantities import unknown_stress_note
from viz.lab.meaning.spare import SpareColumn, is_pore_pressure_like, spare_stresses, values_in
from viz.lab.notes import misreading
from viz.lab.questions import either
from viz.lab.records.record import Record, Specimen
from viz.lab.records.stresses import Stresses, resolve_stresses
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.names import first_few
from viz.soil.units import STRESS_UNITS

# A stress is held if it moves by less than this share of the rise in the deviator or shear stress.
# To take Cambridge's p for Lambe's moves it by a sixth.
_HELD = 0.1
# A stress is exactly held under this share, which leaves room only for a transducer's noise.
_EXACTLY_HELD = 0.03
_SHARES_OF_THE_RISE = np.linspace(0.2, 1, 9)
_FEWEST_POINTS = 3
# Shearing changes the measured stress by more than this share of itself.
_LEAST_RISE = 0.1
# Besides the cell pressure, a triaxial test may hold the mean stress, Lambe's p or the axial stress.
# Each is the radial stress plus a share of the deviator.
_OTHER_CONTROLS = (1 / 3, 1 / 2, 1.0)
_IN_STEP = 0.999
_NORMAL_ROLES = ("sigma3", "sigma1", "p", "net_stress")


def _rise(measured: Array, rows: Array) -> Array:
    """The rows at which a specimen first comes to each share of its strength. No rows, if they are too few to judge."""
    gain = np.maximum.accumulate(np.abs(measured[rows] - measured[rows[0]]))
    points = rows[np.unique(np.searchsorted(gain, _SHARES_OF_THE_RISE * gain[-1]))]
    has_risen = gain[-1] > _LEAST_RISE * np.abs(measured[rows]).max()
    return points if has_risen and len(points) >= _FEWEST_POINTS else rows[:0]


def _drift(stress: Array, measured: Array, rise: Array) -> float:
    """How far a stress moves for each kPa of the measured one. The median passes over the steps between stages."""
    return float(abs(np.median(np.diff(stress[rise]) / np.diff(measured[rise]))))


def _rises(stresses: Stresses, specimens: Sequence[Specimen]) -> list[tuple[Specimen, Array]]:
    rises = [(specimen, _rise(stresses.measured, specimen.rows)) for specimen in specimens]
    return [(specimen, rise) for specimen, rise in rises if len(rise)]


def _read_as(record: Record, **choices: str) -> Stresses:
    """The stresses under other choices. The record's notes stay as they are."""
    table = dataclasses.replace(record.table, notes=[])
    if choices.get("pq") == "cambridge" and "q" in table.values:  # Cambridge's q is the whole deviator stress.
        table.values = table.values | {"deviator": table.values["q"]}
    return resolve_stresses(table, record.reading.answered(choices))


def _applied(stresses: Stresses) -> Array:
    """The confining stress that the machine applies."""
    return stresses.confining + (0 if stresses.pore_pressure is None else stresses.pore_pressure)


def _worst_drift(stresses: Stresses, specimens: Sequence[Specimen]) -> float:
    drifts = [_drift(_applied(stresses), stresses.measured, rise) for _, rise in _rises(stresses, specimens)]
    return max(drifts, default=np.inf)


def settle_effective(record: Record) -> None:
    """Stresses that no header calls effective are so, if they are constant only with the pore pressure added."""
    table = record.table
    roles = [role for role in _NORMAL_ROLES if role in table.values]
    is_open = roles and not record.reading.stresses and not any(table.headers[role].is_net for role in roles)
    if not (record.is_log and is_open and "pore_pressure" in table.values):
        return
    as_effective, as_total = (
        _worst_drift(_read_as(record, stresses=kind), record.specimens) for kind in ("net", "total")
    )
    if as_effective < _EXACTLY_HELD and as_total > 2 * _EXACTLY_HELD:
        record.reading = record.reading.answered({"stresses": "net"})
        table.notes.append(
            "The stresses are effective: the confining stress is constant only with the pore pressure added."
        )


def _other_readings(record: Record) -> Iterator[Remedy]:
    if "pore_pressure" in record.table.values:
        yield from either("stresses", "net", "total")
    if "p" in record.table.values:
        yield from either("pq", "cambridge", "lambe")


def _holds_another_stress(stresses: Stresses, rise: Array) -> bool:
    applied, measured = _applied(stresses), stresses.measured
    drifts = (_drift(applied + share * measured, measured, rise) for share in _OTHER_CONTROLS)
    return stresses.is_triaxial and min(drifts) < _EXACTLY_HELD


def _names(record: Record, specimens: Sequence[Specimen]) -> str:
    return first_few([record.name_of(specimen) for specimen in specimens], 3)


def _confinement_moves(record: Record, stresses: Stresses, specimens: Sequence[Specimen]) -> Iterator[Message]:
    applied, measured = _applied(stresses), stresses.measured
    moving = [(each, rise) for each, rise in _rises(stresses, specimens) if _drift(applied, measured, rise) >= _HELD]
    if not moving:
        return
    better = [
        remedy
        for remedy in _other_readings(record)
        if _worst_drift(_read_as(record, **remedy.options), specimens) < _EXACTLY_HELD
    ]
    what = "cell pressure" if stresses.is_triaxial else "normal stress"
    opening = f"As read, the {what} of {_names(record, [each for each, _ in moving])} changes during shear."
    headers = [record.table.headers[role] for role in _NORMAL_ROLES if role in record.table.values]
    # An effective stress may well move.
    is_said_effective = record.reading.stresses == "net" or any(header.is_net for header in headers)
    if better:
        yield misreading(opening, " It is constant if the file is read another way", *better, ".")
    elif not is_said_effective and not all(_holds_another_stress(stresses, rise) for _, rise in moving):
        yield misreading(
            opening,
            " Check what each column holds. If the stresses are effective, as at constant volume, say so",
            Remedy(stresses="net"),
            ".",
        )


def _nothing_rises(record: Record, stresses: Stresses, specimens: Sequence[Specimen]) -> Iterator[Message]:
    def is_level(values: Array) -> bool:
        return bool(np.ptp(values) <= _LEAST_RISE * np.abs(values).max())

    measured, confining = stresses.measured, stresses.confining
    level = [each for each in specimens if is_level(measured[each.rows]) and not is_level(confining[each.rows])]
    if level:
        what = "deviator" if stresses.is_triaxial else "shear"
        yield misreading(
            f"As read, the {what} stress of {_names(record, level)} stays level while the confining stress changes. "
            "The two columns may be exchanged."
        )


def _unnamed_unit(record: Record) -> str | None:
    """The unit of the measured stress, if the file does not write it."""
    table = record.table
    role = next((role for role in MEASURED if table.units.get(role) in STRESS_UNITS), None)
    is_written = role is None or table.headers[role].unit or any(record.cells.units)
    return None if role is None or is_written else table.units[role]


def _keeps_pace(values: Array, rows: Array, travel: Array | None) -> bool:
    """Whether a column runs with the rows or the travel, as a clock or a second gauge does."""
    paces = [rows] if travel is None else [rows, travel[rows]]
    return any(np.ptp(pace) > 0 and abs(np.corrcoef(values, pace)[0, 1]) > _IN_STEP for pace in paces)


def _unused_pore_pressure(record: Record, stresses: Stresses, specimens: Sequence[Specimen]) -> Iterator[Message]:
    table, reading = record.table, record.reading
    is_accounted_for = "pore_pressure" in table.values or reading.columns.get("pore_pressure") == NO_COLUMN
    if is_accounted_for or stresses.undrained or stresses.suction.any():
        return
    applied, measured = _applied(stresses), stresses.measured
    # Where the confining stress moves, it is effective already.
    rises = [rise for _, rise in _rises(stresses, specimens) if _drift(applied, measured, rise) < _HELD]
    spare = spare_stresses(record.cells, record.used_columns, _unnamed_unit(record)) if rises else []
    if not spare:
        return
    rows = np.concatenate(rises)
    ends = np.cumsum([len(rise) for rise in rises])[:-1]
    columns = values_in(record.cells, spare, table.rows[rows], reading.decimal)
    for column, values in zip(spare, columns, strict=True):
        verdicts = [
            is_pore_pressure_like(own, applied[rise], measured[rise]) and not _keeps_pace(own, rise, record.travel)
            for own, rise in zip(np.split(values, ends), rises, strict=True)
        ]
        if 2 * sum(verdicts) >= len(verdicts):
            table.notes[:] = [note for note in table.notes if note != unknown_stress_note(column.label)]
            yield _pore_pressure_doubt(column)


def _pore_pressure_doubt(column: SpareColumn) -> Message:
    return misreading(
        f"{column.label} is not used, but behaves like a pore pressure: it changes during shear, and stays under the "
        "confining stress. If it is one, name it",
        Remedy(columns={"pore_pressure": column.key}),
        "; if not, say so",
        Remedy(columns={"pore_pressure": NO_COLUMN}),
        ".",
    )


def misreadings(record: Record, stresses: Stresses, specimens: Sequence[Specimen]) -> list[Message]:
    """Where the numbers of these specimens of a log speak against the way that it was read."""
    checks = (_confinement_moves, _nothing_rises, _unused_pore_pressure)
    return [doubt for check in checks for doubt in check(record, stresses, specimens)]
