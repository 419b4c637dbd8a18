"""The export dialog."""

from dash import html

from dash_app import words
from dash_app.actions.export import (
    ENDS,
    PLAYABLE,
    offered_controls,
    set_export,
    tick_slider,
    ticked_sliders,
    toggle_export_dialog,
    type_slider_end,
)
from dash_app.session import Session
from dash_app.views import widgets as w
from viz.export.formats import FORMATS
from viz.reporting.markup import Markup
from viz.sweeps import Control
from viz.sweeps.controls import TURN

_VIEWS = {"textbook": "Textbook", "camera": "As turned", "webgl": "As turned, shaded bitmap"}
_FORMATS = {name: name.upper() for name in FORMATS} | {"sliders": "HTML with sliders", "gif": "GIF"}
_ABOUT = {
    "html": "One file for any browser, offline. Hover for values, and drag to turn a 3D figure. It has no sliders.",
    "pptx": "A slide of shapes and text that PowerPoint can edit. A smaller page stands in its middle.",
    "pgf": "For LaTeX, which sets the labels in your document's font.",
    "sliders": "One file for any browser, offline, with sliders and a Play button. Tick up to three.",
    "gif": "A moving picture for slides. It plays each ticked control in turn.",
}


def _ends(control: Control, given: list[float]) -> w.Component:
    usual, entries = (control.low, control.high), []
    name = f"{control.label} {words.plain(Markup(control.symbol))}".strip()
    for place, word in enumerate(("from", "to")):
        text = f"{given[place]:g}" if given and given[place] != usual[place] else ""
        key, hint = f"{control.name} {ENDS[place]}", w.number_text(usual[place])
        entries += [html.Span(word), w.entry(f"{name}, {word}", type_slider_end, key, text, hint=hint, bare=True)]
    return html.Div([*entries, html.Span(control.unit)], className="ends")


def _sliders(session: Session) -> list[w.Component]:
    ticked, rows = ticked_sliders(session), []
    for control in offered_controls(session):
        label, is_on = [f"{control.label} ", *w.rich(Markup(control.symbol))], control.name in ticked
        ends = w.box(f"ends-{control.name}", _ends(control, ticked[control.name]) if is_on else None)
        rows.append(html.Div([w.tick(label, tick_slider, control.name, is_on), ends]))
    return rows or [html.P("This figure has nothing to move.", className="message")]


def _controls(session: Session) -> list[w.Component]:
    export, file_format = session.study.export, session.file_format
    if file_format == "pptx":
        export = export.for_slides()
    page, has_view = export.page(), any(kind.is_3d for kind in session.kinds)
    usual = {"width_mm": ("Width, mm", f"{page.width_mm:g}")}
    presets, preset, sliders = words.presets(), export.preset or "report", []
    if file_format in (*PLAYABLE, "html"):
        # Unless a page is named, a file for a screen has one of its own.
        presets, preset = {"": "For a screen"} | presets, export.preset or ""
        if not preset:
            usual["width_mm"] = ("Width, mm", "automatic")
    if file_format in PLAYABLE:
        sliders = _sliders(session)
        if TURN in ticked_sliders(session) and file_format == "gif":
            has_view = False
    if file_format in ("png", "tiff", "gif"):
        usual["dpi"] = ("Resolution, dpi", "automatic" if file_format == "gif" else f"{page.dpi:g}")
    if has_view and export.view == "textbook":
        usual |= {"depth_angle": ("Depth angle, °", "automatic"), "depth_scale": ("Depth scale", "automatic")}
    entries = [
        w.entry(label, set_export, name, w.number_text(getattr(export, name)), hint=hint)
        for name, (label, hint) in usual.items()
    ]
    settings = w.box(
        "export-settings",
        w.select("Format", set_export, "format", _FORMATS, file_format),
        html.P(_ABOUT.get(file_format, ""), id="export-about", className="quiet"),
        w.box("export-sliders", *sliders, role="group", **{"aria-label": "Controls in the file"}),
        w.select("Page", set_export, "preset", presets, preset),
        w.box("export-views", w.select("View", set_export, "view", _VIEWS, export.view) if has_view else None),
        w.box("export-sizes", *entries),
        w.tick("Black and white", set_export, "black_and_white", page.black_and_white),
    )
    return [
        settings,
        w.message("export", session.messages.get("export")),
        w.download(f"Download {_FORMATS[file_format]}", "figure", "primary"),
        html.Hr(),
        w.download("Download the results table", "results"),
        w.download("Copy the Python script", "script"),
        html.Pre(id="script-text", tabIndex=0, **{"aria-label": "Python script"}),
    ]


def export_dialog(session: Session) -> w.Component:
    heading = html.Div(
        [html.H2("Export", id="export-title"), w.button("Close", toggle_export_dialog, "close")], className="heading"
    )
    preview = html.Div(
        [html.Img(id="preview", alt="The figure as it will be exported"), html.P(id="preview-note")],
        id="preview-holder",
    )
    controls = w.box("export-controls", *(_controls(session) if session.exporting else ()))
    marks = {"data-open": str(session.exporting), "aria-labelledby": "export-title"}
    return html.Dialog([heading, html.Div([preview, controls], className="export")], id="export-dialog", **marks)
