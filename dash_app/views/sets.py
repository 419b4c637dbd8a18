"""The table of a study's sets, and what can be done with those that are ticked."""

import functools
from typing import Any

from dash import html

from dash_app import words
from dash_app.actions.registry import Action
from dash_app.actions.sets import overlay_ticked, pool_ticked, share_model, tick_only
from dash_app.session import Session
from dash_app.views import widgets as w
from dash_app.views.grids import grid, tick_column
from viz.lab.sets import origins_in, words_in
from viz.reporting import labels
from viz.soil.origin import Origin
from viz.soil.strength_kinds import StrengthKind
from viz.study.results import Result, result_of

# Where every set has one of these, the model needs no column.
_PLAIN_MODELS = ("Linear", "Undrained", "not fitted")


def _filter(matcher: str, **more: Any) -> dict[str, Any]:
    """A box to type in. The `matcher` is a function of sets.js."""
    rule = {"filterOptions": ["contains"], "textMatcher": {"function": f"{matcher}(params)"}}
    box = {"filter": "agTextColumnFilter", "floatingFilter": True, "suppressFloatingFilterButton": True}
    return box | {"filterParams": rule | more}


def _numbers(header: str, places: int, width: int) -> dict[str, Any]:
    shown = f"params.value == null ? '' : params.value.toFixed({places})"
    look = {"type": "rightAligned", "cellDataType": "number", "flex": 0, "minWidth": width, "width": width}
    return {"headerName": header, "valueFormatter": {"function": shown}, **look}


def _texts(header: str, field: str, width: int, flex: float = 0) -> dict[str, Any]:
    size = {"minWidth": width, "width": width, "flex": flex}
    return {"headerName": header, "cellDataType": "text", "tooltipField": field, **size, **_filter("hasAllWords")}


_COLUMNS = {
    "name": _texts("Set", "name", 196) | {"pinned": "left"},
    "hole": _texts("Hole", "hole", 80),
    "depth": _numbers("Depth (m)", 2, 72) | _filter("isInRange") | {"headerTooltip": "Filter by a range, as 2-5.5"},
    "stratum": _texts("Stratum", "stratum", 120, 3) | _filter("isInStratum", caseSensitive=True),
    "kind": _texts("Kind", "kind", 92),
    "doubts": _texts("Doubts", "doubts", 76, 1) | {"cellClass": "set-doubts"},
    "tests": _numbers("Tests", 0, 48),
    "model": _texts("Model", "model", 110, 1),
    "cohesion": _numbers("c′ (kPa)", 1, 66),
    "phi": _numbers("φ′ (°)", 1, 58),
    "phi_b": _numbers("φᵇ (°)", 1, 58),
    "c_u": _numbers("cᵤ (kPa)", 1, 66),
    "mean_cohesion": _numbers("Mean c′ (kPa)", 1, 66),
    "mean_phi": _numbers("Mean φ′ (°)", 1, 58),
    "mean_c_u": _numbers("Mean cᵤ (kPa)", 1, 66),
    "lab_cohesion": _numbers("Lab c′ (kPa)", 1, 60),
    "lab_phi": _numbers("Lab φ′ (°)", 1, 56),
    "lab_c_u": _numbers("Lab cᵤ (kPa)", 1, 62),
}


def _strengths(values: Any, kind: StrengthKind, prefix: str = "") -> dict[str, float | None]:
    return {prefix + name: kind.named(values).get(name) for name in ("cohesion", "phi", "phi_b", "c_u")}


def _row(session: Session, result: Result) -> dict[str, Any]:
    tests, fit, origin = result.tests, result.fit, result.origin
    model = fit.model if fit else None
    kind = tests.strength if tests else "unusable"
    return {
        "id": result.name,
        "ticked": result.name in session.ticked,
        "shown": result.name == session.set_name,
        "name": result.name,
        "hole": origin.hole,
        "depth": origin.depth,
        "stratum": f"{origin.soil} · {origin.stratum}" if origin.soil else origin.stratum,
        "kind": f"{kind} pool" if result.is_pool else kind,
        "tests": int(tests.used.sum()) if tests else None,
        "model": labels.model_of(result)
        + labels.qualifiers_of(result)
        + labels.held_names(result) * (not result.by_hand),
        **_strengths(labels.summary_values(model), result.strength_kind),
        **_strengths(
            labels.summary_values(fit.mean.model if fit and fit.mean else None), result.strength_kind, "mean_"
        ),
        **_strengths(result.reported, result.strength_kind, "lab_"),
        "doubts": " ".join(words.plain(words.in_words(text)) for text in result.doubts or [result.error]),
    }


@functools.lru_cache(maxsize=8)
def _stratum_words(origins: frozenset[Origin]) -> dict[Origin, list[str]]:
    """The words that find each origin by the command's rule, so that the filter needs no rule of its own."""
    found: dict[Origin, list[str]] = {}
    words = {word for origin in origins for word in words_in(f"{origin.stratum} {origin.legend} {origin.description}")}
    for word in sorted({*map(str.lower, words), *map(str.upper, words)}):
        for origin in origins_in(word, set(origins)):
            found.setdefault(origin, []).append(word)
    return found


def sets_table(session: Session) -> list[w.Component]:
    study = session.study
    # Pools come first, so that a new one is in view.
    items = sorted(study.sets.everything, key=lambda item: item.name not in study.pools)
    rows = [_row(session, result_of(study.contents, item)) for item in items]
    found_by = _stratum_words(frozenset(item.origin for item in items if item.origin.stratum))
    rows = [row | {"found_by": found_by.get(item.origin, [])} for row, item in zip(rows, items, strict=True)]
    if all(row["model"] in _PLAIN_MODELS for row in rows):
        rows = [row | {"model": ""} for row in rows]
    # Columns that no set fills are hidden and not dropped, since the grid would then forget its filters.
    columns = [tick_column("ticked", "") | {"pinned": "left", "minWidth": 36, "width": 36, "sortable": False}]
    columns += [
        {"field": field, **column, "hide": all(row.get(field) in (None, "") for row in rows)}
        for field, column in _COLUMNS.items()
    ]
    count = sum(row["ticked"] for row in rows)

    def button(label: str, action: Action, fewest: int, hint: str) -> w.Component:
        return w.button(label, action, id=action.name, disabled=count < fewest, title=hint)

    bar = w.box(
        "sets-bar",
        w.script_button("Tick only those shown", "tick-shown", className="link"),
        w.script_button("Add those shown", "tick-more", className="link", disabled=not count),
        w.button("Tick none", tick_only, look="link", id="tick-none"),
        html.Span(f"{count} of {len(rows)} ticked", id="tick-count", className="quiet", role="status"),
        button("Pool", pool_ticked, 2, "Fit the ticked sets as one"),
        button("Overlay", overlay_ticked, 2, "Draw the ticked sets in one figure"),
        button("Give them this model", share_model, 1, "The model, held values and curve of the set on screen"),
        w.script_button("Report", "report-ticked", disabled=not count, title="Report the ticked sets"),
        className="answers",
    )
    table = grid(
        "sets-grid",
        columns,
        rows,
        usual={"sortable": True, "wrapHeaderText": True, "suppressHeaderFilterButton": True},
        options={"headerHeight": 38, "floatingFiltersHeight": 32, "rowHeight": 26, "tooltipShowDelay": 300},
        rowClassRules={"set-shown": "params.data.shown"},
    )
    return [bar, w.box("sets-holder", table)]
