"""`compose`, which hands several figures back as one."""

import copy
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from viz.export.flat import flat_spec
from viz.style import style_of, styled
from viz.style.tex import escaped
from viz.typeset.arranging.composition import composed
from viz.typeset.presets import Page, page_for
from viz.typeset.reading.source import figure_dict
from viz.typeset.sheet import Spec
from viz.typeset.space.views import View

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def composed_figure(spec: Spec, page: Page) -> "Figure":
    """A flat figure for a notebook to show. Until it is edited, saving sets its panels afresh for the page."""
    from viz.notebook_figure import Figure

    flat = Figure(flat_spec(spec, page, View()))
    flat._flattened_from = {"figure": copy.deepcopy(spec), "view": None, "page": page, "as made": flat.to_json()}
    return flat


def compose(
    *figures: Any,
    columns: int | None = None,
    title: str | None = None,
    preset: str | None = None,
    width_mm: float | None = None,
    **style: Any,
) -> "Figure":
    """Figures, 2D or 3D, as the lettered panels of one, with aligned axes and one legend.

    Parameters
    ----------
    *figures : Figure
        The figures, a list of them, or a dict whose keys are their headings.
    columns : int, optional
        How many stand side by side.
    title : str, optional
        Over them all.
    preset, width_mm, **style
        As for `save`.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import viz
    >>> soil = viz.Linear(14, 20, 12.4)
    >>> pair = viz.compose(viz.failure_surface(soil), viz.mohr_circles(soil), width_mm=190)
    >>> "<b>(b)</b>" in [note.text for note in pair.layout.annotations]
    True
    """
    given = figures[0] if len(figures) == 1 else figures
    headings, parts = [], list(given if isinstance(given, list | tuple) else figures)
    if isinstance(given, Mapping) and "data" not in given:
        headings, parts = list(given), list(given.values())
    look = style_of(**style)

    def joined(panels: list[Spec]) -> Spec:
        for panel, heading in zip(panels, headings, strict=False):
            panel["layout"]["title"] = {"text": escaped(str(heading))}
        return styled(composed(panels, columns, title and escaped(title)), look)

    flat = composed_figure(joined([figure_dict(part) for part in parts]), page_for(preset, width_mm, None, None))
    flat._composed_of = parts, joined  # A sweep makes each part again.
    return flat
