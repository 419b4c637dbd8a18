"""A report's figures. Each has the options, ranges and notes that the study gives that figure."""

from collections.abc import Sequence
from typing import Any

from viz.figures.canvas import Spec
from viz.study.drawing import StudyFigure, of_results
from viz.study.panels import Panel, with_panels
from viz.study.results import Result
from viz.study.study import Study
from viz.style import styled


def panel_in_report(study: Study, name: str) -> Panel:
    """A zoom is a look at one set, and would cut off another's tests. A caption takes the place of a title."""
    panel = study.contents.display.panel(name)
    return panel.replace(zoom={}, options=panel.options | {"title": None})


def result_in_report(study: Study, name: str, result: Result, title: str | None = None) -> Spec:
    """One set's figure, with the models that the user overlays. Ranked models have a figure of their own."""
    display, panel = study.contents.display, panel_in_report(study, name)
    results = result.with_other_models(1) if panel.kind.overlays else [result]
    return StudyFigure([of_results(display, panel, results).with_options(title=title)], display.style).spec()


def figure_in_report(study: Study, name: str, drawn: Sequence[Any]) -> Spec:
    """A figure of several fits that are at hand."""
    display, panel = study.contents.display, panel_in_report(study, name)
    return styled(panel.kind.build(drawn, **display.options_of(panel)), with_panels(display.style, [panel]))
