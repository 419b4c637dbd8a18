"""Whatever a report is asked of, as a study and its results."""

import os
from typing import Any

from viz.figures.subject import Subject
from viz.fitting.strength import Fit
from viz.lab.grid.sources import load
from viz.reporting.document import Document
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests
from viz.study.inputs import study_of
from viz.study.results import Result, result_of, results_of
from viz.study.study import Study
from viz.style import Style


def document_of(subject: Any, title: str | None = None, *, best: bool = False, style: Style | None = None) -> Document:
    style = style or Style()
    if isinstance(subject, StrengthModel):
        return Document(Study(model=subject.name, style=style), [], title, Subject(subject))
    items = subject if isinstance(subject, list | tuple) else [subject]
    if items and all(isinstance(item, Fit | Tests) for item in items):
        regression = next((item.regression for item in items if isinstance(item, Fit)), "pq")
        study = Study(regression=regression, style=style)
        found = [
            Result(item.tests.name or "Tests", item.tests, item) if isinstance(item, Fit) else result_of(study, item)
            for item in items
        ]
        return Document(study, found, title)
    if not isinstance(subject, Study):
        is_path = all(isinstance(item, str | os.PathLike) and "\n" not in str(item) for item in items)
        subject = study_of(items) if is_path else Study(tuple(load(subject)))
    subject = subject.replace(style=subject.style.under(style))
    return Document(subject, results_of(subject, best=best) if subject.data else [], title)
