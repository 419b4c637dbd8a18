"""A table as a user sees and corrects it: its columns as they were read, and its cells."""

import contextlib
import dataclasses
import itertools
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from viz.errors import InputError
from viz.lab.grid.numbers import is_number
from viz.lab.grid.rows import head_rows, lines_of
from viz.lab.grid.sources import Source, table_text
from viz.lab.meaning.cells import find_decimal_mark
from viz.lab.meaning.columns import NO_COLUMN, RETENTION_ROLES, STRENGTH_ROLES, Columns
from viz.lab.meaning.encodings import in_encoding
from viz.lab.meaning.headers import parse_header
from viz.lab.meaning.layouts import View, turned, views_of
from viz.lab.meaning.quantities import allowed_units, read_quantities, written_unit
from viz.lab.meaning.table import Table, table_of
from viz.lab.options import Reading
from viz.lab.records.ags import is_ags
from viz.messages import EVERY_COLUMN
from viz.soil.units import find_unit
from viz.typed_numbers import parse_number

MAX_EDITED_ROWS = 2000
_STRENGTHS = {"shear_stress", "sigma1", "deviator", "q", "force"}
_ROWS_ABOVE, _ROWS_BELOW = 2, 5
_SAMPLES, _MANY_ROWS = 4, 20_000


@dataclass(frozen=True)
class Column:
    """`key` is what names the column to a `Reading`. `role` and `unit` are None where they are not settled.

    It `is_in_doubt` while it could hold several things, and the table cannot be read. Its `written_unit` is the one in
    its header, whatever its role.
    """

    label: str
    key: str
    role: str | None
    unit: str | None
    is_in_doubt: bool = False
    written_unit: str | None = None


def _table(source: Source, reading: Reading) -> Table:
    """As the reader takes it: in its code page, and with a row for each specimen."""
    with contextlib.suppress(InputError):  # While its code page is in doubt, the text is shown as it came.
        source = in_encoding(source, reading)[0]
    return table_of(turned(source, reading) or source, reading)


def _with_known_columns(table: Table, reading: Reading) -> Reading:
    """Without the columns that were named wrongly, which the user must be able to see past and name again."""
    places = {}
    for role, key in reading.columns.items():
        with contextlib.suppress(InputError):
            places[role] = role if key == NO_COLUMN else table.find(key)
    columns = {role: reading.columns[role] for role in {place: role for role, place in places.items()}.values()}
    return dataclasses.replace(reading, columns=columns)


def survey(source: Source, reading: Reading, roles: Collection[str]) -> list[Column]:
    """As much as can be told of each column, also of a table that cannot be read yet."""
    if is_ags(source):
        return []
    try:
        reading = reading.for_source(source.label)
        table = _table(source, reading)
        columns = Columns(table, _with_known_columns(table, reading), roles)
    except InputError:
        return []
    picked, units = {role: found[0] for role, found in columns.sure.items() if len(found) == 1}, dict(reading.units)
    role_of = {index: role for role, index in picked.items()}
    for role, index in picked.items():
        with contextlib.suppress(InputError):
            if unit := written_unit(table, index, role, None, reading):
                units[role] = unit
    in_doubt = set(columns.unsure)
    with contextlib.suppress(InputError):
        if roles == RETENTION_ROLES:
            views = [View(table, columns.for_retention(), reading)]
        else:
            views = views_of(in_encoding(source, reading)[0], reading)
        role_of = {index: role for view in views for role, index in view.roles.items()}
        in_doubt = set()
        units = read_quantities(views[0].table, views[0].roles, views[0].reading).units
    units |= reading.units  # With any factor before them.
    headers = [header.strip() for header in table.headers]
    return [
        Column(
            " ".join(header.split()) or f"Column {index + 1}",
            header if header and header != NO_COLUMN and headers.count(header) == 1 else f"#{index + 1}",
            role_of.get(index),
            units.get(role_of.get(index, "")),
            index in in_doubt,
            find_unit(parse_header(header).unit or table.units[index]),
        )
        for index, header in enumerate(headers[:60])
    ]


def samples_of(source: Source, reading: Reading) -> list[list[str]]:
    """For each column, its cells in a few rows from the first to the last."""
    table = _table(source, reading.for_source(source.label))
    rows: list[list[str]] = []
    with contextlib.suppress(InputError):
        for _, chunk in table.chunks():
            step = 1 if len(rows) < _MANY_ROWS else 100
            rows += [row for row in [*chunk[:-1:step], chunk[-1]] if any(map(is_number, row))]
    places = sorted({round(step * (len(rows) - 1) / (_SAMPLES - 1)) for step in range(_SAMPLES)}) if rows else []
    return [[rows[at][i].strip() if i < len(rows[at]) else "" for at in places] for i in range(len(table.headers))]


def roles_without_unit(source: Source, reading: Reading, places: Mapping[str, int]) -> list[str]:
    """Of the roles in these columns, those whose unit neither the file nor the reading gives."""
    table, roles = _table(source, reading.for_source(source.label)), []
    for role, index in places.items():
        if role in ("name", "stage"):
            continue
        with contextlib.suppress(InputError):  # The reader tells of a unit that does not suit.
            is_general = reading.units.get(EVERY_COLUMN) in allowed_units(role)
            if not (written_unit(table, index, role, None, reading) or is_general):
                roles.append(role)
    return roles


def holds_retention(source: Source) -> bool:
    """Whether a table has suction and water, and nothing that may be a strength."""
    if is_ags(source):
        return False
    try:
        table = _table(source, Reading())
        wet, strong = (Columns(table, Reading(), roles) for roles in (RETENTION_ROLES, STRENGTH_ROLES))
    except InputError:
        return False
    water, others = ({*each.sure, *itertools.chain(*each.unsure.values())} for each in (wet, strong))
    return "suction" in water and bool(wet.sure.keys() & {"water_content", "saturation"}) and not others & _STRENGTHS


@dataclass(frozen=True)
class Line:
    """A row with its number in the file. Its `part` is "above", "header" or "body"."""

    number: int
    part: str
    cells: list[str]


def top_of(source: Source, reading: Reading) -> list[Line]:
    """The rows about a table's header; or where no table is found, the first lines."""
    if is_ags(source):
        return []
    try:
        table = _table(source, reading.for_source(source.label))
    except InputError:
        first = itertools.islice(lines_of(source.text), _ROWS_BELOW)
        return [Line(number, "body", line.rstrip().split("\t")) for number, line in enumerate(first, 1)]
    head = list(itertools.islice(lines_of(table.source.text), table.first_row + 50))
    rows = [(at, row) for at, row in enumerate(head_rows(head, table.separator), 1) if any(map(str.strip, row))]
    before = [(at, row) for at, row in rows if at < table.first_row]
    names = table.heading_rows
    split = max(len(before) - len(names), 0)
    return [
        *(Line(at, "above", row) for at, row in before[:split][-_ROWS_ABOVE:]),
        *(Line(at, "header", row) for (at, _), row in zip(before[split:], names, strict=False)),
        *(Line(at, "body", row) for at, row in rows[len(before) :][:_ROWS_BELOW]),
    ]


def holds_numbers(source: Source) -> bool:
    """Whether a sheet has rows of numbers, as a cover has not."""
    return sum(sum(map(is_number, line.cells)) > 1 for line in top_of(source, Reading())) > 1


def with_own(reading: Reading, label: str, own: Reading) -> Reading:
    """The reading, with one file or sheet read as `own` and the others as before."""
    fields = {}
    for name in {field.name for field in dataclasses.fields(reading)} - {"each"}:
        shared, mine = getattr(reading, name), getattr(own, name)
        if name == "columns":  # Columns are added to the shared ones, so one that is taken away must say so.
            mine = dict.fromkeys(shared, NO_COLUMN) | mine
        if isinstance(mine, dict):
            mine, shared = {key: value for key, value in mine.items() if shared.get(key) != value}, {}
        if mine != shared:
            fields[name] = mine
    return dataclasses.replace(reading, each=reading.each | {label: dict(sorted(fields.items()))})


def with_role(reading: Reading, column: Column, role: str | None) -> Reading:
    """The reading, with a column given another role or none."""
    columns = {name: key for name, key in reading.columns.items() if key != column.key}
    units = {name: unit for name, unit in reading.units.items() if name != column.role}
    if column.role and not role:
        columns[column.role] = NO_COLUMN
    return dataclasses.replace(reading, columns=columns | ({role: column.key} if role else {}), units=units)


@dataclass(frozen=True)
class Cells:
    """A table's text. `above` holds whatever stands over its first row, so that row numbers stay as they were."""

    source: Source
    headers: list[str]
    above: list[list[str]]
    rows: list[list[str]]
    decimal_mark: str = "."

    @classmethod
    def of(cls, source: Source, reading: Reading) -> "Cells | None":
        """None for a file that is no plain table, is read only in part, or is too long to edit by hand."""
        if is_ags(source) or source.text.count("\n") > MAX_EDITED_ROWS:
            return None
        if (own := reading.for_source(source.label)).first_row or own.last_row:  # An edit would lose the other rows.
            return None
        try:
            table = table_of(in_encoding(source, own)[0], own)
            rows = [row for _, chunk in table.chunks() for row in chunk]
        except InputError:
            header, *rows = (line.split("\t") for line in source.text.splitlines())
            return cls(source, header, [header], rows)
        head = table.heading_rows
        spare = table.first_row - 1 - len(head)
        title: list[list[str]] = [[] for _ in range(spare)]
        if title:
            title[0] = [table.preamble.strip()]
        labels = [f"{header} {unit}".strip() for header, unit in zip(table.headers, table.units, strict=True)]
        mark = own.decimal
        with contextlib.suppress(InputError):
            mark = mark or find_decimal_mark(table, list(range(len(labels))))
        return cls(source, labels, title + head, rows, "," if mark == "comma" else ".")

    def typed(self, column: int, text: str) -> str:
        """A number that is typed among numbers is read as in any box, and written with the table's own mark."""
        others = [row[column] for row in self.rows if column < len(row) and row[column].strip()]
        if not re.fullmatch(r"\s*[-−+]?\d*[.,]\d+\s*", text) or not all(map(is_number, others)):
            return text
        parse_number(text, "The cell")
        return re.sub("[.,]", self.decimal_mark, text.strip())

    def written(self, row: int, column: int, block: list[list[str]]) -> Source:
        """The source with a block of cells put in, its first at a row and column counted from 0."""
        width = len(self.headers)
        if column + max(map(len, block), default=0) > width:
            raise InputError(
                f"The cells reach past the table's {width} columns. Paste them with their headers instead."
            )
        rows = [list(each) for each in self.rows] + [[] for _ in range(row + len(block) - len(self.rows))]
        for index, cells in enumerate(block, row):
            rows[index] += [""] * (width - len(rows[index]))
            rows[index][column : column + len(cells)] = cells
        return dataclasses.replace(self.source, text=table_text([*self.above, *rows]))
