"""What a study keeps of a user's figures: their names and their settings, and never their code."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from viz.errors import choose
from viz.figures.canvas import LAYERS
from viz.figures.drawing.base_canvas import layer_names
from viz.figures.registry import FIGURES

if TYPE_CHECKING:
    from viz.study.study import Study


def _figure_names(study: "Study") -> Iterator[str]:
    yield from (*filter(None, [study.figure]), *study.report_figures, *study.per_figure)
    for panel in (*study.compose, *study.shelved):
        yield from (panel["figure"], *panel.get("earlier", ()))


def user_figure_names(study: "Study") -> tuple[str, ...]:
    """Those that it names. One that is not loaded is taken for a slip, unless the study has listed it before."""
    names = [name if name in study.user_figures else choose(name, FIGURES, "figure") for name in _figure_names(study)]
    return tuple(sorted({name for name in names if not FIGURES[name].is_built_in}))


def with_layers_in_their_figures(study: "Study") -> dict[str, Any]:
    """The fields that change when a user's layer is hidden in every figure.

    Only the figure that has the layer keeps it, since no other knows its name.
    """
    known = LAYERS | {name: title for kind in FIGURES.values() for name, title in kind.layers.items()}
    hidden = layer_names(study.options.get("hide") or (), known)
    if LAYERS.keys() >= set(hidden):
        return {}

    def hiding(figure: str, panel: dict[str, Any]) -> dict[str, Any]:
        layers = FIGURES[figure].layers
        if layers.keys().isdisjoint(hidden):
            return panel
        own = [name for name in hidden if name in layers or name in LAYERS]
        return panel | {"options": {"hide": own} | panel.get("options", {})}

    alone = {figure: hiding(figure, study.per_figure.get(figure, {})) for figure in FIGURES}
    return {
        "options": study.options | {"hide": [name for name in hidden if name in LAYERS] or None},
        "per_figure": study.per_figure | {figure: panel for figure, panel in alone.items() if panel},
        "compose": tuple(hiding(panel["figure"], panel) for panel in study.compose),
        "shelved": tuple(hiding(panel["figure"], panel) for panel in study.shelved),
    }
