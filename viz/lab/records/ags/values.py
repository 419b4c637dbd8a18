"""The cells of one set's records as numbers in kPa, with an account of which headings were read."""

import functools
import re
from collections.abc import Sequence

from viz.errors import InputError
from viz.lab.grid import numbers
from viz.lab.notes import Unused, doubt
from viz.lab.options import Reading
from viz.lab.questions import either
from viz.lab.records.ags.headings import STRESSES, is_understood
from viz.lab.records.ags.records import Record
from viz.messages import EVERY_COLUMN, Message, Remedy
from viz.soil.units import STRESS_UNITS, find_unit

_IN_KPA = Remedy(units={EVERY_COLUMN: "kPa"})
# With three decimals, the point might mark thousands.
_PLAIN = re.compile(r"\d{1,9}(\.(\d{1,2}|\d{4,20}))?", re.A)


def is_filled(record: Record, suffix: str) -> bool:
    """Whether a cell holds a number other than zero, which laboratories write for a blank."""
    cell = record.text(suffix)
    return bool(cell.strip("+-0., ")) and bool(_PLAIN.fullmatch(cell) or numbers.is_number(cell))


def _proves_comma(cell: str) -> bool:
    found = numbers.split_number(cell)
    return found is not None and numbers.marks_of(found[0]) == {"comma"}


@functools.lru_cache(maxsize=256)
def _stress_unit(written: str) -> str | None:
    unit = find_unit(written)
    return unit if unit in STRESS_UNITS else None


def _units_beside(record: Record) -> set[str]:
    """The units that the stresses of a record's group are written in."""
    written = (record.units.get(f"{record.group}_{suffix}", "") for suffix in STRESSES)
    return {unit for unit in map(_stress_unit, written) if unit}


class Values:
    def __init__(self, records: Sequence[Record], reading: Reading) -> None:
        self.records, self.reading = records, reading
        # Each heading that was read, in order, with its unit and how that is known.
        self.read: dict[str, tuple[str, str]] = {}

    def number(self, record: Record, suffix: str) -> float | None:
        cell, mark = record.text(suffix), self.reading.decimal
        if not cell:
            return None
        if mark != "comma" and _PLAIN.fullmatch(cell):
            return float(cell)
        found = numbers.split_number(cell)
        if not found or found[1] or not (marks := numbers.marks_of(found[0])):
            return None
        digits, place = found[0], f"line {record.line}, {record.group}_{suffix}"
        if mark and mark not in marks:
            raise InputError(
                f"{place}: {digits} is not a number with a decimal {mark}. Correct it, or choose the other mark",
                Remedy(decimal=marks.pop()),
                ".",
            )
        if not mark and len(marks) > 1 and ("," in digits or ("." in digits and self._has_decimal_commas())):
            raise InputError(
                f"{place}: {digits} can be read two ways. Say which is the decimal mark",
                *either("decimal", "point", "comma"),
                ".",
            )
        return numbers.parse(digits, mark or max(marks))

    def _has_decimal_commas(self) -> bool:
        return any(_proves_comma(cell) for record in self.records for cell in record.cells.values() if "," in cell)

    def stress(self, record: Record, suffix: str) -> float | None:
        value = self.number(record, suffix)
        if value is None:
            return None
        unit, how = self._unit(record, suffix)
        self.read.setdefault(f"{record.group}_{suffix}", (unit, how))
        return value * STRESS_UNITS[unit]

    def _unit(self, record: Record, suffix: str) -> tuple[str, str]:
        heading, units = f"{record.group}_{suffix}", self.reading.units
        written = record.units.get(heading, "")
        if STRESSES[suffix] in units:
            given = units[STRESSES[suffix]]
        elif (stated := _stress_unit(written)) is not None:
            return stated, ""
        elif EVERY_COLUMN in units:
            given = units[EVERY_COLUMN]
        elif written:
            raise InputError(
                f"{heading} is in {written!r}, which is no unit of stress. Correct the file, or give the unit",
                _IN_KPA,
                ".",
            )
        elif others := _units_beside(record) - {"kPa"}:
            raise InputError(
                f"{heading} names no unit, and may not be in kPa. Give its unit",
                Remedy(units={EVERY_COLUMN: min(others)}),
                ".",
            )
        else:
            return "kPa", doubt(" (assumed: no unit is named)")
        if given not in STRESS_UNITS:
            raise InputError(f"{heading} is a stress, so it cannot be in {given}. Give a unit of stress", _IN_KPA, ".")
        return given, f" (as given, where the file has {written!r})" if written else ""

    def unit_notes(self) -> list[str]:
        by_unit: dict[str, list[str]] = {}
        for heading, (unit, how) in self.read.items():
            by_unit.setdefault(unit + how, []).append(heading)
        return [Message("Read in ", unit, f": {', '.join(headings)}.") for unit, headings in by_unit.items()]

    def unused_notes(self) -> list[str]:
        """Names each filled stress heading that was not read, and each unknown one that may be a stress."""
        unused: dict[str, None] = {}
        unknown: dict[str, None] = {}
        for record in self.records:
            for heading, cell in record.cells.items():
                if not cell or heading in self.read:
                    continue
                unit = record.units.get(heading, "")
                if is_understood(record.group, heading):
                    if heading.partition("_")[2] in STRESSES:
                        unused[heading] = None
                elif _stress_unit(unit) or (not unit and numbers.is_number(cell)):
                    unknown[heading] = None
        notes: list[str] = [Unused(", ".join(unused))] if unused else []
        return notes + [
            doubt(f"{heading} was not understood, and is assumed not to bear on the strength.") for heading in unknown
        ]
