"""`Study`: the data and every choice made about it, as plain fields.

The fields are the face that programs and files see. `contents` holds the same things by identity, and the work is done
there: see `fields`, `contents`, `results` and `drawing`.
"""

import contextlib
import dataclasses
import functools
import itertools
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from viz.errors import InputError, choose, notices
from viz.export.composed import composed_figure
from viz.export.save import Export
from viz.figures.canvas import Spec
from viz.figures.options import parse_option
from viz.figures.registry import FIGURES, to_figure
from viz.figures.subject import Subject
from viz.files import protect, with_home, write_file
from viz.fitting.comparison import Comparison
from viz.fitting.retention import RetentionFit
from viz.fitting.strength import UNDRAINED_STRENGTH, Fit
from viz.lab.gathering import no_table
from viz.lab.grid.sources import Source, read_bytes
from viz.lab.notes import skipped
from viz.lab.options import Reading
from viz.lab.sets import BadSet, Sets, depth_range
from viz.soil.own_models import EQUATION
from viz.soil.power import POWER_SUFFIX
from viz.soil.retention import RetentionCurve
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests
from viz.study import drawing, storage
from viz.study.choice import BEST, Asleep, Choice
from viz.study.contents import Contents
from viz.study.fields import CHOICE_FIELDS, PANEL_FIELDS, choice_in, contents_of, fields_of, for_undrained
from viz.study.held_levels import with_holds_at_their_levels
from viz.study.panels import Panel, with_panels
from viz.study.remembered import Files, Found
from viz.study.results import Result, comparison_for, result_for
from viz.study.user_figures import user_figure_names, with_layers_in_their_figures
from viz.style import Style, style_of, styled
from viz.style.meta import meta_of

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# The lines of a report's title block.
ABOUT = {"project": "Project", "job": "Job number", "author": "Author", "date": "Date"}
# The parts of a report that can be chosen. Its doubts and warnings always stay.
SECTIONS = {
    "summary": "Summary",
    "input": "How the input was read",
    "comparison": "Comparison of models",
    "results": "Tables of tests",
    "figures": "Figures",
    "method": "Method",
}


class Modelling(NamedTuple):
    """The part of a set's choice that `Study.modelling` gives."""

    model: str
    held: dict[str, Any]
    by_hand: dict[str, Any] | None
    retention_data: tuple[Source, ...]
    retention_reading: Reading
    curve: str | None
    retention_held: dict[str, float]
    envelope: str
    equation: str | None

    def kind(self, model: str | None = None) -> type[StrengthModel]:
        return Choice(**self._asdict()).kind(model)


def _panel(given: str | Mapping[str, Any]) -> dict[str, Any]:
    """A panel's fields, checked."""
    fields = {"figure": given} if isinstance(given, str) else {"figure": ""} | dict(given)
    for key in fields:
        choose(key, PANEL_FIELDS, "panel setting")
    panel = Panel(**fields)
    return {"figure": panel.figure, "set": str(panel.set) if panel.set else None} | panel.changes()


@dataclass(frozen=True)
class Study:
    """The data and every choice made about it, as plain data. The manual describes its file.

    Parameters
    ----------
    data, reading : tuple of Source, Reading
        The laboratory's files, and how they are read.
    added : tuple
        For files that were added later: their place in `data`, and their own reading. ``((1, viz.Reading()),)`` gives
        the second file, and any after it, a reading of their own.
    set, depth, stratum, pool
        The chosen sets, as for `viz.read_sets`.
    pools : dict
        For each pool's name, the names of the sets in it.
    left_out : dict
        For each set's name, the tests that are left out of its fit, counted from 0. `study.tests.name` is the
        chosen set's name, and `study.tests.names` lists its tests in order.
    model, regression, held : str, str, dict
        As `model`, `regression` and `hold` of `viz.fit`. The model "all" is the best by AICc.
    by_hand : dict, optional
        The whole model, unfitted, in kPa and degrees.
    retention_data, retention_reading, curve, retention_held
        The same for the retention curve. With no data, the held values are a typed curve.
    per_set : dict
        Fields that differ for one set, by its name, such as {"Clay": {"model": "vilar"}}.
    figure, options : str, dict
        The figure's name, and keywords for every figure that takes them.
    per_figure : dict
        For a figure's name, its own options and zoom, and the `parameters` of a figure of your own. Its ranges, notes
        and moves are in the style, under its name.
    with_chart : bool
        Whether a second figure stands beside it: `sections` beside a cut surface, or `safety` beside `wetting`.
    other_models, all_sets, overlaid_sets
        What is overlaid, in the figures that can hold several.
    compose, columns, shelved : tuple of dict, int, tuple of dict
        The panels of a composed figure, each with its "figure" and perhaps its "set", "options", "axes" and "notes";
        how many stand side by side; and panels that wait while one figure is shown.
    compose_title : str, optional
        The title over a composed figure. By default it is the one among the `options`.
    camera, export, style : dict, dict, Style
        The view, the options of `viz.save`, and the look. ``viz.save(study, path)`` uses all three.
    envelope, equation, characteristic : str, str, bool
        As for `viz.fit`. To fit the equation, leave `model` out or make it "equation".
    saturation : {"curve", "measured"}
        As for `viz.fit`.
    characteristic_range : dict, optional
        The `max_stress` and `max_suction` of `viz.fit`. By default they are those among the `options`.
    asleep, identities
        The explorer fills these in, and you need not. `asleep` keeps values that the present model cannot use.
        `identities` lets a set or a test that was removed get its settings back if it returns.
    about, sections, report_figures : dict, tuple of str, tuple of str
        A report's project, job, author and date; and the only sections and figures that it holds.
    report_menu : dict, optional
        For the page: the `ticked` sets, the `scope` of its reports, and whether every set is given in `full`.
    sliders : dict
        The controls of a sweep, with any ends and steps.
    user_figures : tuple of str
        The figures of your own that it names, so that it opens where they are not loaded. It fills this in itself.
    """

    data: tuple[Source, ...] = ()
    reading: Reading = field(default_factory=Reading)
    set: str | tuple[str, ...] | None = None
    left_out: dict[str, list[int]] = field(default_factory=dict)
    model: str = "linear"
    held: dict[str, Any] = field(default_factory=dict)
    by_hand: dict[str, Any] | None = None
    regression: str = "pq"
    retention_data: tuple[Source, ...] = ()
    retention_reading: Reading = field(default_factory=Reading)
    curve: str | None = None
    retention_held: dict[str, float] = field(default_factory=dict)
    figure: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    other_models: tuple[str, ...] = ()
    all_sets: bool = False
    camera: dict[str, Any] | None = None
    export: Export = field(default_factory=Export)
    style: Style = field(default_factory=Style)
    compose: tuple[dict[str, Any], ...] = ()
    columns: int | None = None
    depth: tuple[float, float] | None = None
    stratum: str | tuple[str, ...] | None = None
    pool: bool | str = False
    pools: dict[str, list[str]] = field(default_factory=dict)
    per_set: dict[str, dict[str, Any]] = field(default_factory=dict)
    overlaid_sets: tuple[str, ...] = ()
    added: tuple[tuple[int, Reading], ...] = ()
    sliders: dict[str, list[float]] = field(default_factory=dict)
    envelope: str = "straight"
    equation: str | None = None
    characteristic: bool = False
    about: dict[str, str] = field(default_factory=dict)
    sections: tuple[str, ...] = ()
    report_figures: tuple[str, ...] = ()
    characteristic_range: dict[str, float] | None = None
    asleep: Asleep = field(default_factory=Asleep)
    per_figure: dict[str, dict[str, Any]] = field(default_factory=dict)
    with_chart: bool = False
    shelved: tuple[dict[str, Any], ...] = ()
    compose_title: str | None = None
    identities: dict[str, Any] | None = None
    report_menu: dict[str, Any] | None = None
    saturation: str = "curve"
    user_figures: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for own in self.per_set.values():
            for key in own:
                choose(key, CHOICE_FIELDS, "setting of a set")
        if any(isinstance(place, str) for places in self.left_out.values() for place in places):
            raise InputError("left_out counts tests from 0. Find a test's number with study.tests.names.index(name).")
        if self.model.endswith(POWER_SUFFIX):
            object.__setattr__(self, "envelope", "power")
            object.__setattr__(self, "model", self.model.removesuffix(POWER_SUFFIX))
        if self.equation and self.model == "linear":
            object.__setattr__(self, "model", EQUATION)
        for own in ({}, *self.per_set.values()):
            choice_in(self, own).check()
        for name, own in self.per_figure.items():
            _panel({"figure": name, **own})
        for key in self.about:
            choose(key, ABOUT, "entry of a title block")
        for name in self.sections:
            choose(name, SECTIONS, "section")
        for name in ("compose", "shelved"):
            object.__setattr__(self, name, tuple(map(_panel, getattr(self, name))))
        for name, value in with_layers_in_their_figures(self).items():
            object.__setattr__(self, name, value)
        object.__setattr__(self, "user_figures", user_figure_names(self))
        options = {name: parse_option(name, value) for name, value in self.options.items() if value is not None}
        object.__setattr__(self, "options", options)
        object.__setattr__(self, "style", style_of(self.style))
        if isinstance(self.export, Mapping):
            object.__setattr__(self, "export", Export(**self.export))
        object.__setattr__(self, "depth", None if self.depth is None else depth_range(self.depth))
        for name in ("set", "stratum"):
            if not isinstance(getattr(self, name), str | None):
                object.__setattr__(self, name, tuple(getattr(self, name)) or None)

    def replace(self, **changes: Any) -> "Study":
        """A copy with these fields changed.

        Under another `reading`, each choice stays with its set or test. A new `equation` becomes the model. What
        `per_set` gives one set stays, with a warning if it overrides a change.
        """
        study, changes = self, self._model_for(changes) | changes
        for name, own in ({} if "per_set" in changes else self.per_set).items():
            if kept := [key for key in changes if key in own and own[key] != changes[key]]:
                notices.warning(f"{name} keeps its own choice for {', '.join(map(repr, kept))}. Change it in per_set.")
        if "reading" in changes and self.data and not changes.keys() & {"data", "added"}:
            first, *later = self.files
            study = self.read_again([first._replace(reading=changes["reading"]), *later])
        return dataclasses.replace(study, **changes)

    def _model_for(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The fields `model` and `equation` go together, so a change of one alone changes the other."""
        if changes.get("model") == "linear":
            return {"equation": None}
        is_compared = self.model == BEST or EQUATION in changes.get("other_models", self.other_models)
        return {"model": EQUATION} if changes.get("equation") and not is_compared else {}

    def to_dict(self) -> dict[str, Any]:
        return storage.to_dict(self)

    def to_json(self) -> bytes:
        return storage.to_json(self.to_dict())

    @classmethod
    def from_dict(cls, stored: Any, name: str = "The study") -> "Study":
        return storage.from_dict(cls, stored, name)

    @classmethod
    def from_json(cls, data: bytes, name: str = "The study") -> "Study":
        return cls.from_dict(storage.from_json(data, name), name)

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> "Study":
        """Read a saved study, of this release or an earlier one."""
        protect(path, is_our_own=True)
        return cls.from_json(read_bytes(with_home(path)), Path(path).name)

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the study as JSON to `path`, and return where it went."""
        return write_file(path, self.to_json(), may_update=True)

    @property
    def files(self) -> list[Files]:
        """The data, parted where files were `added` later: each entry of that is their place, and their reading."""
        starts = [(0, self.reading), *self.added] if self.data else []
        ends = [start for start, _ in starts[1:]] + [len(self.data)]
        return [
            Files(tuple(self.data[start:end]), reading) for (start, reading), end in zip(starts, ends, strict=False)
        ]

    def with_files(self, groups: Sequence[Files]) -> "Study":
        return self.replace(**self._file_fields(groups))

    def read_again(self, files: Sequence[Files]) -> "Study":
        """Each choice stays with its set or test, if the files could be read before."""
        if list(files) != self.files and (self.per_set or self.left_out or self.pools or self.held or self.compose):
            with contextlib.suppress(InputError):
                contents = self.contents.with_files(files)
                chosen = [each for each in contents.selection.sets if not contents.is_gone(each)]
                selection = dataclasses.replace(contents.selection, sets=tuple(chosen))
                return self.holding(contents.replace(selection=selection))
        return self.with_files(files)

    def _file_fields(self, groups: Sequence[Files]) -> dict[str, Any]:
        starts = itertools.accumulate(len(group.sources) for group in groups)
        return {
            "data": tuple(source for group in groups for source in group.sources),
            "reading": groups[0].reading if groups else self.reading,
            "added": tuple(zip(starts, (group.reading for group in groups[1:]), strict=False)),
        }

    @functools.cached_property
    def contents(self) -> Contents:
        return contents_of(self)

    def holding(self, contents: Contents) -> "Study":
        """The study with these contents. Its export, sliders and report stay as they are."""
        with contextlib.suppress(InputError):  # Files that cannot be read have no levels.
            contents = with_holds_at_their_levels(self.contents, contents)
        return self.replace(**self._file_fields(contents.files), **fields_of(contents))

    @property
    def file_names(self) -> list[str]:
        """The files that the chosen sets may stand on, with each one's retention data."""
        curves = [self._choice(tests).retention_data for tests in self.chosen_sets] or [self.retention_data]
        notes = {note for tests in self.sets for note in tests.notes}
        tables = [source for source in self.data if skipped(no_table(source)) not in notes]
        return list(dict.fromkeys(source.name for source in itertools.chain(tables, *curves)))

    @property
    def found(self) -> dict[str, Found]:
        """The files' own sets, as they were read."""
        return self.contents.found

    @property
    def sets(self) -> Sets:
        """Every set and pool, with the left-out tests marked, and any suctions that the retention curve gives."""
        return self.contents.sets

    @property
    def chosen_sets(self) -> Sets:
        return self.contents.chosen_sets

    @property
    def sets_to_overlay(self) -> Sets:
        return self.contents.sets_to_overlay

    @property
    def tests(self) -> Tests | None:
        """The first of the chosen sets."""
        return drawing.first_tests(self.contents)

    def choosing(self, names: str | Sequence[str] | None) -> "Study":
        """With other sets chosen, or all. Each set keeps its choice, and the pools stay among the sets."""
        if not self.data:
            return self
        chosen = self.contents.choosing([names] if isinstance(names, str) else names or ())
        _ = chosen.chosen_sets  # A name that finds no set is refused here.
        return self.holding(chosen)

    def _choice(self, tests: Tests | BadSet | None, model: str | None = None) -> Choice:
        """A set's own; or for other tests, or none, the study's. With another `model`, the plain fit of that."""
        choice = choice_in(self, {}) if tests is None else self.contents.choice_of(tests)
        if tests is not None and tests.undrained and tests.name not in self.contents.identities:
            choice = for_undrained(choice, is_beside_drained=not all(each.undrained for each in self.sets))
        return choice if model in (None, choice.model) else choice.of_model(str(model))

    def result(self, tests: Tests | None = None, model: str | None = None) -> Result:
        """A set's result, or with no tests, the typed model's."""
        return result_for(self._choice(tests, model), tests)

    def fit(self, tests: Tests | None = None, model: str | None = None) -> Fit:
        """The fit of a set, by default the chosen one. Values set by hand are all held, which gives their residuals."""
        fit = self.subject(tests, model).fit if (tests := tests or self.tests) else None
        if fit is None:
            raise InputError("There are no tests to fit. Give a file of results.")
        return fit

    def compare(self, tests: Tests) -> Comparison:
        return comparison_for(self._choice(tests), tests)

    def subject(self, tests: Tests | None, model: str | None = None) -> Subject:
        return self.result(tests, model).subject

    def kind(self, model: str | None = None) -> type[StrengthModel]:
        return self._choice(None).kind(model)

    @property
    def curve_name(self) -> str:
        return self._choice(None).curve_name

    @property
    def retention(self) -> RetentionFit | RetentionCurve | None:
        return self._choice(None).retention

    def retention_for(self, tests: Tests | None) -> RetentionFit | RetentionCurve | None:
        return self._choice(tests).retention

    @property
    def held_in_any_model(self) -> dict[str, Any]:
        return {name: value for name, value in self.held.items() if name in ("cohesion", "phi", UNDRAINED_STRENGTH)}

    def held_for(self, tests: Tests | None) -> dict[str, Any]:
        return self._choice(tests).held_for(tests)

    def hold_for(self, model: str, tests: Tests | None = None) -> dict[str, Any]:
        return self._choice(tests, model).hold(tests)

    def modelling(self, tests: Tests | BadSet | None) -> Modelling:
        choice = self._choice(tests)
        return Modelling(*(getattr(choice, name) for name in Modelling._fields))

    def modelling_by_name(self) -> dict[str, Modelling]:
        choices = {name: self.contents.choices[identity] for name, identity in self.contents.identities.items()}
        return {name: Modelling(*(getattr(own, key) for key in Modelling._fields)) for name, own in choices.items()}

    def with_modelling(self, by_name: Mapping[str, Modelling]) -> "Study":
        """With these models and values for the sets. Any other set has the first chosen set's."""
        first = self.contents.first_chosen
        shared = by_name.get(first.name if first else "", self.modelling(None))
        per_set = {name: self.per_set.get(name, {}) | own._asdict() for name, own in by_name.items()}
        study = self.replace(per_set=per_set, **shared._asdict())
        return study.holding(study.contents)

    def with_model_of(self, found: Fit) -> "Study":
        """With the model of one of a comparison's fits, and the held values that it has."""
        model = (found.mean or found).model
        held = {name: value for name, value in self.held.items() if model.accepts(name) or name == UNDRAINED_STRENGTH}
        equation = model.optional("text")
        return self.replace(model=model.name, envelope=model.envelope, equation=equation, held=held, by_hand=None)

    def alone(self, tests: Tests | None) -> "Study":
        """With one set's choice in place of the study's, and no other set's."""
        choice = self._choice(tests)
        if choice == self._choice(None) and not self.per_set:
            return self
        return self.replace(per_set={}, **{name: getattr(choice, name) for name in CHOICE_FIELDS})

    def with_options(self, changes: Mapping[str, Any]) -> "Study":
        """With these options in every figure. None takes an option away."""

        def without_own(panel: Mapping[str, Any]) -> dict[str, Any]:
            own = {name: value for name, value in panel.get("options", {}).items() if name not in changes}
            return {key: part for key, part in (dict(panel) | {"options": own}).items() if part or key == "set"}

        return self.replace(
            options=self.options | dict(changes),
            compose_title=None if "title" in changes else self.compose_title,
            per_figure={name: own for name, panel in self.per_figure.items() if (own := without_own(panel))},
            compose=tuple(map(without_own, self.compose)),
            shelved=tuple(map(without_own, self.shelved)),
        )

    def figure_name(self, tests: Tests | None) -> str:
        return drawing.figure_name(self.contents, tests)

    def options_for(self, name: str) -> dict[str, Any]:
        return self.contents.display.options_of(self.contents.display.panel(name))

    def _filled(self, name: str, tests: Tests | None) -> drawing.FilledPanel:
        return drawing.filled(self.contents, self.contents.display.panel(name), tests)

    def overlaid(self, name: str, tests: Tests | None) -> list[tuple[Tests | None, str]]:
        """Each set and model in a figure."""
        results = self._filled(name, tests).results
        own = {id(result.tests): result for result in reversed(results)}
        return [(each.tests, each.choice.model if own[id(each.tests)] is each else each.choice.key) for each in results]

    def spec(self, name: str, tests: Tests | None, subject: Subject | None = None, **options: Any) -> Spec:
        """A figure's plain dict. A `subject` stands in for the set's fit."""
        display = self.contents.display
        style = with_panels(display.style, [display.panel(name)])
        return styled(self.plain_spec(name, tests, subject, **options), style)

    def plain_spec(self, name: str, tests: Tests | None, subject: Subject | None = None, **options: Any) -> Spec:
        """The same, before the study's style is laid over it."""
        return self._filled(name, tests).spec(subject, **options)

    def option_acts(self, option: str, name: str, tests: Tests | None, *values: Any) -> bool:
        return self._filled(name, tests).option_acts(option, *values)

    def with_companion(self, name: str, tests: Tests | None, main: Spec, subject: Subject | None = None) -> Spec:
        """A figure, composed with the chart that stands beside it on the page."""
        figure = drawing.lone_figure(self.contents, name, tests, with_chart=True)
        if not figure.is_composed or meta_of(main).get("facets"):
            return main
        return figure.joined([main | {"layout": main["layout"] | {"title": {}}}, figure.panels[1].spec(subject)])

    def panels(self) -> list[tuple["Study", str, str | None]]:
        """For each panel of a composed figure: the study of its set, its figure, and its heading."""
        panels = []
        for each in drawing.composed_figure_of(self.contents).panels:
            study = self if each.result.tests is self.tests else self.choosing(each.result.name)
            own = each.panel.options | ({"panels": each.options["panels"]} if "panels" in each.options else {})
            panels.append((study.with_options(own) if own else study, each.kind.name, each.options["title"]))
        return panels

    def plain_composed(self) -> Spec:
        return drawing.composed_figure_of(self.contents).plain_spec()

    def composed_spec(self) -> Spec:
        return drawing.composed_figure_of(self.contents).spec()

    def draw(self, name: str | None = None) -> "Figure":
        """The study's figure, which may be composed; or the one named, for its first set."""
        if name is not None:
            return to_figure(self.spec(choose(name, [*FIGURES, *self.user_figures], "figure"), self.tests))
        figure = drawing.figure_of(self.contents)
        return composed_figure(figure.spec(), self.export.page()) if figure.is_composed else to_figure(figure.spec())
