"""The tables that can be edited or ticked."""

from typing import Any

import dash_ag_grid

from dash_app.views.widgets import Component


def grid(name: str, columns: list[dict[str, Any]], rows: list[dict[str, Any]], **more: Any) -> Component:
    """A row goes by its place, unless it has an "id"."""
    options = {"rowHeight": 28, "headerHeight": 30, "stopEditingWhenCellsLoseFocus": True, "animateRows": False}
    options |= more.pop("options", {})
    usual = {"sortable": False, "suppressMovable": True, "flex": 1, "minWidth": 86} | more.pop("usual", {})
    return dash_ag_grid.AgGrid(
        id=name,
        columnDefs=columns,
        rowData=[{"id": str(index)} | row for index, row in enumerate(rows)],
        getRowId="params.data.id",
        defaultColDef=usual,
        dashGridOptions=options,
        style={"height": "100%"},
        **more,
    )


def tick_column(field: str, header: str) -> dict[str, Any]:
    size = {"flex": 0, "minWidth": 60, "width": 60}
    return {"field": field, "headerName": header, "editable": True, "cellDataType": "boolean", **size}
