"""The import panel's cells: a file's rows as they stand, with each column's role and unit, and the table's ends."""

from dash import html

from dash_app.actions.data import ROLES_OF, choose_role, choose_unit, columns_of, source_in_view
from dash_app.actions.import_panel import own_reading
from dash_app.actions.import_rows import point_at_row, say_no_header, show_more_rows
from dash_app.session import Session
from dash_app.views import answers
from dash_app.views import widgets as w
from viz.lab.editing import Column
from viz.lab.meaning.quantities import allowed_units
from viz.lab.options import NO_HEADER, ROLES
from viz.lab.raw_rows import RawRows, raw_rows
from viz.lab.records.ags import is_ags

_LONGEST_CELL, _MOST_COLUMNS = 120, 60
_FEW_ROWS, _MANY_ROWS = 12, 200
_MARKS = {"header_row": "header", "first_row": "first", "last_row": "last"}


def _role(kind: str, index: int, column: Column) -> w.Component:
    roles = {"": "which?" if column.is_in_doubt else "not used"}
    roles |= {role: ROLES[role] for role in ROLES_OF[kind]}
    return w.select(f"What {column.label} holds", choose_role, f"{kind} {index}", roles, column.role, bare=True)


def _unit(kind: str, column: Column, columns: list[Column]) -> w.Component:
    if not column.role or column.role in ("name", "stage"):
        return None
    if next(each for each in columns if each.role == column.role) is not column:  # Curves side by side share a unit.
        return column.unit
    units = {column.unit or "": column.unit or "unit?"} | {unit: unit for unit in allowed_units(column.role)}
    return w.select(f"Unit of {column.label}", choose_unit, f"{kind} {column.role}", units, column.unit, bare=True)


def _numbers_shown(rows: RawRows, *, shows_more: bool) -> list[int]:
    """The rows about the table's header and its two ends. A short file is shown whole."""
    if shows_more or rows.count <= _FEW_ROWS or rows.first is None:
        ends = rows.around([rows.first, rows.last, rows.count], 10 if shows_more else 0)
        return sorted({*rows.around([1], _MANY_ROWS if shows_more else _FEW_ROWS), *ends})
    top = min(rows.headings, default=rows.first)
    return sorted({*rows.around([top - 1, rows.last], 1), *rows.around([rows.first + 1], 2), *rows.headings})


def _marks(kind: str, number: int, rows: RawRows) -> w.Component:
    marked = {"header_row": min(rows.headings, default=None), "first_row": rows.first, "last_row": rows.last}
    buttons = []
    for name, word in _MARKS.items():
        marks = {"aria-pressed": str(marked[name] == number).lower(), "aria-label": f"Row {number} is the {word} row"}
        buttons.append(w.button(word, point_at_row, f"{kind} {name}", **marks, **{"data-value": str(number)}))
    return html.Td(buttons, className="marks")


def _body(kind: str, rows: RawRows, numbers: list[int], looks: list[str]) -> list[w.Component]:
    width = min(max([len(looks), *(len(rows.cells(number)) for number in numbers)]), _MOST_COLUMNS)
    looks, body = looks + ["unused" if looks else ""] * width, []
    for before, number in zip([0, *numbers], [*numbers, rows.count + 1], strict=True):
        if number > before + 1:
            body.append(html.Tr([html.Td(), html.Th("⋮", scope="row")], className="gap"))
        if number > rows.count:
            break
        texts = (rows.headings.get(number, rows.cells(number)) + [""] * width)[:width]
        cells = [html.Td(text[:_LONGEST_CELL], className=look) for text, look in zip(texts, looks, strict=False)]
        is_read = (rows.first or 1) <= number <= (rows.last or rows.count)
        part = "header" if number in rows.headings else "body" if is_read else "above"
        body.append(html.Tr([_marks(kind, number, rows), html.Th(str(number), scope="row"), *cells], className=part))
    return body


def _row_choices(session: Session, kind: str, *, has_more: bool) -> w.Component:
    """Boxes serve for the rows of a long file that are not shown."""
    own = own_reading(session, kind)
    boxes = [
        w.entry(answers.LABELS[name], point_at_row, f"{kind} {name}", str(getattr(own, name) or ""), hint="automatic")
        for name in _MARKS
    ]
    return w.box(
        "import-rows",
        w.tick("Show more rows", show_more_rows, kind, session.shows_more_rows) if has_more else None,
        w.tick("There is no header", say_no_header, kind, own.header_row == NO_HEADER),
        *boxes,
    )


def cells(session: Session, kind: str) -> list[w.Component]:
    sources, reading = session.files(kind)
    source, columns = sources[source_in_view(session, kind)], columns_of(session, kind)
    if is_ags(source):
        return []
    rows = raw_rows(source, reading)
    looks = ["" if column.role or column.is_in_doubt else "unused" for column in columns]
    menus = {
        "Holds": [_role(kind, index, column) for index, column in enumerate(columns)],
        "Unit": [_unit(kind, column, columns) for column in columns],
    }
    head = [
        html.Tr([html.Th(title, scope="row", colSpan=2), *map(_cell, controls, looks)])
        for title, controls in menus.items()
    ]
    body = _body(kind, rows, _numbers_shown(rows, shows_more=session.shows_more_rows), looks)
    table = html.Table([html.Thead(head if columns else []), html.Tbody(body)], className="cells")
    return [
        w.box(f"{kind}-columns", table, className="scrolls"),
        _row_choices(session, kind, has_more=rows.count > _FEW_ROWS),
    ]


def _cell(control: w.Component, look: str) -> w.Component:
    return html.Td(control, className=look)
