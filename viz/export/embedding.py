"""A figure inside something else: a notebook or an HTML report."""

import base64
from typing import Any

from viz.display import pictures_of
from viz.errors import InputError
from viz.export import mpl
from viz.export.save import Export, button_words
from viz.export.viewer import standalone
from viz.typeset.layout import typeset
from viz.typeset.sheet import Sheet

_NOTEBOOK_DPI = 110
_GO_LIVE = (
    "document.querySelectorAll('.unsatviz-still > script')"
    ".forEach(live => { live.parentElement.outerHTML = live.textContent; });"
)


def viewer_fragment(figure: Any, options: Export, title: str) -> str:
    return standalone.fragment(typeset(figure, options.page(figure), options.looking()), title, button_words(figure))


def still_picture(sheet: Sheet) -> str:
    """A PNG, in base 64."""
    return base64.b64encode(mpl.render(sheet, "png", _NOTEBOOK_DPI)).decode()


def notebook_output(picture: str, live: str, script: str = "", gain: str = "") -> str:
    """A still `picture` that a script replaces with the `live` markup. `gain` is what trusting the notebook brings.

    JupyterLab prefers HTML to a PNG even in an untrusted notebook. There it drops an SVG's tags and keeps their text,
    but drops a script whole. So the live markup waits inside a script element.
    """
    advice = gain and f'<p style="font-size:12px">This is a still picture. To {gain}, trust the notebook or run it.</p>'
    return (
        f'<div class="unsatviz-still"><img alt="Figure" src="data:image/png;base64,{picture}">{advice}'
        f'<script type="text/html">{live}</script></div><script>{_GO_LIVE}{script}</script>'
    )


@pictures_of.register
def _for_notebook(figure: object) -> dict[str, str] | None:
    """The viewer, and a still picture for where HTML is not shown. What has no sheet is left to Plotly."""
    try:
        sheet = typeset(figure, Export().page(figure), Export().looking())
    except InputError:
        return None
    picture, live = still_picture(sheet), standalone.markup(sheet, "Figure", button_words(figure))
    gain = "turn it" if sheet.overlay.scenes else ""
    return {
        "text/html": notebook_output(picture, live, standalone.script(standalone.START), gain),
        "image/png": picture,
        "text/plain": "<Figure>",
    }
