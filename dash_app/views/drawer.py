"""The tables under the figure."""

from typing import Any

from dash import html

from dash_app import words
from dash_app.actions.data import source_in_view, start_table
from dash_app.actions.drawer import overlay_model, toggle_drawer
from dash_app.actions.model import STRAIGHT_SUFFIX, choose_model
from dash_app.session import Session
from dash_app.views import widgets as w
from dash_app.views.grids import grid, tick_column
from dash_app.views.sets import sets_table
from viz import MODELS, InputError
from viz.lab.editing import MAX_EDITED_ROWS, Cells
from viz.reporting import tables
from viz.reporting.labels import title_of
from viz.study.results import comparison_for

_SPARE_ROWS = 6


def _tests(session: Session) -> list[w.Component]:
    assert session.tests is not None
    found = tables.tests_table(session.result)
    columns = [tick_column("used", "Use")]
    longest_name = max(9, *map(len, session.tests.names))
    for index, (header, numeric) in enumerate(zip(found.headers, found.numeric, strict=True)):
        look = {"type": "rightAligned"} if numeric else {}
        columns.append(
            {
                "field": f"c{index}",
                "headerName": words.plain(header),
                "minWidth": max(7 * len(words.plain(header)) + 26, 76) + (not index) * min(7 * longest_name, 260),
                **look,
            }
        )
    rows = [
        {"used": bool(used), **{f"c{index}": tables.shown(cell) for index, cell in enumerate(row)}}
        for used, row in zip(session.tests.used, found.rows, strict=True)
    ]
    chosen = [] if session.highlight is None else [str(session.highlight)]
    selection = {"rowSelection": {"mode": "singleRow", "checkboxes": False}}
    scroll = {"rowIndex": session.highlight or 0}
    rules = {"left-out": "!params.data.used"}
    return [
        grid(
            "tests-grid",
            columns,
            rows,
            selectedRows={"ids": chosen},
            scrollTo=scroll,
            rowClassRules=rules,
            options=selection,
        ),
        *([html.Div(found.note, className="quiet")] if found.note else []),
    ]


def _table(session: Session) -> list[w.Component]:
    sources, reading = session.files("data")
    cells = Cells.of(sources[source_in_view(session, "data")], reading) if sources else None
    hint = "Type in a cell, or paste cells (Ctrl+V). Paste with headers to replace the table. Start afresh:"
    if cells and len(sources) > 1:
        others = " Select a row under Tests to see its file." * bool(session.tests and session.tests.paths)
        hint = f"This is {cells.source.label}.{others} {hint}"
    if cells is None:
        hint = f"An AGS file, or a table of over {MAX_EDITED_ROWS} rows, cannot be edited here. " * bool(sources)
        hint += "Paste cells with their headers (Ctrl+V), or start a table:"
    fresh = [
        w.button(text, start_table, name, look="link")
        for name, text in (("triaxial", "triaxial"), ("shear", "direct shear"))
    ]
    parts = [html.Div([hint, *fresh], className="quiet answers")]
    if cells:
        columns: list[dict[str, Any]] = [
            {"field": "row", "headerName": "Row", "flex": 0, "minWidth": 60, "width": 60, "cellClass": "quiet"}
        ]
        columns += [
            {
                "field": f"c{index}",
                "headerName": header or f"Column {index + 1}",
                "editable": True,
                "cellDataType": "text",
                "minWidth": min(8 * len(header) + 36, 280),
            }
            for index, header in enumerate(cells.headers)
        ]
        rows = [
            {"row": number, **{f"c{index}": cell for index, cell in enumerate(row)}}
            for number, row in enumerate([*cells.rows, *[[]] * _SPARE_ROWS], len(cells.above) + 1)
        ]
        parts.append(
            w.box(
                "table-holder", grid("table-grid", columns, rows, options={"enterNavigatesVerticallyAfterEdit": True})
            )
        )
    return parts


def _levels(session: Session) -> list[w.Component]:
    fit = session.fit
    return [w.table(tables.level_table(fit)) if fit else html.P("There is no fit.", className="quiet")]


def _comparison(session: Session) -> list[w.Component]:
    assert session.tests is not None
    choice, in_use = session.choice, session.result.choice
    try:
        comparison = comparison_for(choice, session.tests)
    except InputError as error:
        return [w.message("comparison", error.message)]
    choices = []
    for model in (fit.model for fit in comparison.fits):
        # Beside curved models, a straight one must say that it is.
        value = model.key + STRAIGHT_SUFFIX * (
            model.envelope == "straight"
            and "power" in (choice.envelope, choice.asleep.envelope)
            and model.name in MODELS
        )
        use = w.button("use", choose_model, look="link", **{"data-value": value, "aria-label": f"Use {model.title}"})
        overlay = w.tick(
            "overlay", overlay_model, model.key, model.key in choice.other_models, name=f"Overlay {model.title}"
        )
        ways = [use] if model.name == choice.model or choice.is_best else [use, overlay]
        choices.append("in use" if model.key == in_use.key else html.Div(ways, className="answers"))
    ranked = [w.table(tables.comparison_table(comparison, titles=True), choices)] if comparison.fits else []
    return [*ranked, w.notes([f"{title_of(name)} is left out. " + why for name, why in comparison.left_out.items()])]


_TABS = {
    "sets": ("Sets", sets_table),
    "tests": ("Tests", _tests),
    "table": ("Data table", _table),
    "levels": ("Suction levels", _levels),
    "comparison": ("Compare models", _comparison),
}


def drawer(session: Session) -> list[w.Component]:
    names = ["tests", "table", "levels", "comparison"] if session.tests else ["table"]
    names = names if session.strength_kind.has_friction else names[:2]  # Undrained tests have no levels, and one model.
    names = [name for name in names if name != "levels" or not session.fit or tables.level_tables(session.fit)]
    names = [name for name in names if name != "comparison" or session.strength_kind.is_against_suction]
    titles = {name: title for name, (title, _) in _TABS.items()}
    titles["levels"] = f"{session.strength_kind.third_axis.name.capitalize()} levels"
    names = ["sets"] * session.has_several_sets + names
    shown = session.drawer if session.drawer in names else None
    tabs = [
        w.button(titles[n], toggle_drawer, n, id=f"tab-{n}", **{"aria-expanded": str(n == shown).lower()})
        for n in names
    ]
    body = _TABS[shown][1](session) if shown else []
    return [
        w.box("tabs", *tabs),
        w.message("table", session.messages.get("table")),
        w.box("drawer", *body, hidden=not shown),
    ]
