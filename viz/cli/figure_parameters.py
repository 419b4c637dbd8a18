"""Which values of --param are those of a user's figure, and not the model's."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from viz.cli.output import tell
from viz.errors import InputError
from viz.figures.registry import FIGURES, FigureKind
from viz.study.panels import Panel
from viz.study.study import Study


def _with_values(study: Study, kind: FigureKind, values: Mapping[str, Any]) -> Study:
    """In the figure as it stands alone, and in each of its panels."""
    for name, value in values.items():
        if value is None:
            raise InputError(f"{name} belongs to the figure {kind.name}, and cannot be fitted. Give it a number.")
    kind.values(values)

    def change(panel: Panel) -> Panel:
        return panel.replace(parameters=panel.parameters | dict(values)) if panel.figure == kind.name else panel

    display = study.contents.display
    display = display.with_panel(display.own_panel(kind.name)).with_each_panel(change)
    return study.holding(study.contents.replace(display=display))


def with_figure_values(
    study: Study, values: Mapping[str, Any], figures: Sequence[str], is_of_model: Callable[[str], bool] | None
) -> tuple[Study, dict[str, Any]]:
    """The study with the values that belong to the `figures`, and the values that are left for the model.

    FIGURE.NAME is always a figure's. A bare name is the model's if the model has it. `is_of_model` says so, and is None
    where no model is used.
    """
    kinds = [FIGURES[name] for name in dict.fromkeys(figures)]
    with_parameters = [kind for kind in kinds if kind.parameters]
    of_figures: dict[str, dict[str, Any]] = {}
    of_model = {}
    for given, value in values.items():
        figure, _, name = given.rpartition(".")
        owners = [kind.name for kind in with_parameters if name in kind.parameters and figure in ("", kind.name)]
        spellings = " or ".join(f"--param {owner}.{name}=VALUE" for owner in owners)
        if figure in FIGURES and FIGURES[figure].parameters and figure not in figures:
            raise InputError(f"--param {given} is for the figure {figure}, which is not drawn. Name it with --figure.")
        if is_of_model and is_of_model(given):
            of_model[given] = value
            if owners:
                tell(f"Warning: {name} is taken for the model's. For the figure's {name}, write {spellings}.")
        elif len(owners) > 1:
            raise InputError(f"Several figures have a parameter {name}. Say which: {spellings}.")
        elif owners:
            if of_figures.setdefault(owners[0], {}).setdefault(name, value) != value:
                raise InputError(f"--param is given twice for {owners[0]}.{name}. Give it once.")
        elif figure in figures:
            raise FIGURES[figure].unknown_parameter(name)
        elif not is_of_model:
            raise (with_parameters or kinds)[0].unknown_parameter(given)
        elif with_parameters:
            listed = "; ".join(f"{kind.name} has {', '.join(kind.parameters)}" for kind in with_parameters)
            raise InputError(f"Neither the model nor a figure has a parameter {given!r}. Of the figures, {listed}.")
        else:
            of_model[given] = value  # The model refuses it, with its own list.
    for figure, own in of_figures.items():
        study = _with_values(study, FIGURES[figure], own)
    return study, of_model
