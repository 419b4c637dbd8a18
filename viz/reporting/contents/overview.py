"""The pooled figures that open a report on many sets."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from viz.errors import InputError
from viz.figures.canvas import Spec
from viz.figures.registry import FIGURES, usual_figure
from viz.lab.pooling import pools_by_kind
from viz.lab.sets import Sets
from viz.reporting.contents.figures import result_in_report
from viz.reporting.markup import Markup, to_html
from viz.reporting.tables import count_line
from viz.soil.tests import Tests
from viz.study.choice import Choice
from viz.study.results import Result, result_for
from viz.study.study import Study


class Pooled(NamedTuple):
    name: str
    spec: Spec
    caption: Markup


def _figure(study: Study, result: Result, title: str | None, subject: str, remark: str = "") -> Pooled:
    fit = result.subject.fit
    assert fit is not None
    name = usual_figure(fit.tests, fit.model.knows_suction).name
    spec = result_in_report(study, name, result, title)
    words = f"{subject}: {count_line(fit)}. {remark}".strip()
    return Pooled(name, spec, Markup(f"{to_html(words)} {FIGURES[name].caption}"))


def own_pools(study: Study, results: Sequence[Result]) -> list[Tests]:
    """The study's pools whose sets are all in the report."""
    names = {result.name for result in results}
    return [study.sets[name] for name, members in study.pools.items() if name in study.sets and names >= set(members)]


def pool_figures(study: Study, pools: Sequence[Tests]) -> Iterator[Pooled | str]:
    """Each figure, or else why there is none."""
    for pool in pools:
        try:
            yield _figure(study, study.result(pool), None, f"The pool {pool.name}")
        except InputError as error:
            yield f"There is no figure of the pool {pool.name}. " + error.message


def overview_figures(study: Study, results: Sequence[Result]) -> Iterator[Pooled | str]:
    """All the sets of each kind, with a warning in the figure itself, since a figure is often copied alone."""
    sets = {result.name: result.tests for result in results if result.tests}
    # No set's model or held values may be taken for the whole site's.
    plain = Choice(regression=study.regression)
    for kind in dict.fromkeys(tests.strength for tests in sets.values()):
        members = Sets(tests for tests in sets.values() if tests.strength == kind)
        if len(members) < 2:
            continue
        subject = f"Overview of all {kind} sets in this report, across strata"
        remark = "The fit to them all is not the envelope of any one stratum or soil."
        try:
            [pool] = pools_by_kind(members)
            yield _figure(
                study, result_for(plain, pool), f"Overview only: all {kind} sets, across strata", subject, remark
            )
        except InputError as error:
            yield f"There is no overview of the {kind} sets. " + error.message
