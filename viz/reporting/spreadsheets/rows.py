"""Rows as cells under their headers, so that unlike sets can share one flat table."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from viz.reporting.markup import to_plain
from viz.reporting.tables import BLANK, Cell, Number, Table

Row = Mapping[str, Cell]


def is_blank(cell: Cell) -> bool:
    return not isinstance(cell, Number) and cell in ("", BLANK)


def rows_of(table: Table) -> list[dict[str, Cell]]:
    headers = [to_plain(header) for header in table.headers]
    return [dict(zip(headers, row, strict=True)) for row in table.rows]


def renamed_rows(table: Table, headers: Mapping[str, str], without: Collection[str] = ()) -> list[dict[str, Cell]]:
    """Its rows, with new `headers` for some columns and `without` some others. Both go by the table's keys."""
    names = [headers.get(key, to_plain(own)) for key, own in zip(table.keys, table.headers, strict=True)]
    return [
        {name: cell for key, name, cell in zip(table.keys, names, row, strict=True) if key not in without}
        for row in table.rows
    ]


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
