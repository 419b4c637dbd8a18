"""A table's columns as quantities in kPa or fractions, with a note of how each was read."""

import dataclasses
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.lab.brief import ColumnNote
from viz.lab.meaning.cells import CellReader, Cells, find_decimal_mark, skipped_notes
from viz.lab.meaning.columns import EXTRAS, RETENTION_ROLES, column_key
from viz.lab.meaning.headers import Header, meaning_of, parse_header
from viz.lab.meaning.scales import check_scale
from viz.lab.meaning.soils import SOIL, soil_column, soils_in
from viz.lab.meaning.table import Table
from viz.lab.meaning.unit_columns import unit_by_row
from viz.lab.notes import doubt, misreading, row_ranges
from viz.lab.options import FORCES, LENGTHS, ROLES, SHARES, Reading
from viz.lab.questions import Question, in_units
from viz.lab.scaled_units import split_scale, unscaled, with_scale
from viz.messages import EVERY_COLUMN, Blank, Message, Remedy
from viz.soil.arrays import Array
from viz.soil.retention import water_basis
from viz.soil.tests import MAX_TESTS
from viz.soil.units import (
    FORCE_UNITS,
    LENGTH_UNITS,
    SHARE_UNITS,
    STRESS_UNITS,
    SUCTION_UNITS,
    VOLUME_UNITS,
    convert,
    find_unit,
)

GROUP = "group"
_TEXTS = ("name", "stage")
_MOST_KN, _LEAST_BACK_PRESSURE = 30, 5
_MOST_NAMED = 20
_LEAST_VOID_PERCENT, _MOST_VOID_RATIO = 10, 30
_LARGEST_FRACTIONS = {"strain": 1, "volume_strain": 0.2}


@dataclass
class Quantities:
    values: dict[str, Array]
    texts: dict[str, Array]
    rows: Array
    headers: dict[str, Header]
    units: dict[str, str]
    notes: list[str]
    footnotes: str = ""
    soil_column: str = ""
    # The places of the columns that were read, and the labels of the others.
    columns: Sequence[int] = ()
    unused: Sequence[str] = ()
    # "gravimetric" or "volumetric", if the header of a water content says which.
    water_basis: str = ""
    # Whether the suction names the sets, and so is not read as a number.
    is_split_by_suction: bool = False
    # Of a short table: every column's text by its row's number, for a figure to mark the tests by.
    labels: dict[str, dict[int, str]] = dataclasses.field(default_factory=dict)
    # As in `Cells`.
    captions: dict[int, str] = dataclasses.field(default_factory=dict)
    filled_down: dict[str, list[int]] = dataclasses.field(default_factory=dict)

    def split_notes(self, group: str) -> list[Message]:
        """The doubt on a set that is named for its suction, unless that is zero."""
        if not (self.is_split_by_suction and group.strip("0.,+- ")):
            return []
        return [
            misreading(
                f"The tests are split by their suction, {group}, and are fitted as if saturated, so c′ is the total "
                "cohesion at that suction. In place of the split, give each level its own c and φ′",
                Remedy(model="per-level"),
                ".",
            )
        ]

    def take(self, rows: Array) -> "Quantities":
        values, texts = ({role: each[rows] for role, each in part.items()} for part in (self.values, self.texts))
        return dataclasses.replace(self, values=values, texts=texts, rows=self.rows[rows])


def allowed_units(role: str) -> tuple[str, ...]:
    if role == "volume_strain":
        return (*SHARE_UNITS, *VOLUME_UNITS)
    for roles, units in ((SHARES, SHARE_UNITS), (FORCES, FORCE_UNITS), (LENGTHS, LENGTH_UNITS)):
        if role in roles:
            return tuple(units)
    return SUCTION_UNITS if role == "suction" else tuple(STRESS_UNITS)


def _converted(values: Array, role: str, unit: str) -> Array:
    """To kPa, a fraction, kN, mm or mm³."""
    if unit in VOLUME_UNITS:
        return values * VOLUME_UNITS[unit]
    if role in FORCES or role in LENGTHS:
        return values * (FORCE_UNITS | LENGTH_UNITS)[unit]
    return convert(values, unit)


def unused_note(labels: Sequence[str]) -> str:
    others = " and others" if len(labels) > _MOST_NAMED else ""
    return f"Not used: {', '.join(labels[:_MOST_NAMED])}{others}."


def unknown_stress_note(label: str) -> Message:
    return doubt(f"{label} is a stress that was not understood, and is assumed to be no suction or pore pressure.")


def _extras(roles: dict[str, int], reading: Reading) -> set[str]:
    if roles.keys() <= {*RETENTION_ROLES, "air_pressure", "pore_pressure"}:
        return set()
    needed = {*reading.columns, *reading.units, *(["displacement"] if "force" in roles else [])}
    return roles.keys() & set(EXTRAS) - needed


def _is_plausible(role: str, values: Array) -> bool:
    """A column headed "e" that starts from zero is a strain, and no void ratio."""
    known = values[np.isfinite(values)]
    return bool(known.size) and (role != "void_ratio" or bool(known.all() and np.median(known) > 0))


def _void_ratio_unit(values: Array, written: str | None) -> tuple[str, str]:
    """Some laboratories head a plain void ratio with %, and others give it in percent and do not say so."""
    usual = np.nanmedian(values)
    if written == "%" and usual < _LEAST_VOID_PERCENT:
        return "fraction", "it is headed %, but its values are too small for that"
    if not written and usual > _MOST_VOID_RATIO:
        return "%", f"no unit is named and the values pass {_MOST_VOID_RATIO}"
    return written or "fraction", ""


def _written_units(
    table: Table, numeric: dict[str, int], extras: set[str], cells: Cells, reading: Reading
) -> dict[str, str | None]:
    """An extra column that has no numbers, or a unit that does not suit it, is left out."""
    found = {}
    for role, index in numeric.items():
        try:
            if role not in extras or _is_plausible(role, cells.values[role]):
                found[role] = written_unit(table, index, role, cells.units.get(role), reading)
        except InputError:
            if role not in extras:
                raise
    return found


def read_quantities(table: Table, roles: dict[str, int], reading: Reading, *, is_ragged: bool = False) -> Quantities:
    """A table `is_ragged` if it holds other curves, which may run on after this one ends."""
    text = {role: index for role, index in roles.items() if role in _TEXTS}
    numeric = {role: index for role, index in roles.items() if role not in _TEXTS}
    text |= {GROUP: table.find(reading.by)} if reading.by else {}
    extras = _extras(roles, reading)
    mark = reading.decimal or find_decimal_mark(table, [i for role, i in numeric.items() if role not in extras])
    required = numeric.keys() - {"strain", *LENGTHS, "volume_strain", *extras}
    cells = CellReader(table, numeric=numeric, text=text, required=required, mark=mark, extras=extras).read()
    if is_ragged:
        cells.skipped = [(row, why) for row, why in cells.skipped if row < cells.rows[-1]]
    written = _written_units(table, numeric, extras, cells, reading)
    numeric = {role: numeric[role] for role in written}
    notes: list[str] = [ColumnNote(table.label(roles[role]), ROLES[role]) for role in _TEXTS if role in roles]
    values, units = {}, {}
    for role, index in numeric.items():
        unit, assumption = written[role], ""
        if role == "void_ratio" and role not in reading.units:
            unit, assumption = _void_ratio_unit(cells.values[role], unit)
        elif not unit:
            unit, assumption = _assumed_unit(table, index, role, cells=cells, written=written, reading=reading)
        units[role] = unit
        scale = split_scale(reading.units.get(role, ""))[0]
        values[role] = _converted(unscaled(cells.values[role], scale), role, unit)
        shown = "as a fraction" if unit == "fraction" and not scale else f"in {with_scale(scale, unit)}"
        shown = "as a ratio" if role == "void_ratio" and shown == "as a fraction" else shown
        water = " of water" if role == "suction" and units[role] in ("mm", "cm", "m") else ""
        is_excess = role == "pore_pressure" and parse_header(table.headers[index]).is_excess
        meaning = f"excess {ROLES[role]}" if is_excess else ROLES[role]
        notes.append(ColumnNote(table.label(index), meaning, f"{shown}{water}", assumption))
    _drop_idle_air_channels(values, notes, reading)
    if "suction" in values:
        values["suction"] = _signed_suction(values["suction"], cells.rows, reading, notes)
        if roles.keys() <= set(RETENTION_ROLES) and reading.suction_sign:
            values["suction"] = _without_positive_heads(values["suction"], notes)
    _check_strain(table, roles, values, units, reading)
    taken = {*numeric.values(), *text.values()}
    unused = [table.label(i) for i, header in enumerate(table.headers) if header.strip() and i not in taken]
    if not roles.keys() & {"suction", "air_pressure"}:
        notes += [
            unknown_stress_note(table.label(i))
            for i, (header, unit) in enumerate(zip(table.headers[:_MOST_NAMED], table.units, strict=False))
            if i not in taken
            and not meaning_of(header)
            and find_unit(parse_header(header).unit or unit) in STRESS_UNITS
        ]
    headers = {role: parse_header(table.headers[index]) for role, index in numeric.items()}
    notes += skipped_notes(cells.skipped)
    for role in (role for role in numeric if role in cells.unread):
        where = f"{table.label(numeric[role])} is not a number in {row_ranges(cells.unread[role])}"
        notes.append(doubt(f"{where}, and is assumed to be blank there. Correct those cells."))
    if inner := [row for row in cells.other_headers if cells.rows[0] < row < cells.rows[-1]]:
        assumed = f"The numbers under {row_ranges(inner)} are assumed to go on under the first header."
        notes.append(doubt(assumed, " If they are another table, give it a sheet of its own."))
    found = Quantities(
        values=values,
        texts=cells.texts,
        rows=cells.rows,
        headers=headers,
        units=units,
        notes=notes,
        footnotes=cells.footnotes,
        captions=cells.captions,
        filled_down=cells.filled_down,
        columns=sorted(taken),
        unused=unused,
    )
    if cells.rows[-1] <= MAX_TESTS:
        found.labels = _labels(table)
    if GROUP in text and not roles.keys() & {"suction", "air_pressure"} and "suction" not in reading.columns:
        found.is_split_by_suction = meaning_of(table.headers[text[GROUP]]) == ("suction",)
    if "water_content" in numeric:
        found.water_basis = water_basis(table.label(numeric["water_content"]))
    if (soils := soil_column(table)) is not None and soils not in numeric.values():
        found.texts[SOIL], found.soil_column = soils_in(table, soils, cells.rows), column_key(table, soils)
    return found


def _labels(table: Table) -> dict[str, dict[int, str]]:
    first, rows = next(table.chunks(MAX_TESTS))
    return {
        column_key(table, index): {
            n: row[index].strip() if index < len(row) else "" for n, row in enumerate(rows, first)
        }
        for index in range(min(len(table.headers), 2 * _MOST_NAMED))
    }


def _drop_idle_air_channels(values: dict[str, Array], notes: list[str], reading: Reading) -> None:
    """A machine with no air line still logs an air pressure of zero, and a suction of zero less the water pressure."""
    water = values.get("pore_pressure", values.get("back_pressure"))
    if (
        water is None
        or np.median(water) <= _LEAST_BACK_PRESSURE
        or reading.suction_sign
        or not values.keys() & {"suction", "air_pressure"}
    ):
        return
    slack = 2 + 0.01 * np.abs(water).max()
    idle = {"suction": -water, "air_pressure": 0}
    if all(np.percentile(np.abs(values[role] - idle[role]), 95) < slack for role in idle if role in values):
        what = "The suction is only the pore water pressure with its sign changed" if "suction" in values else ""
        notes.append(f"{what or 'The air pressure is zero'}, so the tests are saturated.")
        for role in idle:
            values.pop(role, None)


def _check_strain(
    table: Table, roles: dict[str, int], values: dict[str, Array], units: dict[str, str], reading: Reading
) -> None:
    """A spreadsheet cell that shows 15% holds 0.15."""
    is_percent = table.source.exact and units.get("strain") == "%" and "strain" not in reading.units
    if is_percent and 0 < np.abs(np.nan_to_num(values["strain"])).max() < 0.005:
        raise Question(
            f"{table.label(roles['strain'])} is in percent and never reaches 0.5, so its cells may be fractions shown "
            "as percent. Say which",
            *in_units("strain", "fraction", "%"),
            ".",
            guess=Remedy(units={"strain": "fraction"}),
        )


def written_unit(table: Table, index: int, role: str, in_cells: str | None, reading: Reading) -> str | None:
    """The unit that the user or the file gives this column."""
    blank = "" if role in SHARES else "-"
    texts = (parse_header(table.headers[index]).unit, table.units[index], in_cells)
    stated = [text.strip() for text in texts if text and text.strip(" ()[]") not in ("", blank)]
    name = table.headers[index].strip()
    if not stated and find_unit(name) in allowed_units(role) and name.lower() not in ("psi", "1", "-", "n", "m"):
        stated = [name]
    if role in reading.units:
        stated = [split_scale(reading.units[role])[1]]
    else:
        check_scale(table, index, role, allowed_units(role))
    found = {find_unit(text) for text in stated}
    if len(found) > 1 or not found <= set(allowed_units(role)):
        raise InputError(
            f"{table.label(index)} has the unit {' and also '.join(map(repr, stated))}, but the {ROLES[role]} takes "
            f"one of {', '.join(allowed_units(role))}. Convert it, or give its unit",
            Remedy(units={role: Blank("UNIT")}),
            ".",
        )
    return found.pop() if found else None


def _assumed_unit(
    table: Table, index: int, role: str, *, cells: Cells, written: dict[str, str | None], reading: Reading
) -> tuple[str, str]:
    """The unit of a column that names none, and our reason for it, unless the user gave it."""
    general = reading.units.get(EVERY_COLUMN)
    by_row = unit_by_row(table, index, cells.rows, allowed_units(role)) if "kPa" in allowed_units(role) else None
    if general in allowed_units(role) and role not in LENGTHS:
        return str(general), ""
    if role in LENGTHS:
        return "mm", "no unit is named"
    if role in FORCES:
        guess = "N" if np.abs(np.nan_to_num(cells.values[role])).max() > _MOST_KN else "kN"
        text = f"{table.label(index)} names no unit. Give it"
        raise Question(text, *in_units(role, "N", "kN"), ".", guess=Remedy(units={role: guess}))
    if role in SHARES:
        limit = _LARGEST_FRACTIONS.get(role, 1.5)
        if np.abs(np.nan_to_num(cells.values[role])).max() > limit:
            return "%", f"no unit is named and the values pass {limit:g}"
        return "fraction", f"no unit is named and no value passes {limit:g}"
    if by_row == "kPa":
        return "kPa", ""
    if by_row:
        remedy = Remedy(units={role: by_row})
        text = f"{table.label(index)} names no unit, and a column of units says {by_row}. Give its unit"
        raise Question(text, remedy, ".", guess=remedy)
    remarks = re.findall(r"[\w/²^]+", f"{table.preamble} {cells.footnotes}")
    hints = {unit for word in remarks if (unit := find_unit(word)) in STRESS_UNITS}
    hints |= {unit for other, unit in written.items() if unit and other not in (*SHARES, *FORCES, *LENGTHS)}
    hints |= {"cm"} if re.search("^h$|head", parse_header(table.headers[index]).key) else set()
    if hints - {"kPa"} or (general and general not in SHARE_UNITS):
        hint = min((hints - {"kPa"}) & set(allowed_units(role)), default="kPa")
        remedy = Remedy(units={role if general else EVERY_COLUMN: hint})
        raise Question(
            f"{table.label(index)} names no unit, and may not be in kPa. Give its unit", remedy, ".", guess=remedy
        )
    return "kPa", "no unit is named"


def _signed_suction(suction: Array, rows: Array, reading: Reading, notes: list[str]) -> Array:
    if reading.suction_sign == "flip":
        notes.append("The sign of the suction was changed.")
        return 0.0 - suction
    # A log's transducer may wander a little under zero.
    negative = suction < (-2 if len(suction) > 100 else 0)
    if reading.suction_sign is None and negative.any():
        where = "every suction is" if suction.max() <= 0 else f"the suction in row {rows[np.argmax(negative)]} is"
        raise Question(
            f"{where} negative. If the column is a pore pressure or potential, change its sign",
            Remedy(suction_sign="flip"),
            "; if the pore water was really under pressure, keep it",
            Remedy(suction_sign="keep"),
            ".",
            guess=Remedy(suction_sign="flip" if np.median(suction) < 0 else "keep"),
        )
    return suction


def _without_positive_heads(suction: Array, notes: list[str]) -> Array:
    """Soil under a positive pressure head holds the water that it does at zero suction."""
    count = int((suction < 0).sum())
    if not 0 < count < len(suction) / 2:
        return suction
    notes.append(f"A positive pressure head is taken as zero suction, in {count} of the rows.")
    return np.maximum(suction, 0.0)
