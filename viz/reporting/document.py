"""What a report says, as blocks that each format sets in its own way."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from string import ascii_lowercase

from viz import progress
from viz.errors import InputError
from viz.export.save import Export
from viz.figures import theme
from viz.figures.registry import FIGURES
from viz.figures.subject import Subject
from viz.fitting.retention import RetentionFit
from viz.reporting import tables
from viz.reporting.blocks import Block, Bullets, Heading, Paragraph, Picture
from viz.reporting.compact import MANY_SETS, SharedNotes, compact_block, is_small
from viz.reporting.markup import Markup, to_html
from viz.reporting.method import method
from viz.reporting.overview import overview_figures, own_pools, pool_figures
from viz.reporting.summary import Strata, left_out_line, samples_table, summary_tables
from viz.soil.strength import StrengthModel
from viz.study.results import Result
from viz.study.study import Study
from viz.style.meta import meta_of
from viz.version import __version__

# More figures than this in compact blocks would cost the pages and the time that those blocks save.
_MOST_SMALL_FIGURES = 12


def _equation(subject: Subject) -> Paragraph:
    right = subject.strength_kind.equation(subject.model)
    return Paragraph(Markup(f"<i>τ</i><sub>f</sub> = {right}"), is_equation=True)


def _explanation(model: StrengthModel) -> Iterator[Paragraph]:
    for text in filter(None, [model.explanation, tables.meaning_line(model).replace("φb", theme.PHI_B)]):
        yield Paragraph(Markup(text))


def _scope(study: Study) -> str:
    """A reader must not take a part of the input for the whole."""
    parts = []
    if study.set and not (study.depth or study.stratum):
        return "This report covers only the sets in its summary." if len(study.found) > 1 else ""
    if study.set:
        parts.append("by name")
    if study.depth:
        top, base = study.depth
        parts.append(f"at depths from {top:g} to {base:g} m")
    if study.stratum:
        parts.append(f"in the stratum “{study.stratum}”")
    words = ", ".join(parts).replace(" to inf m", " m down").replace("from -inf to", "down to")
    return f"This report covers only the sets chosen {words}." if parts and len(study.found) > 1 else ""


class Document:
    """`results` is empty for a study of typed parameters. A `full` one gives every set a whole section."""

    def __init__(
        self,
        study: Study,
        results: Sequence[Result],
        title: str | None,
        typed: Subject | None = None,
        *,
        full: bool = False,
    ) -> None:
        self.study, self.results, self._numbers = study, results, itertools.count(1)
        self.title = title or "Shear strength" + (f" of {results[0].name}" if len(results) == 1 else " report")
        self.typed, self._strata = typed, Strata(results)
        self.byline = f"Made with unsatviz {__version__}"
        files = ", ".join(study.file_names)
        self.blocks: list[Block] = []
        if files:
            self.blocks.append(Paragraph(f"Input: {files}. {_scope(study)}".strip()))
        if doubts := tables.doubt_lines(results):
            self.blocks += [
                Heading("Doubts", 2),
                Paragraph("Settle these before using the numbers."),
                Bullets(doubts, is_doubt=True),
            ]
        if results:
            summary = summary_tables(results, self._strata, by_kind=len(results) >= MANY_SETS)
            lines = [left_out_line(result.tests) for result in results if result.tests]
            left_out = [Paragraph(line) for line in lines if line]
            self.blocks += [Heading("Summary", 2), *summary, *left_out, *self._strata.tables()]
        self.blocks += self._many() if len(results) >= MANY_SETS and not full else self._sections(results)
        models = [result.fit.model for result in results if result.fit]
        if not results:
            typed = typed or study.subject(None)
            models = [typed.model]
            self.blocks += self._typed(typed)
        self.blocks += self._composed()
        self.blocks += method(results, models)

    @property
    def export(self) -> Export:
        """How its figures are drawn: as vector art, on a report's page."""
        asked = self.study.export
        view = "camera" if asked.view == "webgl" else asked.view
        return dataclasses.replace(asked, view=view, preset="report", width_mm=None)

    @property
    def pictures(self) -> list[Picture]:
        return [block for block in self.blocks if isinstance(block, Picture)]

    def _sections(self, results: Sequence[Result]) -> Iterator[Block]:
        for result in progress.counted(results, "Describing sets"):
            yield from self._set(result)

    def _many(self) -> Iterator[Block]:
        """Pools come first, then the sets that need a whole section, and then the small ones."""
        pools = [result for result in self.results if result.is_pool]
        large = [result for result in self.results if not result.is_pool and not is_small(result)]
        if not pools:
            yield from self._pooled_figures()
        yield from self._sections(pools + large)
        if small := list(filter(is_small, self.results)):
            yield from self._small_sets(small, "The other sets" if large else "Each set")

    def _pooled_figures(self) -> Iterator[Block]:
        pools = own_pools(self.study, self.results)
        figures = list(pool_figures(self.study, pools) if pools else overview_figures(self.study, self.results))
        if figures:
            yield Heading("Pools" if pools else "Overview", 2)
        for figure in figures:
            yield Paragraph(figure) if isinstance(figure, str) else Picture(next(self._numbers), *figure)

    def _small_sets(self, results: Sequence[Result], heading: str) -> Iterator[Block]:
        notes, fitted = SharedNotes(results), [result for result in results if result.fit]
        yield Heading(heading, 2)
        # One equation for the drained sets, and one for the undrained.
        equations = list(dict.fromkeys(_equation(Subject(r.fit.model, r.tests)) for r in fitted if r.fit))
        if equations:
            yield Paragraph(Markup(f"These tests have no suction, so they give no {theme.PHI_B}. Their envelopes are:"))
            yield from equations
        yield from notes.blocks()
        doubted = [result for result in fitted if result.doubts][:_MOST_SMALL_FIGURES]
        drawn = fitted if len(fitted) <= _MOST_SMALL_FIGURES else doubted
        for result in progress.counted(results, "Describing small sets"):
            yield from compact_block(result, notes, self._strata.label(result.origin))
            if result.fit and any(result is each for each in drawn):
                subject = Subject(result.fit.model, result.fit.tests, result.fit)
                yield from self._figures(subject, result.name, only="circles")

    def _composed(self) -> Iterator[Block]:
        if not self.study.compose:
            return
        yield Heading("Composed figure", 2)
        try:
            spec = self.study.composed_spec()
        except InputError as error:
            yield Paragraph(f"It cannot be drawn. {error.message.text}")
            return
        parts = []
        for letter, (_, name, heading) in zip(ascii_lowercase, self.study.panels(), strict=False):
            soil = f"{to_html(heading)}. " if heading else ""
            parts.append(f"({letter}) {soil}{FIGURES[name].caption}")
        yield Picture(next(self._numbers), "panels", spec, Markup(" ".join(parts)))

    def _typed(self, subject: Subject) -> Iterator[Block]:
        yield Heading(subject.model.heading, 2)
        yield Paragraph("The parameters were typed in, and not fitted to tests.")
        yield _equation(subject)
        yield from _explanation(subject.model)
        yield tables.typed_table(subject.model)
        if subject.model.caveats:
            yield Bullets(subject.model.caveats, is_warning=True)
        yield from self._retention(subject)
        yield from self._pictures(subject, "")

    def _set(self, result: Result) -> Iterator[Block]:
        yield Heading(result.name, 2)
        if result.doubts and len(self.results) > 1:
            yield Bullets(result.doubts, is_doubt=True)
        if result.tests and result.tests.notes:
            yield from (Heading("How the input was read", 3), Bullets(result.tests.notes))
        if (fit := result.fit) is None:
            yield Bullets(["Not fitted. " + result.error], is_warning=True)
            if line := tables.laboratory_line(result):
                yield Paragraph(line)
            if result.tests:
                yield tables.tests_table(result)
            return
        subject = Subject(fit.model, fit.tests, fit)
        how = "Set by hand, and compared with" if result.by_hand else "Fitted to"
        envelope = result.strength_kind.envelope_title
        yield Heading(fit.model.heading if fit.model.knows_suction else envelope, 3)
        yield _equation(subject)
        yield from _explanation(fit.model)
        count = tables.count_line(fit)
        yield Paragraph(f"{how} {count}: {tables.goodness_line(fit)}. {tables.peak_line(fit.model)}".strip())
        yield tables.parameter_table(fit, by_hand=result.by_hand)
        if fit.cautions:
            yield from (Heading("Warnings", 3), Bullets(fit.cautions, is_warning=True))
        yield from self._retention(subject)
        if result.comparison:
            if result.comparison.fits:
                yield tables.comparison_table(result.comparison)
            yield Bullets([f"{name} is left out. " + why for name, why in result.comparison.left_out.items()])
        yield Heading("Results", 3)
        if result.is_pool:
            yield samples_table(fit, self._strata)
        # A saturated pool's one level would only repeat its parameters.
        if fit.tests.has_suction or not result.is_pool:
            yield from tables.level_tables(fit)
        yield tables.tests_table(result)
        yield from self._pictures(subject, result.name)

    def _retention(self, subject: Subject) -> Iterator[Block]:
        found = subject.retention or (subject.fit and subject.fit.retention)
        if not found:
            return
        curve = found.curve if isinstance(found, RetentionFit) else found
        yield from (Heading("Retention curve", 3), Paragraph(Markup(curve.equation), is_equation=True))
        if isinstance(found, RetentionFit):
            yield from (Bullets(found.data.notes), tables.retention_table(found))
            yield Paragraph(f"{tables.goodness_line(found)}. {tables.air_entry_line(curve)}")
            if found.warnings:
                yield Bullets(found.warnings, is_warning=True)
        else:
            yield from (
                tables.typed_table(curve, f"{curve.title} retention curve"),
                Paragraph(tables.air_entry_line(curve)),
            )

    def _pictures(self, subject: Subject, name: str) -> Iterator[Block]:
        yield Heading("Figures", 3)
        yield from self._figures(subject, name)

    def _figures(self, subject: Subject, name: str, only: str | None = None) -> Iterator[Block]:
        """All that suit; or the `only` one, drawn small."""
        study = self.study.alone(subject.tests).replace(all_sets=False)
        study = study.with_options({"title": None})
        kinds = [FIGURES[only]] if only else list(FIGURES.values())
        for kind in kinds:
            is_wanted = kind.name == study.figure or not kind.on_request or kind.on_request in study.options
            if not (is_wanted and kind.suits(subject)):
                continue
            try:
                spec = study.spec(kind.name, subject.tests, subject)
            except InputError as error:
                yield Paragraph(f"There is no figure of {kind.title.lower()}. {error.message.text}")
                continue
            notes = " ".join(to_html(note) for note in meta_of(spec)["notes"])
            if subject.inference and not kind.of_retention:
                notes = f"The tests' suctions are inferred from the retention curve. {notes}"
            caption = f"{kind.caption} {notes}".strip()
            if len(self.results) > 1:
                caption = f"{to_html(name)}. {caption}"
            yield Picture(next(self._numbers), kind.name, spec, Markup(caption), is_small=bool(only))
