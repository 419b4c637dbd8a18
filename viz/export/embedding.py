"""A figure inside something else: a notebook or an HTML report."""

import base64
from typing import Any

from viz.display import pictures_of
from viz.errors import InputError
from viz.export import mpl
from viz.export.save import Export, button_words
from viz.export.viewer import standalone
from viz.typeset.layout import typeset

_NOTEBOOK_DPI = 110


def viewer_fragment(figure: Any, options: Export, title: str) -> str:
    return standalone.fragment(typeset(figure, options.page(figure), options.looking()), title, button_words(figure))


@pictures_of.register
def _for_notebook(figure: object) -> dict[str, str] | None:
    """The viewer, and a still picture for where HTML is not shown. What has no sheet is left to Plotly."""
    try:
        sheet = typeset(figure, Export().page(figure), Export().looking())
    except InputError:
        return None
    return {
        "text/html": standalone.fragment(sheet, "Figure", button_words(figure)),
        "image/png": base64.b64encode(mpl.render(sheet, "png", _NOTEBOOK_DPI)).decode(),
        "text/plain": "<Figure>",
    }
