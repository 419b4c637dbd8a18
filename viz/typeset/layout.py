"""From any figure to a sheet."""

from typing import Any

from viz.errors import notices
from viz.typeset.flattened import from_flat
from viz.typeset.monochrome import monochrome
from viz.typeset.panels import PanelLayout
from viz.typeset.presets import Page
from viz.typeset.sheet import Sheet, Text
from viz.typeset.source import Source, figure_dict, get
from viz.typeset.space.scene import SceneLayout
from viz.typeset.space.views import View


def typeset(figure: Any, page: Page, view: View) -> Sheet:
    spec = figure_dict(figure)
    if origin := getattr(figure, "_flattened_from", None):
        # As long as nobody has edited it, a flattened figure can be set afresh for another page.
        if origin["as made"] == figure.to_json():
            spec, view = origin["figure"], origin["view"]
        elif abs(get(spec, "layout.meta.flat_width", page.width) - page.width) > 1:
            notices.warning(
                "This figure was flattened for another width, so its type is scaled. Flatten it at this one."
            )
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
