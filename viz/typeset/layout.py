"""From any figure to a sheet."""

import dataclasses
from typing import Any

from viz.errors import ExportError, notices
from viz.messages import Remedy
from viz.style import Style, styled
from viz.style.meta import meta_of, trace_meta
from viz.typeset.arranging.composition import Composition
from viz.typeset.arranging.facets import in_panels
from viz.typeset.arranging.mixed_subplots import with_subplots_as_panels
from viz.typeset.arranging.page_fit import Layout, fitted
from viz.typeset.items import Spec, Text
from viz.typeset.monochrome import monochrome
from viz.typeset.overlay import Plan
from viz.typeset.plane.subplots import SubplotLayout
from viz.typeset.presets import PT_PER_PX, Page, sized
from viz.typeset.reading.flattened import from_flat
from viz.typeset.reading.source import Source, figure_dict, get
from viz.typeset.reading.unused import tell_unused
from viz.typeset.sheet import Sheet
from viz.typeset.space.scene import SceneLayout
from viz.typeset.space.views import View

_MOST_STACKED = 2.6


def page_of(spec: Spec, page: Page) -> Page:
    """The page, with the figure's own size, and the type size and height of its style."""
    width, height = get(spec, "layout.width"), get(spec, "layout.height")
    if flat_width := meta_of(spec).get("flat_width"):
        # Its shape is settled, and its width was rounded to whole pixels.
        exact = flat_width / PT_PER_PX
        width, height = exact if width == round(exact) else width, None
    page = sized(page, width, height, meta_of(spec).get("style", {}).get("height_mm"))
    if size := meta_of(spec).get("style", {}).get("font_size"):
        page = page.with_type(size)
    return page


def _styled(spec: Spec, style: Style) -> Spec:
    """A decimal comma that was set with Plotly reaches our own labels too, so that a figure has one mark."""
    separators = get(spec, "layout.separators", "")
    has_commas = separators == ", " and meta_of(spec).get("style") is not None
    if style.decimal_mark or has_commas or not separators.startswith(",") or meta_of(spec).get("keys") is None:
        return styled(spec, style)
    spec = styled(spec, dataclasses.replace(style, decimal_mark="comma"))
    spec["layout"]["separators"] = separators
    return spec


def to_be_set(figure: Any, view: View, style: Style | None = None) -> tuple[Spec, View]:
    """The styled figure and its view. Until it is edited, a flattened figure is set afresh from its origin."""
    spec, origin = figure_dict(figure), getattr(figure, "_flattened_from", None)
    if origin and origin["as made"] == figure.to_json():
        spec, view = origin["figure"], origin["view"] or view
    return with_subplots_as_panels(_styled(spec, style or Style())), view


def _refuse_shifted_traces(spec: Spec) -> None:
    """Copied out of their own figure, they would put a saturated test at a suction of a few kPa."""
    if "axes" not in meta_of(spec) and any(trace_meta(trace).get("is_shifted") for trace in spec["data"]):
        raise ExportError(
            "These traces were drawn for a logarithmic axis that holds zero, so their low suctions are wrong on any "
            "other axis. Join the figures with viz.compose, or copy them from a figure with a linear axis",
            Remedy(log=False),
            ".",
        )
    for panel in meta_of(spec).get("panels", ()):
        _refuse_shifted_traces(panel)


def typeset(figure: Any, page: Page, view: View, style: Style | None = None, plan: Plan | None = None) -> Sheet:
    """With the `plan` of a like figure's sheet, nothing is searched for, which is several times quicker."""
    spec, view = to_be_set(figure, view, style)
    flat_width = meta_of(spec).get("flat_width") if getattr(figure, "_flattened_from", None) else None
    if flat_width and abs(flat_width - page_of(spec, page).width) > 1:
        notices.warning("This figure was flattened for another width, so its type is scaled. Flatten it at this one.")
    _refuse_shifted_traces(spec)
    asked, page = page, page_of(spec, page)
    whole = in_panels(spec)
    if meta_of(whole).get("panels"):  # One above another, they may fill a journal's column.
        page = dataclasses.replace(page, most_height_to_width=_MOST_STACKED)
    source = Source(whole, page, plan)
    if "flat_width" in source.meta:
        sheet = from_flat(source)
        shapes = [item for item in sheet.items if not isinstance(item, Text)]
    else:
        layout = _layout_of(source, view)
        sheet, shapes = fitted(layout), layout.shapes
    if plan is None:
        tell_unused(spec, asked, view)
    return monochrome(sheet, shapes) if page.black_and_white else sheet


def _layout_of(source: Source, view: View) -> Layout:
    if "panels" in source.meta:
        return Composition(source, lambda panel: _layout_of(panel, view))
    return SceneLayout(source, view) if source.is_3d else SubplotLayout(source)
