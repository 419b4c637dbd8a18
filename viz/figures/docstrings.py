"""The list of parameters in a figure's docstring. It is made from `OPTIONS`, so that each is described once."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any

from viz.figures.options import OPTIONS

_TYPES = {"flag": "bool", "number": "float", "numbers": "sequence of float", "names": "str or sequence of str"}
# The parameters that only Python has.
_OTHERS = {
    "subject": ("Fit, StrengthModel or Tests", "What to draw. Where the figure overlays several, a list or a dict."),
    "tests": ("Tests", "Tests to draw beside a model."),
    "highlight": ("int", "The index of a test to pick out."),
    "paths": ("sequence of StressPath", "More stress paths to draw."),
    "style": ("Style or path", "A `viz.Style` or its file. Each of its fields is a keyword too."),
}
# Every figure takes these, as those of Plotly Express do.
LAYOUT_KEYWORDS = {
    "width": ("int", "The width is in pixels, 10 or more."),
    "height": ("int", "The height is in pixels, 10 or more."),
    "template": ("str", 'A template is one of Plotly\'s, such as "plotly_white".'),
}
_OTHERS |= LAYOUT_KEYWORDS


def _described(name: str) -> str:
    kind, text = _OTHERS.get(name, ("object", "See above."))
    if option := OPTIONS.get(name):
        kind, text = _TYPES.get(option.kind, "str"), f"{option.label}."
        if option.kind == "paths":
            kind, text = (
                "str or sequence of str",
                f"{option.label}, as KIND[=WATER[,AIR]]: {', '.join(option.choices)}.",
            )
        elif option.choices:
            kind = "{" + ", ".join(map(repr, option.choices)) + "}"
    return f"{name} : {kind}\n{textwrap.indent(text, '    ')}"


def documented(build: Callable[..., Any]) -> str:
    prose, prompt, example = (inspect.getdoc(build) or "").partition("\n\n>>>")
    parameters = "\n".join(map(_described, [*inspect.signature(build).parameters, *LAYOUT_KEYWORDS]))
    text = f"{prose}\n\nParameters\n----------\n{parameters}\n\nReturns\n-------\nplotly.graph_objects.Figure\n"
    return f"{text}\nExamples\n--------\n>>>{example}\n" if prompt else text
