"""A table's columns as quantities in kPa or fractions, with a note of how each was read."""

import re
from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.lab.meaning.cells import CellReader, Cells, find_decimal_mark, skipped_notes
from viz.lab.meaning.headers import Header, meaning_of, parse_header
from viz.lab.meaning.table import Table
from viz.lab.options import EVERY_COLUMN, ROLES, SHARES, Reading
from viz.soil.arrays import Array
from viz.soil.units import SHARE_UNITS, STRESS_UNITS, SUCTION_UNITS, convert, find_unit

GROUP = "group"


@dataclass
class Quantities:
    values: dict[str, Array]
    texts: dict[str, Array]
    rows: Array
    headers: dict[str, Header]
    units: dict[str, str]
    notes: list[str]


def allowed_units(role: str) -> tuple[str, ...]:
    return tuple(SHARE_UNITS) if role in SHARES else SUCTION_UNITS if role == "suction" else tuple(STRESS_UNITS)


def is_doubt(note: str) -> bool:
    """Whether a note tells of something that the user should check."""
    return "assumed" in note or "Skipped" in note


def read_quantities(table: Table, roles: dict[str, int], reading: Reading) -> Quantities:
    text = {role: index for role, index in roles.items() if role == "name"}
    numeric = {role: index for role, index in roles.items() if role != "name"}
    text |= {GROUP: table.find(reading.by)} if reading.by else {}
    mark = reading.decimal or find_decimal_mark(table, list(numeric.values()))
    cells = CellReader(table, numeric, text, numeric.keys() - {"strain"}, mark).read()
    written = {role: _written_unit(table, index, role, cells, reading) for role, index in numeric.items()}
    notes = [f"{table.label(roles['name'])} is the {ROLES['name']}."] if "name" in roles else []
    values, units = {}, {}
    for role, index in numeric.items():
        given = written[role]
        units[role], how = (given, "") if given else _assumed_unit(table, index, role, cells, written, reading)
        values[role] = convert(cells.values[role], units[role])
        shown = "as a fraction" if units[role] == "fraction" else f"in {units[role]}"
        water = " of water" if units[role] in ("mm", "cm", "m") else ""
        notes.append(f"{table.label(index)} is the {ROLES[role]}, {shown}{water}{how}.")
    if "suction" in values:
        values["suction"] = _signed_suction(values["suction"], cells.rows, reading, notes)
    _check_strain(table, roles, values, units, reading)
    _check_remarks(f"{table.preamble} {cells.footnotes}", roles, reading)
    taken = {*roles.values(), *text.values()}
    if unused := [table.label(i) for i, header in enumerate(table.headers) if header.strip() and i not in taken]:
        notes.append(f"Not used: {', '.join(unused[:20])}{' and others' * (len(unused) > 20)}.")
    if not roles.keys() & {"suction", "air_pressure"}:
        notes += [
            f"{table.label(i)} is a stress that was not understood, and is assumed to be no suction or pore pressure."
            for i, (header, unit) in enumerate(zip(table.headers[:20], table.units, strict=False))
            if i not in taken
            and not meaning_of(header)
            and find_unit(parse_header(header).unit or unit) in STRESS_UNITS
        ]
    headers = {role: parse_header(table.headers[index]) for role, index in numeric.items()}
    return Quantities(values, cells.texts, cells.rows, headers, units, notes + skipped_notes(cells.skipped))


def _check_strain(
    table: Table, roles: dict[str, int], values: dict[str, Array], units: dict[str, str], reading: Reading
) -> None:
    """A spreadsheet cell that shows 15% holds 0.15."""
    is_percent = table.source.exact and units.get("strain") == "%" and "strain" not in reading.units
    if is_percent and 0 < np.abs(np.nan_to_num(values["strain"])).max() < 0.005:
        raise InputError(
            f"{table.label(roles['strain'])} is in percent and never reaches 0.5, so its cells may be fractions shown "
            "as percent. Say which (--unit strain=fraction or --unit strain=%)."
        )


def _check_remarks(remarks: str, roles: dict[str, int], reading: Reading) -> None:
    """A suction that stands in a title, and in no column, would otherwise be read as none."""
    stated = re.search(r"(suction|ψ)\W{0,6}(of|kPa)?\W{0,4}[1-9][\d.,]*", remarks, re.I)
    if stated and not roles.keys() & {"suction", "air_pressure"} and "suction" not in reading.columns:
        raise InputError(
            f"the text {stated[0]!r} gives a suction, but no column does. Add a suction column, or say that the tests "
            "are saturated (--column suction=none)."
        )


def _written_unit(table: Table, index: int, role: str, cells: Cells, reading: Reading) -> str | None:
    """The unit that the user or the file gives this column."""
    blank = "" if role in SHARES else "-"
    texts = (parse_header(table.headers[index]).unit, table.units[index], cells.units.get(role))
    stated = [text.strip() for text in texts if text and text.strip(" ()[]") not in ("", blank)]
    stated = [reading.units[role]] if role in reading.units else stated
    found = {find_unit(text) for text in stated}
    if len(found) > 1 or not found <= set(allowed_units(role)):
        raise InputError(
            f"{table.label(index)} has the unit {' and also '.join(map(repr, stated))}, but the {ROLES[role]} takes "
            f"one of {', '.join(allowed_units(role))}. Convert it, or give its unit (--unit {role}=UNIT)."
        )
    return found.pop() if found else None


def _assumed_unit(
    table: Table, index: int, role: str, cells: Cells, written: dict[str, str | None], reading: Reading
) -> tuple[str, str]:
    general = reading.units.get(EVERY_COLUMN)
    if general in allowed_units(role):
        return str(general), ""
    if role in SHARES:
        largest = np.abs(np.nan_to_num(cells.values[role])).max()
        is_percent = largest > (1 if role == "strain" else 1.5)
        return "%" if is_percent else "fraction", f" (assumed: it names no unit and reaches {largest:g})"
    remarks = re.findall(r"[\w/²^]+", f"{table.preamble} {cells.footnotes}")
    hints = {unit for word in remarks if (unit := find_unit(word)) in STRESS_UNITS}
    hints |= {unit for other, unit in written.items() if unit and other not in SHARES}
    hints |= {"cm"} if re.search("^h$|head", parse_header(table.headers[index]).key) else set()
    if hints - {"kPa"} or (general and general not in SHARE_UNITS):
        hint = min((hints - {"kPa"}) & set(allowed_units(role)), default="kPa")
        option = f"--unit {role}={hint}" if general else f"--unit {hint}"
        raise InputError(f"{table.label(index)} names no unit, and may not be in kPa. Give its unit ({option}).")
    return "kPa", " (assumed: it names no unit)"


def _signed_suction(suction: Array, rows: Array, reading: Reading, notes: list[str]) -> Array:
    if reading.suction_sign == "flip":
        notes.append("The sign of the suction was changed.")
        return 0.0 - suction
    # A log's transducer may wander a little under zero.
    negative = suction < (-2 if len(suction) > 100 else 0)
    if reading.suction_sign is None and negative.any():
        where = "every suction is" if suction.max() <= 0 else f"the suction in row {rows[np.argmax(negative)]} is"
        raise InputError(
            f"{where} negative. If the column is a pore pressure or potential, change its sign (--suction-sign flip); "
            "if the pore water was really under pressure, keep it (--suction-sign keep)."
        )
    return suction
