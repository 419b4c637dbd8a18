"""From a study's panels and results to its figure. The page, the files, a sweep and the script all start here."""

import contextlib
import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from viz.errors import InputError
from viz.figures.canvas import Spec
from viz.figures.registry import FigureKind, usual_figure
from viz.figures.subject import Subject, beside_their_means
from viz.figures.theme import as_text
from viz.lab.sets import BadSet
from viz.soil.models import Linear
from viz.soil.own_models import EQUATION
from viz.soil.tests import Tests
from viz.study.choice import BEST
from viz.study.contents import Contents
from viz.study.panels import Display, Panel, with_panels
from viz.study.results import Result, result_of
from viz.style import Style, styled
from viz.style.meta import meta_of
from viz.typeset.arranging.composition import composed


@dataclass(frozen=True)
class FilledPanel:
    """A panel with all that it draws: the keywords of its figure, and a result for each of its sets and models."""

    panel: Panel
    options: dict[str, Any]
    results: Sequence[Result]
    camera: dict[str, Any] | None = None
    # The result of the panel's own set. An overlay may start with another.
    own: Result | None = None
    remark: str = ""

    @property
    def kind(self) -> FigureKind:
        return self.panel.kind

    @property
    def result(self) -> Result:
        return self.own or self.results[0]

    def with_options(self, **options: Any) -> "FilledPanel":
        return dataclasses.replace(self, options=self.options | options)

    @property
    def curves(self) -> list[Any]:
        """The retention curves, for a figure that is of them alone."""
        if not (self.kind.of_retention and self.result.retention):
            return []
        return list(dict.fromkeys(result.retention for result in self.results if result.retention))

    @property
    def drawn_results(self) -> list[Result]:
        """One sample that gives no fit must not take a whole site's figure with it."""
        usable = [result for result in self.results if result.fit or result.typed]
        return usable if self.kind.of_every_set and usable else list(self.results)

    @property
    def sets(self) -> list[Tests]:
        """Each set once, for a figure that needs no fit."""
        return list({id(result.tests): result.tests for result in self.results if result.tests}.values())

    def _subject_of(self, result: Result) -> Subject:
        """A figure that may be of measurements alone still draws a set that gives no fit."""
        if self.kind.takes == "varies" and result.tests and not result.fit:
            return Subject(Linear(0, 0, 0 if result.tests.has_suction else None), result.tests)
        return result.subject

    def spec(self, subject: Subject | None = None, **options: Any) -> Spec:
        """Its figure, with no style. A `subject` takes the place of its own set's result."""
        drawn: Any = self.curves
        if not self.kind.needs_subject or (self.result.tests and not self.kind.needs_fit):
            drawn = self.sets if len(self.sets) > 1 else self.result.tests
        elif not drawn:
            drawn = [
                subject if subject and each is self.result else self._subject_of(each) for each in self.drawn_results
            ]
        self.kind.values(self.panel.parameters)  # A name that is no parameter must not pass for an option.
        spec = self.kind.build(drawn, **self.options | options)
        if self.remark:
            meta_of(spec)["notes"].append(self.remark)
        if self.camera and "scene" in spec["layout"]:
            spec["layout"]["scene"]["camera"] = spec["layout"]["scene"]["camera"] | self.camera
        return spec

    def option_acts(self, option: str, *values: Any) -> bool:
        """Whether the figure differs with an option at any of `values`, or left out. To fail is a difference too."""
        if option not in self.kind.options:
            return False
        try:
            as_set = repr(self.spec())
        except InputError:
            return True
        for value in values or [self.kind.default(option)]:
            try:
                if repr(self.spec(**{option: value})) != as_set:
                    return True
            except InputError:
                if not values:
                    return True
        return False


@dataclass(frozen=True)
class StudyFigure:
    """One panel stands alone, unless the figure `is_composed`. `study_style` holds nothing that a panel owns."""

    panels: Sequence[FilledPanel]
    study_style: Style
    is_composed: bool = False
    columns: int | None = None
    title: str | None = None

    @property
    def style(self) -> Style:
        return with_panels(self.study_style, [each.panel for each in self.panels], are_lettered=self.is_composed)

    def joined(self, specs: Sequence[Spec]) -> Spec:
        return composed(specs, self.columns, self.title and as_text(self.title)) if self.is_composed else specs[0]

    def plain_spec(self) -> Spec:
        return self.joined([panel.spec() for panel in self.panels])

    def spec(self) -> Spec:
        return styled(self.plain_spec(), self.style)


def first_tests(contents: Contents) -> Tests | None:
    """The first of the chosen sets. It is None for typed parameters."""
    first = contents.first_chosen
    if isinstance(first, BadSet):
        raise InputError(first.error)
    return first


def figure_name(contents: Contents, tests: Tests | None) -> str:
    """The chosen figure; or the surface, unless nothing is known about suction."""
    choice = contents.choice_of(tests)
    is_plain = choice.model in (Linear.name, EQUATION, BEST) and "phi_b" not in choice.hold(tests)
    return contents.display.figure or usual_figure(tests, not tests or tests.has_suction or not is_plain).name


def of_results(display: Display, panel: Panel, results: Sequence[Result]) -> FilledPanel:
    """A panel of these results and no others."""
    return FilledPanel(panel, display.options_of(panel), results, display.camera)


def filled(contents: Contents, panel: Panel, tests: Tests | None, *, is_one_of_several: bool = False) -> FilledPanel:
    """A panel of one set, with whatever the study overlays on it. One that names its set shows no other."""
    display, kind, own = contents.display, panel.kind, result_of(contents, tests)
    if not kind.overlays:
        is_passed_over = tests and display.all_sets and display.overlaid and panel.set is None
        remark = f"This figure overlays no sets. It shows {own.name} alone." if is_passed_over else ""
        return dataclasses.replace(of_results(display, panel, [own]), remark=remark)
    of_sets = [own]
    shows_several = display.all_sets or (kind.of_every_set and len(contents.chosen_sets) > 1)
    if contents.files and shows_several and panel.set is None:
        of_sets = [
            own if each.name == own.name else result_of(contents, each) for each in contents.sets_to_overlay
        ] or [own]
    # A panel is too small for surfaces that lie within a few kPa of one another, and so is an overlay of soils.
    most_ranked = 1 if len(of_sets) > 1 or kind.of_every_set or (is_one_of_several and kind.is_3d) else kind.most_models
    results = [each for result in of_sets for each in result.with_other_models(most_ranked)]
    own_panel = dataclasses.replace(of_results(display, panel, results), own=own)
    if is_one_of_several and len(results) > 1 and "panels" in kind.options:
        return own_panel.with_options(panels=False)  # A panel cannot be parted into panels of its own.
    return own_panel


def _name_among(shown: Subject, results: Sequence[Result]) -> str:
    """A chart shows one of the surfaces that are beside it, and must say which. Alone, it needs no name."""
    if len({result.name for result in results}) > 1 and shown.tests:
        return shown.tests.name
    if shown.is_design:
        return beside_their_means([shown])[-1].label
    return shown.model.heading if len(results) > 1 else ""


def lone_figure(contents: Contents, name: str, tests: Tests | None, *, with_chart: bool = False) -> StudyFigure:
    """A figure as it stands alone, and if that is asked for, the chart that goes with it."""
    display, panel = contents.display, contents.display.panel(name)
    options = display.options_of(panel)
    if not (with_chart and (chart := display.chart_beside(panel)) and not options.get("panels")):
        return StudyFigure([filled(contents, panel, tests)], display.style)
    main = filled(contents, panel, tests, is_one_of_several=True).with_options(title=None)
    beside = of_results(display, chart, [main.result])
    if main.result.fit and (which := _name_among(main.result.subject, main.results)):
        beside = beside.with_options(title=which)
    return StudyFigure([main, beside], display.style, True, None, options.get("title"))


def _tests_of(contents: Contents, panel: Panel) -> Tests | None:
    if panel.set is None or not contents.files:
        return first_tests(contents)
    name = contents.name_of(panel.set)
    if contents.is_gone(panel.set):
        raise InputError(f"A panel waits for its set {name}, which is gone. Bring that back, or choose another.")
    return contents.sets.only(name)


def composed_figure_of(contents: Contents) -> StudyFigure:
    """Where the panels' sets differ, each set's name heads its panel."""
    display = contents.display
    panels = [filled(contents, each, _tests_of(contents, each), is_one_of_several=True) for each in display.composed]
    sets = [
        frozenset(result.name for result in panel.results if panel.kind.drawn_from != "nothing") for panel in panels
    ]
    # An overlay's legend names its sets.
    headings = [next(iter(names)) if len(names) == 1 < len(set(filter(None, sets))) else None for names in sets]
    headed = [
        panel.with_options(title=panel.panel.options.get("title") or heading)
        for panel, heading in zip(panels, headings, strict=True)
    ]
    return StudyFigure(headed, display.style, True, display.columns, display.title or None)


def figure_of(contents: Contents) -> StudyFigure:
    """What the study shows."""
    display = contents.display
    if display.composed:
        return composed_figure_of(contents)
    tests = first_tests(contents)
    name = figure_name(contents, tests)
    with_chart = display.with_chart or display.panel(name).kind.always_has_companion
    return lone_figure(contents, name, tests, with_chart=with_chart)


def swept_figure_of(contents: Contents) -> StudyFigure:
    """What a sweep moves: the study's figure, but for a chart that the sweep itself sets beside it."""
    figure = figure_of(contents)
    first = figure.panels[0]
    if contents.display.composed or not first.kind.companion_for(()):
        return figure
    return lone_figure(contents, first.kind.name, first.result.tests)


def can_draw(figure: StudyFigure) -> bool:
    with contextlib.suppress(InputError):
        return bool(figure.plain_spec())
    return False
