"""Rows as cells under their headers, so that unlike sets can share one flat table."""

from collections.abc import Iterable, Mapping, Sequence

from viz.reporting.markup import to_plain
from viz.reporting.tables import Cell, Number, Table, number
from viz.study.results import Result

Row = Mapping[str, Cell]
BLANK = number(None)


def is_blank(cell: Cell) -> bool:
    return not isinstance(cell, Number) and cell in ("", BLANK)


def rows_of(table: Table) -> list[dict[str, Cell]]:
    headers = [to_plain(header) for header in table.headers]
    return [dict(zip(headers, row, strict=True)) for row in table.rows]


def table_of(title: str, rows: Iterable[Row], keep: Sequence[str] = ()) -> Table:
    """Each row's headers keep their order. A column that no row fills is left out, unless it is one to `keep`."""
    rows = list(rows)
    headers: list[str] = []
    for own in dict.fromkeys(tuple(row) for row in rows):
        place = len(headers)
        for header in reversed(own):
            if header not in headers:
                headers.insert(place, header)
            place = headers.index(header)
    headers = [name for name in headers if name in keep or not all(is_blank(row.get(name, "")) for row in rows)]
    return Table(title, headers, [[row.get(header, "") for header in headers] for row in rows])


def kind_of(result: Result) -> str:
    """The kind of test, which must tell a residual strength from a peak."""
    tests = result.tests
    if tests is None:
        return "undrained" * result.undrained
    return tests.kind if tests.is_triaxial else tests.strength


def model_of(result: Result) -> str:
    if result.fit is None:
        return "not fitted"
    return ("Undrained" if result.undrained else result.fit.model.title) + ", set by hand" * result.by_hand


def reason_of(result: Result) -> str:
    return result.error.removeprefix(f"{result.name}: ")
