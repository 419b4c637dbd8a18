"""The figures on screen as typeset sheets: the same layout that a file gets, for the size of their panel."""

import contextlib
import dataclasses
import logging
import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from dash_app.drawing import pointing
from dash_app.drawing.pictures import Pictures
from dash_app.panels import panels_of, style_on_screen
from dash_app.session import Session
from viz import InputError
from viz.errors import ExportError, notices
from viz.export.letters import font_notices
from viz.export.svg import to_svg
from viz.export.viewer.data import moving_parts
from viz.figures.canvas import Spec
from viz.messages import Message
from viz.style import styled
from viz.style.meta import meta_of
from viz.typeset.layout import typeset
from viz.typeset.overlay import Plan, ViewerPlan
from viz.typeset.presets import PT_PER_MM, Page
from viz.typeset.sheet import Sheet
from viz.typeset.space.views import View

_TYPE_PIXELS, _SMALL_TYPE_PIXELS = 14, 12
_NARROW_PIXELS = 560
# The least width and height, in type sizes, that a figure is laid out for. A smaller panel shows it reduced.
_LEAST_EMS = 27, 23
_FLATTEST, _TALLEST = 0.75, 1.8
_USUAL_ASPECT = 0.68
_GROWTHS = 1, 1.4, 2


@dataclass(frozen=True)
class Sheets:
    """What the page's script paints in each panel, and what the user should be told of it."""

    panels: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


class _Listener(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.thread, self.heard = threading.get_ident(), list[str]()

    def emit(self, record: logging.LogRecord) -> None:
        # Nothing on the page is set with Plotly; a camera that is kept but not looked through would be told of so.
        if record.thread == self.thread and not getattr(record, "is_of_plotly_edits", False):
            self.heard.append(Message(record.msg))


@contextlib.contextmanager
def _notices() -> Iterator[list[str]]:
    """This request's notices, and no other's."""
    listener = _Listener()
    notices.addHandler(listener)
    try:
        yield listener.heard
    finally:
        notices.removeHandler(listener)


def _panel_page(paper: Page, spec: Spec, size: Any, asked_type: Any) -> Page:
    """A page of the panel's shape. It keeps the paper's type and lines, and the browser enlarges it."""
    width, height = (min(max(float(pixels), 100), 4000) for pixels in size or (700, 520))
    type_pixels: float = _TYPE_PIXELS if width > _NARROW_PIXELS else _SMALL_TYPE_PIXELS
    if asked_type:
        type_pixels = max(float(asked_type), _SMALL_TYPE_PIXELS)
    aspect = meta_of(spec).get("aspect", _USUAL_ASPECT)
    least_width, least_height = _LEAST_EMS
    type_pixels = min(type_pixels, width / least_width, height / least_height / max(aspect, 1))
    if "scene" not in spec["layout"]:
        width, height = min(width, height / (_FLATTEST * aspect)), min(height, _TALLEST * aspect * width)
    mm_per_pixel = paper.text / type_pixels / PT_PER_MM
    return dataclasses.replace(paper, width_mm=width * mm_per_pixel, height_mm=height * mm_per_pixel)


def view_of(session: Session) -> View:
    export = session.study.export
    return View("textbook" if export.view == "textbook" else "camera", export.depth_angle, export.depth_scale)


def _plan(panel: Mapping[str, Any]) -> Plan | None:
    if not (given := panel.get("plan")):
        return None
    places = {str(name): [float(value) for value in move] for name, move in given["places"].items()}
    kind = ViewerPlan if panel.get("in_parts") else Plan
    return kind([min(max(float(value), 0.05), 20) for value in given["zoom"]], places)


def _sheet(spec: Spec, page: Page, view: View, plan: Plan | None, *, may_grow: bool) -> Sheet:
    """Text that does not fit a small panel is set on a larger page, which the browser reduces."""
    for growth in _GROWTHS if may_grow else ():
        with contextlib.suppress(ExportError):
            return typeset(spec, _grown(page, growth), view, plan=plan)
    return typeset(spec, page, view, plan=plan)


def _grown(page: Page, growth: float) -> Page:
    return dataclasses.replace(page, width_mm=growth * page.width_mm, height_mm=growth * (page.height_mm or 0) or None)


def _painted(session: Session, spec: Spec, panel: Mapping[str, Any], on_paper: bool) -> dict[str, Any]:
    style, page, plan = style_on_screen(session), session.study.export.page(), _plan(panel)
    # Panels are arranged for the paper's width, so they are always shown as they will be printed.
    is_for_panel = not on_paper and "panels" not in meta_of(spec)
    if is_for_panel:
        style, page = style.replace(height_mm=None), _panel_page(page, spec, panel.get("size"), panel.get("type"))
    shown = styled(spec, style, tagged=plan is None)
    sheet = _sheet(shown, page, view_of(session), plan, may_grow=is_for_panel)
    found = moving_parts(sheet) if isinstance(plan, ViewerPlan) else {"svg": to_svg(sheet, for_page=True)}
    found |= {
        "size": [sheet.width, sheet.height],
        "plan": {"zoom": sheet.plan.zoom, "places": sheet.plan.places},
        "onPaper": on_paper,
        "figure": meta_of(spec)["figure"],
    }
    if plan is None:
        is_zoomed = any(each.zoom for each in panels_of(session).values())
        whole = styled(spec, style_on_screen(session, with_zoom=False)) if is_zoomed else shown
        found["pointing"] = pointing.of(sheet, spec, shown, style, view_of(session), whole)
        for message in font_notices(sheet):
            notices.warning(message)
    return found


def sheets(session: Session, drawn: Pictures, screen: Mapping[str, Any]) -> Sheets:
    """`screen` gives each panel's `size` in pixels, and while the figure is in motion, the `plan` to keep to.
    A panel in motion may ask for its sheet `in_parts`, and then paints any opaque solid itself.

    A panel that is being presented gives its `type` size in pixels too, and is never shown at the journal's size.
    """
    found: dict[str, Any] = {"main": None, "side": None}
    with _notices() as heard:
        for name, spec in (("main", drawn.main), ("side", drawn.side)):
            panel = screen.get(name) or {}
            on_paper = session.on_paper and name == "main" and not panel.get("type")
            try:
                found[name] = spec and _painted(session, spec, panel, on_paper)
            except InputError as error:
                heard.append(error.message)
    return Sheets(found, tuple(dict.fromkeys(heard)))
