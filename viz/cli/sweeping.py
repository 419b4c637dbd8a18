"""The `plot` command's figures with sliders."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from viz.cli import options
from viz.cli.fitting import tell_warnings
from viz.cli.progress import showing_progress
from viz.errors import InputError
from viz.figures.options import parse_numbers
from viz.figures.registry import FIGURES
from viz.study.drawing import swept_figure_of
from viz.study.study import Study
from viz.sweeps import sweep_of


def _sliders(items: Sequence[str]) -> dict[str, list[float]]:
    found = {}
    for item in items:
        name, sign, ends = (part.strip() for part in item.partition("="))
        if name in found:
            raise InputError(f"--slider is given twice for {name}. Give it once.")
        try:
            found[name] = parse_numbers(ends, name) if sign else []
        except InputError:
            raise InputError(
                f"The slider {name} takes numbers with commas between (--slider {name}=0,22.5), not {ends!r}."
            ) from None
    return found


def write_sweep(study: Study, names: Sequence[str], path: Path, flags: Mapping[str, Any], *, is_composed: bool) -> Path:
    is_of_no_soil = names and all(FIGURES[name].drawn_from == "nothing" for name in names)
    if len(study.chosen_sets) > 1 and not (study.all_sets or study.compose or is_of_no_soil):
        study.chosen_sets.only()
    if len(names) > 1 and not (is_composed or study.compose):
        raise InputError("A file with sliders holds one figure. Choose one, or make them its panels (--compose).")
    if not study.compose:
        panels = (
            tuple({"figure": name, **study.contents.display.panel(name).changes()} for name in names)
            if is_composed
            else ()
        )
        study = study.replace(figure=next(iter(names), None), compose=panels)
    study = study.replace(sliders=_sliders(flags["slider"]) or study.sliders)
    playable, tests = sweep_of(study), study.tests
    tell_warnings([study.result(tests)] if tests and not is_of_no_soil else [])
    if flags["text"]:
        shown = [swept_figure_of(study.contents).plain_spec()]
        if not study.compose and (chart := FIGURES[study.figure_name(tests)].companion_for(())):
            shown.append(study.plain_spec(chart.name, tests))
        options.check_wordings(flags, shown)
    with showing_progress():
        return playable.save(path)
