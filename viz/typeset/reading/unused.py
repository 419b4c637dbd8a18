"""Name the properties of a figure that were set and are not on its sheet."""

import re
from collections.abc import Iterator
from functools import lru_cache
from string import ascii_lowercase
from typing import Any

from viz.errors import notices
from viz.messages import Message, Remedy
from viz.style.meta import meta_of
from viz.typeset.items import Spec
from viz.typeset.presets import Page
from viz.typeset.reading import understood
from viz.typeset.reading.source import get, is_3d
from viz.typeset.space.views import View

_NUMBERED = re.compile(r"^(xaxis|yaxis|scene|coloraxis)\d+$")
_INDEX = re.compile(r"\[\d+\]")
_CAMERA = "layout.scene.camera"
_LISTS = ("annotations", "shapes")
# The composed figure settles these for all of its panels.
_NOT_IN_A_PANEL = ("width", "height", "paper_bgcolor")


@lru_cache(maxsize=1024)
def _listed_name(key: str) -> str | None:
    """A key as the lists have it, unless it has no meaning on paper."""
    return None if understood.NO_MEANING_ON_PAPER.fullmatch(key) else _NUMBERED.sub(r"\1", key)


def _is_shown(part: Spec) -> bool:
    return part.get("visible", True) is True


def _is_understood(path: str, value: Any, known: understood.Known) -> bool:
    if path not in known:
        return f"{path}.text" in known and isinstance(value, str)  # A title may be given as its text alone.
    values = known[path]
    return values is None or bool(values.fullmatch(str(value)))


def _unknown(part: Spec, known: understood.Known, shown: str, listed: str = "") -> Iterator[str]:
    """`shown` is the part's path for a user, and `listed` its path in the lists."""
    for key, value in part.items():
        name = _listed_name(key)
        if name is None or value is None:
            continue
        if isinstance(value, dict) and "bdata" not in value:
            yield from _unknown(value, known, f"{shown}.{key}", f"{listed}{name}.")
        elif key in _LISTS:
            for index, each in enumerate(value):
                if _is_shown(each):
                    yield from _unknown(each, known, f"{shown}.{key}[{index}]", f"{listed}{name}.")
        elif not _is_understood(listed + name, value, known):
            yield f"{shown}.{key}"


def _in_figure(spec: Spec, view: View) -> Iterator[str]:
    known = understood.LAYOUT_3D if is_3d(spec) else understood.LAYOUT_2D
    if meta_of(spec).get("flat_width"):
        known = understood.LAYOUT_FLAT
    yield from _unknown(spec["layout"], known, "layout")
    camera, drawn = get(spec, "layout.scene.camera"), meta_of(spec).get("scene")
    if is_3d(spec) and view.name == "textbook" and camera and camera != (drawn and drawn["camera"]):
        yield _CAMERA
    for index, trace in enumerate(spec["data"]):
        if _is_shown(trace):
            yield from _unknown(trace, understood.TRACES[trace.get("type", "scatter")], f"data[{index}]")


def _in_panel(panel: Spec, view: View) -> Iterator[str]:
    yield from _in_figure(panel, view)
    yield from (f"layout.{key}" for key in _NOT_IN_A_PANEL if key in panel["layout"])
    legend = get(panel, "layout.legend", {})
    yield from (
        f"layout.legend.{key}" for key in legend if key not in ("font", "traceorder", "visible") and _listed_name(key)
    )


def _overruled_size(spec: Spec, page: Page) -> list[str]:
    """The figure's width or height, where a size that was asked for leaves nothing of it."""
    given = [key for key in ("width", "height") if get(spec, f"layout.{key}")]
    if meta_of(spec).get("flat_width"):
        return []
    if meta_of(spec).get("style", {}).get("height_mm"):
        overruled = given if page.is_asked_for or given == ["height"] else []
    else:
        overruled = given if page.is_asked_for and given == ["width"] else []
    return [f"layout.{key}" for key in overruled]


def unused(spec: Spec, page: Page, view: View) -> list[str]:
    """Plotly's path of each property that is not drawn. `page` is the one that was asked for."""
    found = [*_overruled_size(spec, page), *_in_figure(spec, view)]
    for letter, panel in zip(ascii_lowercase, meta_of(spec).get("panels", ()), strict=False):
        found += [f"{path} of panel ({letter})" for path in dict.fromkeys(_in_panel(panel, view))]
    return found


def tell_unused(spec: Spec, page: Page, view: View) -> None:
    """One notice for the figure. A property that many traces or notes have is named once."""
    alike: dict[str, list[str]] = {}
    for path in unused(spec, page, view):
        alike.setdefault(_INDEX.sub("", path), []).append(path)
    names = [f"{first} (and {len(rest)} more like it)" if rest else first for first, *rest in alike.values()]
    if not names:
        return
    notice = Message(
        f"Set with Plotly but not drawn: {', '.join(names)}. Remove what you can do without, or let the browser "
        "draw the figure as it is on screen",
        Remedy(view="webgl"),
        ".",
        kind="warning",
    )
    if any(name.startswith(_CAMERA) for name in names):
        notice += Message(" A sheet can look through the camera too", Remedy(view="camera"), ".")
    notices.warning(notice, extra={"is_of_plotly_edits": True})
