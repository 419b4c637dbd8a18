"""What a report says, as blocks that each format sets in its own way."""

import contextlib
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
from viz.fitting.comparison import Comparison
from viz.fitting.retention import RetentionFit
from viz.lab.brief import in_brief
from viz.reporting import tables
from viz.reporting.contents.blocks import Block, Bullets, Heading, Paragraph, Picture
from viz.reporting.contents.compact import MANY_SETS, SharedNotes, compact_block, is_small
from viz.reporting.contents.figures import figure_in_report, panel_in_report, result_in_report
from viz.reporting.contents.method import method
from viz.reporting.contents.overview import overview_figures, own_pools, pool_figures
from viz.reporting.contents.summary import Strata, left_out_line, samples_table, summary_tables
from viz.reporting.labels import title_of
from viz.reporting.markup import Markup, to_html
from viz.soil.models import Linear
from viz.soil.strength import StrengthModel
from viz.study.drawing import composed_figure_of
from viz.study.results import Result
from viz.study.study import ABOUT, Study
from viz.style.meta import meta_of
from viz.version import __version__

# More figures than this in compact blocks would cost the pages and the time that those blocks save.
_MOST_SMALL_FIGURES = 12


def _equation(subject: Subject) -> Paragraph:
    right = subject.strength_kind.equation(subject.model)
    return Paragraph(Markup(f"<i>τ</i><sub>f</sub> = {right}"), is_equation=True)


def _explanation(model: StrengthModel) -> Iterator[Paragraph]:
    for text in filter(None, [model.explanation, to_html(tables.meaning_line(model))]):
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
        strata = [study.stratum] if isinstance(study.stratum, str) else study.stratum
        parts.append("in the stratum " + " or ".join(f"“{name}”" for name in strata))
    words = ", ".join(parts)
    return f"This report covers only the sets chosen {words}." if parts and len(study.found) > 1 else ""


class Document:
    """`results` is empty for a study of typed parameters. A `full` one gives every set a whole section."""

    def __init__(
        self,
        study: Study,
        results: Sequence[Result],
        title: str | None,
        typed: StrengthModel | None = None,
        *,
        full: bool = False,
    ) -> None:
        self.study, self.results, self._numbers = study, results, itertools.count(1)
        self.title = title or "Shear strength" + (f" of {results[0].name}" if len(results) == 1 else " report")
        self.typed, self._strata = typed, Strata(results)
        self.byline = f"Made with unsatviz {__version__}"
        files = ", ".join(study.file_names)
        self.blocks: list[Block] = []
        if about := {label: study.about[name] for name, label in ABOUT.items() if study.about.get(name)}:
            self.blocks.append(tables.Table("", list(about), [list(about.values())]))
        if files:
            self.blocks.append(Paragraph(f"Input: {files}. {_scope(study)}".strip()))
        if doubts := tables.doubt_lines(results):
            self.blocks += [
                Heading("Doubts", 2),
                Paragraph("Settle these before using the numbers."),
                Bullets(doubts, is_doubt=True),
            ]
        if results and self._has("summary"):
            summary = summary_tables(results, self._strata, by_kind=len(results) >= MANY_SETS)
            lines = [left_out_line(result.tests) for result in results if result.tests]
            left_out = [Paragraph(line) for line in lines if line]
            self.blocks += [Heading("Summary", 2), *summary, *left_out, *self._strata.tables()]
        self.blocks += self._site_figures()
        self.blocks += self._many() if len(results) >= MANY_SETS and not full else self._sections(results)
        models = [result.fit.model for result in results if result.fit]
        if not results:
            result = Result("", typed=typed) if typed else study.result()
            models = [result.subject.model]
            self.blocks += self._typed(result)
        self.blocks += self._figures_of_no_soil()
        self.blocks += self._composed()
        self.blocks += method(results, models) if self._has("method") else []

    def _has(self, section: str) -> bool:
        return section in self.study.sections or not self.study.sections

    def _shows(self, figure: str) -> bool:
        return self._has("figures") and figure in (self.study.report_figures or [figure])

    def _site_figures(self) -> Iterator[Block]:
        """Those of all the sets together: when they are named, or when the report is of several pools."""
        sets = [result for result in self.results if result.fit or (result.is_pool and result.tests)]
        for kind in FIGURES.values():
            is_wanted = kind.name in self.study.report_figures or sum(result.is_pool for result in sets) > 1
            if kind.of_every_set and is_wanted and self._shows(kind.name) and len(sets) > 1:
                with contextlib.suppress(InputError):
                    # A pool with no envelope of its own still has samples to show.
                    drawn = [result.fit or Subject(Linear(0, 0), result.tests) for result in sets]
                    spec = figure_in_report(self.study, kind.name, drawn)
                    yield Picture(next(self._numbers), kind.name, spec, Markup(kind.caption))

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
        if not pools and self._has("figures") and not self.study.report_figures:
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
                yield from self._figures(result, only="circles")

    def _figures_of_no_soil(self) -> Iterator[Block]:
        """A user's figures that are the same for every set."""
        for kind in (FIGURES[name] for name in self.study.report_figures):
            if kind.drawn_from == "nothing" and self._shows(kind.name):
                yield Heading(kind.title, 2)
                try:
                    spec = figure_in_report(self.study, kind.name, [])
                except InputError as error:
                    yield Paragraph("It cannot be drawn. " + error.message)
                    continue
                yield Picture(next(self._numbers), kind.name, spec, Markup(kind.caption))

    def _composed(self) -> Iterator[Block]:
        if not self.study.compose or not self._has("figures"):
            return
        yield Heading("Composed figure", 2)
        try:
            figure = composed_figure_of(self.study.contents)
            spec = figure.spec()
        except InputError as error:
            yield Paragraph("It cannot be drawn. " + error.message)
            return
        parts = []
        for letter, panel in zip(ascii_lowercase, figure.panels, strict=False):
            soil = f"{to_html(panel.options['title'])}. " if panel.options["title"] else ""
            kind = panel.kind.worded_for(self.results[0].strength_kind) if self.results else panel.kind
            parts.append(f"({letter}) {soil}{kind.caption}")
        yield Picture(next(self._numbers), "panels", spec, Markup(" ".join(parts)))

    def _typed(self, result: Result) -> Iterator[Block]:
        subject = result.subject
        yield Heading(subject.model.heading, 2)
        yield Paragraph("The parameters were typed in, and not fitted to tests.")
        if result.doubts:
            yield Bullets(result.doubts, is_doubt=True)
        yield _equation(subject)
        yield from _explanation(subject.model)
        yield tables.for_readers(tables.typed_table(subject.model))
        if subject.model.caveats:
            yield Bullets(subject.model.caveats, is_warning=True)
        yield from self._retention(subject)
        yield from self._pictures(result)

    def _set(self, result: Result) -> Iterator[Block]:
        yield Heading(result.name, 2)
        if result.doubts and len(self.results) > 1:
            yield Bullets(result.doubts, is_doubt=True)
        if notes := _reading(result.tests.notes if result.tests else (), is_whole=self._has("input")):
            yield Heading("How the input was read", 3)
            yield from notes
        if (fit := result.fit) is None:
            yield Bullets(["Not fitted. " + result.error], is_warning=True)
            if line := tables.laboratory_line(result):
                yield Paragraph(line)
            if result.tests:
                yield from tables.printed_tests_tables(result)
            return
        subject = result.subject
        envelope = result.strength_kind.envelope_title
        is_plain = not fit.model.knows_suction and fit.model.is_straight and not fit.mean
        yield Heading(envelope if is_plain else fit.model.heading, 3)
        yield _equation(subject)
        yield from _explanation(fit.model)
        basis = tables.basis_line(fit, by_hand=result.by_hand)
        yield Paragraph(f"{basis}: {tables.goodness_line(fit)}. {tables.findings_line(fit)}".strip())
        yield tables.for_readers(tables.parameter_table(fit, by_hand=result.by_hand), result.strength_kind)
        if fit.mean:
            yield from map(Paragraph, fit.notes)
        if fit.cautions:
            yield from (Heading("Warnings", 3), Bullets(fit.cautions, is_warning=True))
        yield from self._retention(subject)
        if result.comparison and self._has("comparison"):
            yield from self._comparison(result.comparison, result.name)
        if self._has("results"):
            yield Heading("Results", 3)
            if result.is_pool:
                yield samples_table(fit, self._strata)
            # A saturated pool's one level would only repeat its parameters.
            if fit.tests.has_suction or not result.is_pool:
                yield from tables.level_tables(fit)
            for table in tables.printed_tests_tables(result):
                yield table
                if table.note:
                    yield Paragraph(table.note, is_small=True)
        yield from self._pictures(result)

    def _comparison(self, comparison: Comparison, name: str) -> Iterator[Block]:
        if comparison.fits:
            table = tables.comparison_table(comparison, titles=True)
            yield dataclasses.replace(table, title=f"{name}: models by AICc, best first")
        yield Bullets([f"{title_of(model)} is left out. " + why for model, why in comparison.left_out.items()])
        distinct = [fit for fit, row in zip(comparison.fits, comparison.ranking, strict=True) if not row["same_as"]]
        kind = next(kind for kind in FIGURES.values() if kind.compares_models)
        if len(distinct) > 1 and self._has("figures"):
            spec = figure_in_report(self.study, kind.name, distinct)
            best = to_html(distinct[0].model.title)
            caption = Markup(f"{to_html(name)}, every model. {kind.caption} {best} ranks first by AICc.")
            yield Picture(next(self._numbers), "comparison", spec, caption, shows=name)

    def _retention(self, subject: Subject) -> Iterator[Block]:
        found = subject.retention or (subject.fit and subject.fit.retention)
        if not found:
            return
        curve = found.curve if isinstance(found, RetentionFit) else found
        yield from (Heading("Retention curve", 3), Paragraph(Markup(curve.equation), is_equation=True))
        if isinstance(found, RetentionFit):
            yield from _reading(found.data.notes)
            yield tables.for_readers(tables.retention_table(found))
            yield Paragraph(f"{tables.goodness_line(found)}. {tables.air_entry_line(curve)}")
            if found.warnings:
                yield Bullets(found.warnings, is_warning=True)
        else:
            yield from (
                tables.for_readers(tables.typed_table(curve, f"{curve.title} retention curve")),
                Paragraph(tables.air_entry_line(curve)),
            )

    def _pictures(self, result: Result) -> Iterator[Block]:
        if figures := list(self._figures(result)):
            yield from (Heading("Figures", 3), *figures)

    def _figures(self, result: Result, only: str | None = None) -> Iterator[Block]:
        """All that suit; or the `only` one, drawn small."""
        study, subject, name = self.study, result.subject, result.name
        for kind in [FIGURES[only]] if only else FIGURES.values():
            is_wanted = kind.name == study.figure or kind.name in study.report_figures or not kind.on_request
            is_wanted = is_wanted or kind.on_request in study.contents.display.given_for(
                panel_in_report(study, kind.name)
            )
            if not kind.is_built_in:
                is_wanted = kind.name in study.report_figures and kind.drawn_from != "nothing"
            is_of_site = kind.of_every_set and len(self.results) > 1
            if not (is_wanted and self._shows(kind.name) and kind.suits(subject)) or is_of_site:
                continue
            try:
                spec = result_in_report(study, kind.name, result)
            except InputError as error:
                yield Paragraph(f"There is no figure of {kind.title.lower()}. " + error.message)
                continue
            notes = " ".join(to_html(note) for note in meta_of(spec)["notes"])
            if subject.inference and not kind.of_retention:
                notes = f"The tests' suctions are inferred from the retention curve. {notes}"
            has_model = subject.model.knows_suction and kind.needs_fit and not kind.of_retention
            shows = ", ".join(filter(None, [name, subject.model.heading if has_model else ""]))
            caption = f"{to_html(shows)}. {kind.worded_for(subject.strength_kind).caption} {notes}".removeprefix(
                ". "
            ).strip()
            yield Picture(next(self._numbers), kind.name, spec, Markup(caption), is_small=bool(only), shows=shows)


def _reading(notes: Sequence[str], *, is_whole: bool = True) -> list[Bullets]:
    """How a file was read. What was assumed is marked, and stays in a report that leaves out the rest."""
    brief = in_brief(notes)
    routine, unused = (brief.routine, brief.unused) if is_whole else ((), ())
    return [own for own in (Bullets(routine), Bullets([*unused, *brief.doubts], is_warning=True)) if own.items]
