"""The text of an AGS file to the rows of its shear groups."""

import csv
import functools
import re
from collections import Counter
from dataclasses import dataclass

from viz.errors import InputError
from viz.lab.grid.sources import Source
from viz.lab.meaning.table import lines_of
from viz.lab.records.ags.headings import GENERAL, SAMPLE

_START = re.compile(r'^\s*"?(?:GROUP"?\s*([,;\t])\s*"?\w{4}\b|\*\*\??[A-Z]{4}\b"?([,;\t]?))', re.M)
_DEPTH = re.compile(r"\d{1,6}\.?\d*", re.A)
_KEYS = (*SAMPLE, "SPEC_REF", "SPEC_DPTH")


@functools.lru_cache(maxsize=1024)
def _depth(written: str) -> str:
    depth = written.replace(",", ".")
    return f"{float(depth):.2f}" if _DEPTH.fullmatch(depth) else depth


@dataclass(slots=True)
class Record:
    """One row of a group, with the units of its headings. `fault` says why its cells cannot be trusted."""

    group: str
    line: int
    cells: dict[str, str]
    units: dict[str, str]
    fault: str = ""

    def text(self, suffix: str) -> str:
        return self.cells.get(f"{self.group}_{suffix}", "")

    @property
    def sample(self) -> tuple[str, ...]:
        place, top, *others = (self.cells.get(key, "") for key in SAMPLE)
        return place, _depth(top), *others

    @property
    def specimen(self) -> tuple[str, str]:
        return self.cells.get("SPEC_REF", ""), _depth(self.cells.get("SPEC_DPTH", ""))


def is_ags(source: Source) -> bool:
    return bool(_START.search(source.text, 0, 5000)) and bool(re.search(r"HEADING|\*\w{4}_", source.text[:20_000]))


class _Group:
    """A group as its lines arrive."""

    def __init__(self, name: str, records: list[Record]) -> None:
        self.name, self.records = name, records
        self.headings: list[str] = []
        self.units: dict[str, str] = {}
        self.doubled = ""
        self.units_go_on = False

    def add(self, line: int, row: list[str]) -> None:
        # AGS4 starts each line with its kind, where AGS3 starts with the hole's name.
        is_version_4 = "HEADING" in self.headings or not self.headings
        first = row[0].upper() if is_version_4 else row[0]
        if first == "HEADING" or first.startswith("*"):  # AGS3 may wrap its headings over several lines.
            self.headings += [cell.lstrip("*?").upper().replace("HOLE_ID", "LOCA_ID") for cell in row if cell]
            own = [heading for heading in self.headings if heading.startswith(self.name)]
            if len(set(own)) < len(own):
                self.doubled = Counter(own).most_common(1)[0][0]
        elif first in ("UNIT", "<UNITS>") or self._goes_on_with_units(row):
            self._add_units(row)
        elif first == "<CONT>" and self.records:
            cells = self.records[-1].cells
            for heading, cell in zip(self.headings[1:], row[1:], strict=False):
                cells[heading] = cells.get(heading, "") + cell
        elif first == "DATA" or (first != "TYPE" and self._may_be_data(row)):
            self.records.append(self._record(line, row))

    def _may_be_data(self, row: list[str]) -> bool:
        """In AGS4, a remark between the rows belongs to no sample, but a row with a misspelt DATA does."""
        return "HEADING" not in self.headings or sum(map(bool, row)) > 2

    def _goes_on_with_units(self, row: list[str]) -> bool:
        """A row of data is as long as the headings, so a shorter one here is the rest of the units."""
        is_short = len(row) <= len(self.headings) - len(self.units) + 1 and len(row) < len(self.headings)
        self.units_go_on = self.units_go_on and is_short
        return self.units_go_on

    def _add_units(self, row: list[str]) -> None:
        headings = self.headings[len(self.units) :] if self.units_go_on else self.headings
        # AGS3 wraps a long row of units too, and ends each line but the last with a comma.
        self.units_go_on = len(row) <= len(headings) and not row[-1] and "HEADING" not in self.headings
        self.units.update(zip(headings, row[:-1] if self.units_go_on else row, strict=False))

    def _record(self, line: int, row: list[str]) -> Record:
        cells = dict(zip(self.headings, row, strict=False))
        if self.doubled:
            fault = f"its group has two headings {self.doubled}"
        elif cells.get("HEADING", "DATA").upper() != "DATA":
            fault = f"it starts with {row[0][:20]!r}, and not DATA"
        elif len(row) < len(self.headings) or any(row[len(self.headings) :]):
            fault = "it does not have one cell for each heading"
        else:
            return Record(self.name, line, cells, self.units)
        # Shifted cells would be misread, so keep only those that say where the row belongs.
        return Record(self.name, line, {key: cells[key] for key in _KEYS if key in cells}, self.units, fault)


def _cells(number: int, line: str, separator: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        raise InputError(f"line {number} is too long to be AGS. Ask the laboratory for a sound copy.") from None


def read_records(source: Source) -> dict[str, list[Record]]:
    """The rows of each shear group, and of GEOL and SUCT. Other groups are passed over unparsed."""
    start = _START.search(source.text, 0, 5000)
    separator = (start and (start[1] or start[2])) or ","
    found: dict[str, list[Record]] = {name: [] for name in (*GENERAL, *GENERAL.values(), "GEOL", "SUCT")}
    group: _Group | None = None
    for number, line in enumerate(lines_of(source.text), 1):
        if group is None and not line.lstrip(' "').startswith(("GROUP", "Group", "group", "**")):
            continue
        row = _cells(number, line, separator)
        if not any(row):
            continue
        if row[0].upper() == "GROUP" or row[0].startswith("**"):
            name = "".join(row[:2]).upper().removeprefix("GROUP").strip("*?")
            group = _Group(name, found[name]) if name in found else None
        elif group:
            group.add(number, row)
    return found
