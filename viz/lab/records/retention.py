"""Suction against water content or degree of saturation."""

from dataclasses import replace

import numpy as np

from viz.errors import InputError
from viz.lab.grid.sources import Source
from viz.lab.meaning.columns import NO_COLUMN, RETENTION_ROLES, Columns, column_key
from viz.lab.meaning.guessing import guess_retention, offer_retention
from viz.lab.meaning.headers import parse_header
from viz.lab.meaning.layouts import turned
from viz.lab.meaning.ledger import Ledger
from viz.lab.meaning.quantities import GROUP, Quantities, read_quantities
from viz.lab.meaning.table import Table, table_of
from viz.lab.meaning.twice import Account, differs, disagreement, stress_columns
from viz.lab.notes import doubt, skipped
from viz.lab.options import Reading
from viz.lab.questions import Question, in_units
from viz.lab.records import branches
from viz.lab.records.several_curves import first_block, several_soils
from viz.lab.records.specimens import split_by
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.retention import RetentionData, water_basis

# Shares of the range of the water content.
_STRAY, _SCATTER = 0.25, 0.03
_FEWEST_POINTS = 6


def _pressure_columns(table: Table, reading: Reading) -> dict[str, int]:
    """The air and the water pressure, if the table has one column of each."""
    roles = ("air_pressure", "pore_pressure")
    sure = Columns(table, reading, roles).sure
    places = {role: sure[role][0] for role in roles if len(sure.get(role, ())) == 1}
    is_whole = len(places) == len(roles) and not parse_header(table.headers[places["pore_pressure"]]).is_excess
    return places if is_whole else {}


def _suction_from_pressures(found: Quantities) -> None:
    air = found.values.get("air_pressure", 0.0)
    suction = found.values["suction"] = air - found.values["pore_pressure"]
    if suction.min() < 0:
        row = found.rows[np.argmin(suction)]
        raise InputError(f"row {row} has a water pressure above its air pressure, and so no suction. Correct it.")
    found.notes.append("Suction is the air pressure less the water pressure.")


def _doubt_suction(
    table: Table, reading: Reading, found: Quantities, place: int, pressures: dict[str, int]
) -> list[Message]:
    columns = {column.index: column for column in stress_columns(table, reading, found.rows, [place])}
    if not columns.keys() >= set(pressures.values()):
        return []
    air, water = (columns[index] for index in pressures.values())
    used = Account(table.label(place), found.values["suction"], Remedy(columns={"suction": column_key(table, place)}))
    label = f"{table.label(air.index)} less {table.label(water.index)}"
    other = Account(label, air.values - water.values, Remedy(columns={"suction": NO_COLUMN}))
    step = max(air.step, water.step)
    return [disagreement("suction", used, other, step)] if differs(used.values, other.values, step).any() else []


def _roles(columns: Columns, pressures: dict[str, int]) -> dict[str, int]:
    """The water comes last."""
    waters = [role for role in (*columns.named, "water_content", "saturation") if role in columns.sure]
    if pressures and waters and "suction" not in columns.sure:
        return pressures | {waters[0]: columns.pick(waters[0])}
    try:
        return columns.for_retention()
    except Question:
        raise
    except InputError as error:
        guessed = guess_retention(columns)
        raise offer_retention(columns.table, guessed, error) if guessed else error from None


def _stray_point(suction: Array, water: Array, numbers: Array) -> list[Message]:
    """A doubt where the water falls steadily as the suction rises, but for one point that is far out of line."""
    order = np.lexsort((-water, suction))
    rises = np.diff(water[order])
    if len(water) < _FEWEST_POINTS or rises.max() <= _STRAY * np.ptp(water):
        return []
    pair = int(np.argmax(rises)) + np.arange(2)
    strays = [at for at in pair if np.diff(np.delete(water[order], at)).max() <= _SCATTER * np.ptp(water)]
    if not strays:
        return []
    where = " or ".join(f"row {numbers[order[at]]}" for at in strays)
    return [doubt(f"The water falls as the suction rises, except in {where}. Check for a slip, or a missing reading.")]


def retention_sets(source: Source, reading: Reading) -> list[RetentionData]:
    other_way = turned(source, reading)
    table = table_of(other_way or source, reading)
    ledger = Ledger(table, reading, is_turned=other_way is not None)
    pressures = _pressure_columns(table, reading)
    roles = _roles(Columns(table, reading, RETENTION_ROLES), pressures)
    role = list(roles)[-1]
    table, cut_off = first_block(table, roles[role], reading.decimal)
    found = read_quantities(table, roles, reading)
    found.notes += cut_off
    if "suction" not in roles:
        _suction_from_pressures(found)
    elif pressures and "suction" not in reading.columns:
        found.notes += _doubt_suction(table, reading, found, roles["suction"], pressures)
    water, suction = found.values[role], found.values["suction"]
    label = table.label(roles[role])
    if found.units[role] == "%" and water.max() <= 0.01 and role not in reading.units:
        raise Question(
            f"{label} is in percent and never passes 1. Say which it is",
            *in_units(role, "fraction", "%"),
            ".",
            guess=Remedy(units={role: "fraction"}),
        )
    if water.max() > (1.05 if role == "saturation" else 20):
        row = found.rows[np.argmax(water)]
        raise InputError(
            f"row {row}, {label}: {water.max():g} is too large for a fraction. Correct it",
            Remedy(units={role: "%"}),
            ".",
        )
    basis = water_basis(f"{table.headers[roles[role]]} {table.units[roles[role]]}") if role == "water_content" else ""
    labels, sets = branches.written_branches(table, found.rows), []
    soils = [] if reading.by or labels is not None else several_soils(table, found.rows, suction, water)
    ledger.enter(found.rows, found.columns, found.notes)
    found.notes += [*soils, *ledger.notes()]
    for name, rows in split_by(found.texts.get(GROUP), np.arange(len(water))).items():
        title = name or source.sheet or source.title
        notes = (*found.notes, *_stray_point(suction[rows], water[rows], found.rows[rows]))
        data = RetentionData(suction[rows], water[rows], role == "saturation", title, notes, basis=basis)
        own_labels = None if labels is None else labels[rows]
        sets.append(data if soils and not reading.branch else _one_branch(data, own_labels, reading.branch))
    sets = [data for data in sets if reading.branch in (None, data.branch)]
    if not sets:
        raise InputError(f"no row is marked as {reading.branch}. Add that branch's points, or do not ask for it.")
    return sets


def _one_branch(data: RetentionData, labels: Array | None, asked: str | None) -> RetentionData:
    """The points to fit. Drying and wetting follow different curves, so they are never fitted as one."""
    found = branches.detected(data.suction, data.water) if labels is None else branches.labelled(data.suction, labels)
    if not found:
        note = doubt(f"The suction does not reverse, so every point is assumed to be on the {asked} branch.")
        return replace(data, branch=asked, notes=(*data.notes, note)) if asked else data
    if len(found) == 1:
        return replace(data, branch=next(iter(found)))
    parts = {
        branch: replace(data, suction=data.suction[rows], water=data.water[rows], branch=branch)
        for branch, rows in found.items()
    }
    counts = " and ".join(f"{len(rows)} {branch}" for branch, rows in found.items())
    used = (
        f"The {asked} branch is used."
        if asked
        else doubt("The drying branch is assumed; or take the other", Remedy(branch="wetting"), ".")
    )
    notes = [Message(f"There are {counts} points, which are never fitted as one curve. ", used)]
    if scanning := len(data.suction) - len(np.union1d(*found.values())):
        notes.append(skipped(f"{scanning} of the points: they lie on shorter cycles, between the main branches."))
    chosen = parts.pop(asked or branches.DRYING)
    return replace(chosen, notes=(*data.notes, *notes), other_branch=parts.popitem()[1])
