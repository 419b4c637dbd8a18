"""How results show themselves, in a notebook and in `print`."""

import functools

from viz.streams import as_printed


@functools.singledispatch
def html_of(result: object) -> str | None:
    """The lower layers cannot import the tables, so `viz.reporting.notebook` registers one for each class here."""
    return None


@functools.singledispatch
def pictures_of(figure: object) -> dict[str, str] | None:
    """A figure by media type. `viz.export.embedding` registers the function that paints them."""
    return None


class Displayed:
    """A result that a notebook shows as a table, and that prints in any encoding."""

    def __str__(self) -> str:
        return as_printed(repr(self))

    def _repr_html_(self) -> str | None:
        html = html_of(self)
        # These classes keep a notebook from reading a user's dollar signs as mathematics.
        return html and f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'
