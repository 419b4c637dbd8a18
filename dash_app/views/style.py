"""The style panel: all that is not edited on the figure itself."""

import re
from string import ascii_lowercase
from typing import Any

from dash import html

from dash_app import words
from dash_app.actions.axes import Axes, axes_on_screen, set_axis
from dash_app.actions.composing import change_panels
from dash_app.actions.export import set_paper
from dash_app.actions.notes import change_note, notes_on_screen
from dash_app.actions.style import reset_style, reword_text, set_colour, set_style, set_weight, toggle_style_panel
from dash_app.drawing import pointing
from dash_app.drawing.pictures import Pictures
from dash_app.panels import style_on_screen
from dash_app.session import Session
from dash_app.views import widgets as w
from viz import Style
from viz.figures.registry import FIGURES
from viz.reporting.markup import Markup
from viz.style.apply import AXIS_LINES, EVERY_LINE
from viz.style.meta import trace_meta
from viz.typeset.arranging.composition import MOST_PANELS
from viz.typeset.fonts import installed_families

_ENDS = {"low": "from", "high": "to", "step": "step"}


def _message(session: Session, place: str) -> w.Component:
    return w.message(place, session.messages.get(place))


def _panels(session: Session) -> list[w.Component]:
    study = session.study
    if not study.compose:
        return []
    sets = {"": "the chosen set"} | {tests.name: tests.name for tests in study.sets}
    sets |= {
        panel["set"]: f"{panel['set']} (gone)" for panel in study.compose if panel["set"] and panel["set"] not in sets
    }
    rows = []
    for index, (letter, panel) in enumerate(zip(ascii_lowercase, study.compose, strict=False)):
        names = [*(FIGURES if panel["set"] else session.figures), panel["figure"]]
        figures = {name: words.label(FIGURES[name].title) for name in names}
        cells = [
            html.B(f"({letter})"),
            w.select(
                f"Figure of panel {letter}", change_panels, f"{index} figure", figures, panel["figure"], bare=True
            ),
            w.button(
                "Remove", change_panels, f"{index} remove", look="link", **{"aria-label": f"Remove panel {letter}"}
            ),
        ]
        if len(sets) > 2:
            cells.append(
                w.select(f"Set of panel {letter}", change_panels, f"{index} set", sets, panel["set"], bare=True)
            )
        rows.append(html.Div(cells, className="panel"))
    counts = {"": "automatic"} | {str(count): str(count) for count in range(1, 5)}
    return [
        html.H3("Panels"),
        *rows,
        w.button("Add a panel", change_panels, "add", look="link", id="panel-add", hidden=len(rows) >= MOST_PANELS),
        w.select("Side by side", change_panels, "columns", counts, str(study.columns or "")),
    ]


def _type(session: Session) -> list[w.Component]:
    style, export = session.study.style, session.study.export
    fonts = {"": "Arial"} | {name: name for name in [*installed_families(), *filter(None, [style.font])]}
    marks = {"": "point: 12.5", "comma": "comma: 12,5"}
    return [
        w.select("Page", set_paper, "preset", words.presets(), export.preset or "report"),
        w.entry("Height, mm", set_style, "height_mm", w.number_text(style.height_mm), hint="automatic"),
        w.select("Font", set_style, "font", fonts, style.font),
        w.entry(
            "Type size, pt", set_style, "font_size", w.number_text(style.font_size), hint=f"{export.page().text:g}"
        ),
        w.select("Decimal mark", set_style, "decimal_mark", marks, "comma" if style.decimal_mark == "comma" else ""),
    ]


def _colours(style: Style, drawn: Pictures) -> list[w.Component]:
    return [
        w.colour(entry["label"], set_colour, name, style.colours.get(name, entry["colour"]))
        for name, entry in drawn.gathered("palette").items()
    ]


def _weights(style: Style, drawn: Pictures, layers: dict[str, str]) -> list[w.Component]:
    lined = {trace_meta(t)["layer"] for panel in drawn.panels for t in panel["data"] if t.get("line", {}).get("width")}
    labels = {EVERY_LINE: "All lines", AXIS_LINES: "Axes"}
    labels |= {layer: words.plain(Markup(label)) for layer, label in layers.items() if layer in lined}
    return [
        w.entry(f"{label} ×", set_weight, name, w.number_text(style.line_weights.get(name)), hint="1")
        for name, label in labels.items()
    ]


def _short_title(axis: dict[str, Any]) -> str:
    """The words before the symbol, and the unit."""
    title = re.sub(r" \([^()]*\)$", "", axis["title"]) if axis["unit"] else axis["title"]
    return ", ".join(filter(None, [words.plain(Markup(title.partition(",")[0])), axis["unit"]]))


def _axis(style: Style, name: str, axis: dict[str, Any], letter: str, is_lettered: bool) -> w.Component:
    title, key = f"({letter}) " * is_lettered + _short_title(axis), f"{letter}." * is_lettered + name
    own = style.axes.get(name, {}) | style.axes.get(f"{letter}.{name}", {})
    hints = dict(zip(_ENDS, [*(w.number_text(float(f"{end:.3g}")) for end in axis["range"]), "step"], strict=True))
    cells = [html.Span(title, className="wide")]
    for end, word in _ENDS.items():
        value = w.number_text(own[end] * axis["factor"]) if end in own else ""
        cells.append(w.entry(f"{title}: {word}", set_axis, f"{key} {end}", value, hint=hints[end], bare=True))
    is_shown = style.text.get(f"{name}-ticks") != ""
    cells.append(w.tick("Show the numbers", set_axis, f"{key} numbers", is_shown, name=f"{title}: show the numbers"))
    return html.Div(cells, className="three")


def _axes(style: Style, panels: dict[str, Axes]) -> list[w.Component]:
    return [
        _axis(style, name, axis, letter, len(panels) > 1)
        for letter, axes in panels.items()
        for name, axis in axes.items()
    ]


def _notes(session: Session, panels: dict[str, Axes]) -> list[w.Component]:
    rows, every = [], {name: axis for axes in panels.values() for name, axis in axes.items()}
    for number, (letter, note) in enumerate(notes_on_screen(session), 1):
        axes = panels.get(letter or "", every)
        text = w.entry(
            f"Text of note {number}", change_note, f"{number} text", note.get("text", ""), hint="No text", bare=True
        )
        cells = [html.Div(text, className="wide")]
        for name, axis in axes.items():
            value = w.number_text(note["at"][name] * axis["factor"]) if name in note["at"] else ""
            label = w.entry(f"Note {number}: {_short_title(axis)}", change_note, f"{number} {name}", value, bare=True)
            cells.append(html.Div([html.Small(_short_title(axis)), label]))
        buttons = [
            w.tick(
                "Arrow", change_note, f"{number} arrow", note.get("arrow", False), name=f"Note {number} has an arrow"
            ),
            w.button("Remove", change_note, f"{number} remove", look="link", **{"aria-label": f"Remove note {number}"}),
        ]
        rows.append(html.Div([*cells, html.Div(buttons, className="wide answers")], className="three"))
    adding = [w.script_button("Add a note", "add-note"), w.script_button("Add an arrow", "add-arrow")]
    return [w.box("note-rows", *rows), html.Div(adding, className="answers")]


def _changed_texts(style: Style, drawn: Pictures) -> list[w.Component]:
    rows = []
    texts = {name: own for spec in (drawn.side, drawn.main) if spec for name, own in pointing.originals(spec).items()}
    for name, (markup, _) in texts.items():
        if name in style.text:
            plain = words.plain(Markup(markup.replace("<br>", " ")))
            label = "Restore" if style.text[name] else "Show"
            button = w.button(label, reword_text, name, look="link", **{"aria-label": f"{label} {plain}"})
            rows.append(html.Div([html.Span(plain), button], className="heading"))
    return rows


def style_panel(session: Session, drawn: Pictures) -> w.Component:
    if not session.styling:
        return html.Div(id="style-panel", hidden=True)
    style, axes = style_on_screen(session, with_zoom=False), axes_on_screen(session)
    changed = _changed_texts(style, drawn)
    keeping = [
        w.download("Save style", "style"),
        w.upload("Open style", "style", "button"),
        w.button("Reset", reset_style, id="reset-style"),
    ]
    return html.Div(
        html.Section(
            [
                html.Div([html.H2("Style"), w.button("Close", toggle_style_panel, look="link")], className="heading"),
                html.P("Click a text in the figure to reword or hide it. Drag it to move it.", className="quiet"),
                w.box("panels", *_panels(session)),
                _message(session, "panels"),
                w.box("type", *_type(session)),
                _message(session, "style"),
                w.fold("colours", "Colours", *_colours(style, drawn)),
                w.fold(
                    "weights", "Line weights", *_weights(style, drawn, session.layers), _message(session, "weights")
                ),
                w.fold("axes", "Axis ranges and ticks", *_axes(style, axes), _message(session, "axes")),
                w.fold("notes", "Notes and arrows", *_notes(session, axes), _message(session, "notes")),
                w.fold("texts", f"Reworded or hidden ({len(changed)})", *changed, hidden=not changed),
                html.Div(keeping, className="answers keeping"),
            ]
        ),
        id="style-panel",
        hidden=False,
    )
