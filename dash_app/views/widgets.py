"""Labelled controls. Each is given its action and a key, which the page's script sends back when it is used."""

import html as escaping
from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html

from dash_app.actions.registry import Action
from dash_app.words import in_words
from viz.reporting.markup import TAG, Markup
from viz.reporting.tables import Table, shown

Component = Any
_TAGS = {"i": html.I, "b": html.B, "sub": html.Sub, "sup": html.Sup}


def number_text(value: float | None) -> str:
    return "" if value is None else f"{float(f'{value:.4g}') + 0.0:g}" if abs(value) > 1e-9 else "0"


def rich(text: str) -> list[Component]:
    """Our own markup as components. A user's text is left as it is."""
    if not isinstance(text, Markup):
        return [text]
    words, *rest = TAG.split(text)
    levels: list[list[Component]] = [[escaping.unescape(words)]]
    for closes, name, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        if closes:
            inner = levels.pop()
            levels[-1].append(_TAGS[name](inner))
        else:
            levels.append([])
        levels[-1].append(escaping.unescape(after))
    return levels[0]


def said(message: str) -> list[Component]:
    """A message in the page's words and symbols."""
    return rich(in_words(message)) if message else []


def _does(action: Action, key: str) -> dict[str, Any]:
    return {"data-do": action.name, "data-key": key}


def _id(name: str, key: str) -> str:
    return "-".join(f"{name} {key}".split())


def box(name: str, *children: Component, **more: Any) -> Component:
    """A part of the page that is redrawn alone when its contents change."""
    return html.Div([child for child in children if child is not None], id=name, **more)


def button(label: Any, action: Action, key: str = "", *, look: str = "", **more: Any) -> Component:
    return html.Button(label, type="button", className=look, **_does(action, key), **more)


def script_button(label: str, name: str, **more: Any) -> Component:
    """A button that the browser answers itself. assets/controls/buttons.js says how, under its `name`."""
    return html.Button(label, type="button", id=name, **more)


def download(label: str, kind: str, look: str = "") -> Component:
    """`kind` is a key of `DOWNLOADS`, in downloads.py."""
    return html.Button(label, type="button", id=f"download-{kind}", className=look, **{"data-download": kind})


def tick(label: Any, action: Action, key: str, is_on: bool, *, name: str | None = None) -> Component:
    marks = {"aria-checked": str(bool(is_on)).lower()} | ({"aria-label": name} if name else {})
    return button(html.Span(label), action, key, look="tick", role="checkbox", id=_id(action.name, key), **marks)


def select(
    label: str, action: Action, key: str, choices: Mapping[str, str], value: str | None, *, bare: bool = False
) -> Component:
    options = [html.Option(text, value=choice) for choice, text in choices.items()]
    marks = {"data-value": value or "", "aria-label": label}
    control = html.Select(options, id=_id(action.name, key), **_does(action, key), **marks)
    return control if bare else html.Label([html.Span(label), control], className="field")


def entry(label: str, action: Action, key: str, value: str, *, hint: str = "", bare: bool = False) -> Component:
    control = dcc.Input(
        id=_id(action.name, key), type="text", value=value, placeholder=hint, debounce=True, autoComplete="off"
    )
    marks = {"data-label": label, **_does(action, key)}
    return html.Label(
        [html.Span(label, className="unseen" * bare), control], className="entry" if bare else "field", **marks
    )


def slider(label: str, action: Action, key: str, value: float, low: float, high: float, step: float) -> Component:
    """The script puts a range input inside, which can follow a drag without redrawing the page."""
    marks = {"data-label": label, "data-range": f"{low} {high} {step} {value}", **_does(action, key)}
    return html.Div(id=_id(action.name, key), className="slider", **marks)


def stepped_slider(label: str, action: Action, key: str, value: float, stops: Sequence[float]) -> Component:
    """A slider whose steps are the `stops`, however unevenly they lie."""
    nearest = min(range(len(stops)), key=lambda index: abs(stops[index] - value))
    marks = {"data-label": label, "data-range": f"0 {len(stops) - 1} 1 {nearest}", **_does(action, key)}
    marks["data-stops"] = " ".join(map(str, stops))
    return html.Div(id=_id(action.name, key), className="slider", **marks)


def colour(label: str, action: Action, key: str, value: str) -> Component:
    """The script puts a colour input in the slot."""
    slot = html.Span(id=_id(action.name, key), **{"data-colour": value, "data-label": label, **_does(action, key)})
    return html.Label([html.Span(label), slot], className="field colour")


def upload(label: Any, kind: str, look: str) -> Component:
    """The script puts a file input in the slot."""
    return html.Label(
        [html.Span(className="file-slot"), label], id=f"upload-{kind}", className=look, **{"data-upload": kind}
    )


def message(place: str, text: str | None) -> Component:
    return html.Div(said(text or ""), id=_id("message", place), className="message", role="alert")


def fold(name: str, title: Any, *children: Component, **more: Any) -> Component:
    return html.Details([html.Summary(title, id=f"{name}-title"), box(f"{name}-body", *children)], id=name, **more)


def notes(items: Sequence[str], look: str = "notes") -> Component:
    return html.Ul([html.Li(said(item)) for item in items], className=look)


def table(found: Table, extra: Sequence[Component] = ()) -> Component:
    """`extra` is a last cell for each row."""
    looks = ["number" * numeric for numeric in found.numeric]
    head = [html.Th(rich(header), className=look) for header, look in zip(found.headers, looks, strict=True)]
    rows = [[html.Td(rich(shown(c)), className=look) for c, look in zip(row, looks, strict=True)] for row in found.rows]
    for cells, last in zip(rows, extra, strict=False):
        cells.append(html.Td(last))
    return html.Table(
        [html.Thead(html.Tr(head + [html.Td()] * bool(extra))), html.Tbody([html.Tr(cells) for cells in rows])]
    )
