"""From any figure to a sheet."""

import dataclasses
from typing import Any

from viz.errors import notices
from viz.style import Style, styled
from viz.typeset.flattened import from_flat
from viz.typeset.monochrome import monochrome
from viz.typeset.panels import PanelLayout
from viz.typeset.presets import Page
from viz.typeset.sheet import Sheet, Spec, Text
from viz.typeset.source import Source, figure_dict, get
from viz.typeset.space.scene import SceneLayout
from viz.typeset.space.views import View


def page_of(spec: Spec, page: Page) -> Page:
    """The page, with the type size and height of the figure's style."""
    if size := get(spec, "layout.meta.style.font_size"):
        page = page.with_type(size)
    if height := get(spec, "layout.meta.style.height_mm"):
        page = dataclasses.replace(page, height_mm=height)
    return page


def typeset(figure: Any, page: Page, view: View, style: Style | None = None) -> Sheet:
    spec = figure_dict(figure)
    if origin := getattr(figure, "_flattened_from", None):
        # As long as nobody has edited it, a flattened figure can be set afresh for another page.
        if origin["as made"] == figure.to_json():
            spec, view = origin["figure"], origin["view"] or view
        elif abs(get(spec, "layout.meta.flat_width", page.width) - page.width) > 1:
            notices.warning(
                "This figure was flattened for another width, so its type is scaled. Flatten it at this one."
            )
    spec = styled(spec, style or Style())
    page = page_of(spec, page)
    source = Source(spec, page)
    if "flat_width" in source.meta:
        sheet = from_flat(source)
        shapes = [item for item in sheet.items if not isinstance(item, Text)]
    elif source.is_3d:
        scene = SceneLayout(source, view)
        sheet, shapes = scene.sheet(), scene.content.shapes
    else:
        layout = PanelLayout(source)
        sheet, shapes = layout.sheet(), [shape for panel in layout.panels for shape in panel.content.shapes]
    return monochrome(sheet, shapes) if page.black_and_white else sheet
