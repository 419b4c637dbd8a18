"""A sheet with its viewer, as a piece of a web page or as a whole one. Neither needs the network."""

import base64
import gzip
import html
import json
from collections.abc import Iterable, Mapping
from typing import Any

from viz.export import no_scripts
from viz.export.letters import letters_by_face, runs_of
from viz.export.svg import elements, font_rules
from viz.export.viewer import SCRIPTS, source
from viz.export.viewer.data import viewer_data
from viz.style.wording import BUTTONS
from viz.typeset.sheet import Sheet

_PAGE_STYLE = "body{margin:0}body>.unsatviz{height:100vh;height:100dvh;max-width:none;padding:6px}"
START = "unsatviz.startFigures();"


def wording(name: str, reworded: Mapping[str, str]) -> str:
    """A button's words, as HTML."""
    return html.escape(reworded.get(name, BUTTONS[name]))


def packed(data: Any) -> str:
    text = json.dumps(data, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def style_rules(sheets: Iterable[Sheet]) -> str:
    return font_rules(letters_by_face({run for sheet in sheets for run in runs_of(sheet)})) + source("viewer.css")


def script(last: str) -> str:
    """The viewer, and then `last`, which uses it. They define no global name."""
    return f"(() => {{const unsatviz = {{}};\n{source(*SCRIPTS, 'controls.js')}\n{last}}})();"


def pane(sheet: Sheet, title: str) -> str:
    """What is seen where scripts do not run, too."""
    return (
        f'<svg viewBox="0 0 {sheet.width:.2f} {sheet.height:.2f}" role="img" aria-label="{html.escape(title)}" '
        f'stroke-linejoin="round" text-rendering="geometricPrecision">{"".join(elements(sheet, movable=True))}</svg>'
    )


def view_buttons(sheet: Sheet, reworded: Mapping[str, str]) -> str:
    names = [name for name in BUTTONS if name.startswith("view-") and reworded.get(name) != "" and sheet.overlay.scenes]
    buttons = (f'<button type="button" data-view="{name[5:]}">{wording(name, reworded)}</button>' for name in names)
    return f'<div class="views" role="group" aria-label="View" hidden>{"".join(buttons)}</div>'


def markup(sheet: Sheet, title: str, reworded: Mapping[str, str], notice: str = "") -> str:
    """A figure that waits for the script that ends in `START`."""
    return (
        f'<div class="unsatviz tex2jax_ignore" data-figure="{packed(viewer_data(sheet))}">'
        f"<style>{style_rules([sheet])}</style>{pane(sheet, title)}{view_buttons(sheet, reworded)}{notice}</div>"
    )


def fragment(sheet: Sheet, title: str, reworded: Mapping[str, str]) -> str:
    loss = "this figure cannot be turned" if sheet.overlay.scenes else "this figure does not zoom or give values"
    return f"{markup(sheet, title, reworded, no_scripts.notice(loss))}<script>{script(START)}</script>"


def page(sheet: Sheet, title: str, reworded: Mapping[str, str]) -> bytes:
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{html.escape(title)}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<style>{_PAGE_STYLE}</style></head><body>\n{fragment(sheet, title, reworded)}\n</body></html>\n"
    ).encode()
