"""Whatever a report is asked of, as a study and its results."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from viz.errors import InputError
from viz.fitting.strength import Fit
from viz.lab.grid.sources import is_path, load
from viz.lab.pooling import pooled_if_asked
from viz.lab.sets import Sets
from viz.reporting.contents.document import Document
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests
from viz.study.inputs import study_of
from viz.study.results import Result, results_of
from viz.study.study import Study
from viz.style import Style


class Findings(NamedTuple):
    """`results` is empty for typed parameters. `typed` is a bare model, which no study describes."""

    study: Study
    results: Sequence[Result]
    typed: StrengthModel | None = None

    def document(self, title: str | None = None, *, full: bool = False) -> Document:
        return Document(self.study, self.results, title, self.typed, full=full)


def _scoped(sets: Sets, scope: Mapping[str, Any]) -> Sequence[Tests]:
    chosen = sets.chosen(scope.get("set"), scope.get("depth"), scope.get("stratum"))
    return pooled_if_asked(chosen, scope.get("pool"))


def findings_of(subject: Any, *, style: Style | None = None, scope: Mapping[str, Any] | None = None) -> Findings:
    """`scope` holds any of a study's `set`, `depth`, `stratum` and `pool`."""
    style, scope = style or Style(), scope or {}
    items = subject if isinstance(subject, list | tuple | Sets) else [subject]
    if scope and any(isinstance(item, Fit | StrengthModel) for item in items):
        raise InputError(
            f"{next(iter(scope))}= is for a file, a study or sets of tests, and not for a fit or a model. "
            "Give the tests, or only the fits that you want."
        )
    if isinstance(subject, StrengthModel):
        return Findings(Study(style=style), [], subject)
    if items and all(isinstance(item, Fit | Tests) for item in items):
        regression = next((item.regression for item in items if isinstance(item, Fit)), "pq")
        study = Study(regression=regression, style=style)
        chosen: Sequence[Any] = _scoped(Sets(items), scope) if scope else items
        found = [
            Result(item.tests.name or "Tests", item.tests, item) if isinstance(item, Fit) else study.result(item)
            for item in chosen
        ]
        return Findings(study, found)
    if not isinstance(subject, Study):
        paths: list[Any] = list(items)
        subject = study_of(paths) if all(map(is_path, paths)) else Study(tuple(load(subject)))
    changes = {"style": subject.style.under(style), **scope}
    # A study that stays the same keeps the sets that it has read.
    study = subject if changes == {"style": subject.style} else subject.replace(**changes)
    return Findings(study, results_of(study) if study.data else [])


def document_of(subject: Any, title: str | None = None, *, style: Style | None = None, full: bool = False) -> Document:
    return findings_of(subject, style=style).document(title, full=full)
