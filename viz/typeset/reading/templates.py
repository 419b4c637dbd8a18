"""What a sheet takes from a Plotly template, and what a figure's own settings imply.

A template says how a figure looks on screen. Where the legend and title stand, and whether an axis has a line and
ticks, the sheet settles for itself, unless the figure's own layout says.
"""

import re
from collections.abc import Callable

from viz.typeset.items import Spec

_PLACING = ("orientation", "x", "y", "xanchor", "yanchor", "xref", "yref")
_AXIS = re.compile(r"[xyz]axis\d*")


def _without(part: Spec, *keys: str) -> Spec:
    return {key: value for key, value in part.items() if key not in keys}


def _with_axes(layout: Spec, changed: Callable[[Spec, bool], Spec], in_scene: bool = False) -> Spec:
    found = dict(layout)
    for key, part in layout.items():
        if _AXIS.fullmatch(key):
            found[key] = changed(part, in_scene)
        elif key.startswith("scene"):
            found[key] = _with_axes(part, changed, True)
    return found


def _template_axis(axis: Spec, in_scene: bool) -> Spec:
    found = _without(axis, *(key for key in ("ticks", "showline") if not axis.get(key)))
    if in_scene or not axis.get("showline"):
        found.pop("linecolor", None)
    if "title" in axis:
        found["title"] = _without(axis["title"], "standoff")
    return found


def for_paper(template: Spec) -> Spec:
    found = _with_axes(template, _template_axis)
    return found | {key: _without(template[key], *_PLACING) for key in ("legend", "title") if key in template}


def _own_axis(axis: Spec, _in_scene: bool) -> Spec:
    if axis.keys() & {"zerolinecolor", "zerolinewidth"}:
        axis = {"zeroline": True} | axis
    if colour := axis.get("color"):
        title = axis.get("title") or {}
        title = {"text": title} if isinstance(title, str) else title
        axis = {"linecolor": colour, "tickcolor": colour} | axis
        axis["tickfont"] = {"color": colour} | axis.get("tickfont", {})
        axis["title"] = title | {"font": {"color": colour} | title.get("font", {})}
    return axis


def with_implied(layout: Spec) -> Spec:
    """An axis's `color` stands for that of each of its parts, and a zero line that is styled is shown."""
    return _with_axes(layout, _own_axis)
