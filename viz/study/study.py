"""The data and every choice made about it, and the fits and figures that follow from them."""

import contextlib
import dataclasses
import functools
import itertools
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from viz.errors import InputError, choose
from viz.export.composed import composed_figure
from viz.export.save import Export
from viz.figures.canvas import Spec
from viz.figures.options import parse_option
from viz.figures.registry import FIGURES, to_figure, usual_figure
from viz.figures.subject import Subject
from viz.figures.theme import as_text
from viz.files import protect, write_file
from viz.fitting.comparison import Comparison, compare
from viz.fitting.inference import lacks_suction, with_inferred_suction
from viz.fitting.regression import REGRESSIONS
from viz.fitting.retention import RetentionFit, as_curve
from viz.fitting.strength import UNDRAINED_STRENGTH, Fit, fit
from viz.lab.gathering import no_table
from viz.lab.grid.sources import Source, read_bytes
from viz.lab.notes import skipped
from viz.lab.options import Reading
from viz.lab.pooling import pools_by_kind
from viz.lab.sets import BadSet, Sets, depth_range
from viz.messages import Blank, Remedy
from viz.soil.models import MODELS, chosen_kind, make_model, model_class
from viz.soil.own_models import EQUATION
from viz.soil.power import POWER_SUFFIX
from viz.soil.retention import CURVES, RetentionCurve
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests
from viz.study import storage
from viz.study.assembly import marked, with_pools
from viz.study.remembered import Files, Found, fitted, retention_in, sets_in
from viz.study.storage import UnknownModelError
from viz.style import Style, style_of, styled
from viz.style.meta import meta_of
from viz.typeset.arranging.composition import composed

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
    """The fields of a study that each set may have of its own."""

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
        """Its model's class, or that of another model beside it, whose name says its own envelope."""
        model = model or self.model
        if model == EQUATION and not self.equation:
            raise InputError("The equation model needs its text", Remedy(equation=Blank("TEXT")), ".")
        if model != EQUATION and model.removesuffix(POWER_SUFFIX) not in MODELS:
            raise UnknownModelError(model)
        envelope = self.envelope if model == self.model else "straight"
        return chosen_kind(model, envelope, self.equation if model == EQUATION else None)


def _panel(given: str | Mapping[str, Any]) -> dict[str, Any]:
    panel = {"figure": given} if isinstance(given, str) else dict(given)
    for key in panel:
        choose(key, ("figure", "set"), "panel setting")
    return {"figure": choose(panel.get("figure", ""), FIGURES, "figure"), "set": panel.get("set") and str(panel["set"])}


@dataclass(frozen=True)
class Study:
    """The data and every choice made about it, as plain data. docs/studies.md gives each field's stored form.

    Parameters
    ----------
    data, reading : tuple of Source, Reading
        The laboratory's files, and how they are read.
    added : tuple
        For files that were added later: their place in `data`, and their own reading.
    set, depth, stratum, pool
        The chosen sets, as for `viz.read_sets`.
    pools : dict
        The members of each pool that stands among the sets.
    left_out : dict
        For each set, the tests that its fit passes over.
    model, regression, held : str, str, dict
        As `model`, `regression` and `hold` of `viz.fit`.
    by_hand : dict, optional
        The whole model, unfitted, in kPa and degrees.
    retention_data, retention_reading, curve, retention_held
        The same for the retention curve. With no data, the held values are a typed curve.
    per_set : dict
        A set's own model, values and retention curve.
    figure, options : str, dict
        The figure's name and keywords.
    other_models, all_sets, overlaid_sets
        What is overlaid, in the figures that can hold several.
    compose, columns : tuple of dict, int
        The panels of a composed figure, each as its "figure" and perhaps its "set", and how many stand side by side.
    camera, export, style : dict, Export, Style
        The view, the options of `viz.save`, and the look.
    envelope, equation, characteristic : str, str, bool
        As for `viz.fit`. With an equation, `model` is "equation".
    about, sections, report_figures : dict, tuple of str, tuple of str
        A report's project, job, author and date; and the only sections and figures that it holds.
    sliders : dict
        The controls of a sweep, with any ends and steps.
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

    def __post_init__(self) -> None:
        for own in self.per_set.values():
            for key in own:
                choose(key, Modelling._fields, "setting of a set")
        if self.model.endswith(POWER_SUFFIX):
            object.__setattr__(self, "envelope", "power")
            object.__setattr__(self, "model", self.model.removesuffix(POWER_SUFFIX))
        if self.equation and self.model == "linear":
            object.__setattr__(self, "model", EQUATION)
        shared = self.modelling(None)
        for modelling in (shared, *(shared._replace(**each) for each in self.per_set.values())):
            for model in (modelling.model, *self.other_models):
                modelling.kind(model)
        for key in self.about:
            choose(key, ABOUT, "entry of a title block")
        for name in self.sections:
            choose(name, SECTIONS, "section")
        for name in self.report_figures:
            choose(name, FIGURES, "figure")
        choose(self.regression, REGRESSIONS, "regression")
        if self.figure:
            choose(self.figure, FIGURES, "figure")
        choose(self.curve or "best", [*CURVES, "best"], "retention curve")
        options = {name: parse_option(name, value) for name, value in self.options.items() if value is not None}
        object.__setattr__(self, "options", options)
        object.__setattr__(self, "style", style_of(self.style))
        object.__setattr__(self, "compose", tuple(map(_panel, self.compose)))
        object.__setattr__(self, "depth", None if self.depth is None else depth_range(self.depth))
        for name in ("set", "stratum"):
            if not isinstance(getattr(self, name), str | None):
                object.__setattr__(self, name, tuple(getattr(self, name)) or None)

    def replace(self, **changes: Any) -> "Study":
        return dataclasses.replace(self, **changes)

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
        protect(path, is_our_own=True)
        return cls.from_json(read_bytes(Path(path)), Path(path).name)

    def save(self, path: str | os.PathLike[str]) -> Path:
        return write_file(path, self.to_json(), may_update=True)

    @property
    def files(self) -> list[Files]:
        """The data, parted where files were `added` later: each entry of that is their place, and their reading."""
        starts = [(0, self.reading), *self.added] if self.data else []
        ends = [start for start, _ in starts[1:]] + [len(self.data)]
        return [
            Files(tuple(self.data[start:end]), reading) for (start, reading), end in zip(starts, ends, strict=False)
        ]

    @property
    def file_names(self) -> list[str]:
        """The files that the chosen sets may stand on, with each one's retention data."""
        curves = [self.modelling(tests).retention_data for tests in self.chosen_sets] or [self.retention_data]
        notes = {note for tests in self.sets for note in tests.notes}
        tables = [source for source in self.data if skipped(no_table(source)) not in notes]
        return list(dict.fromkeys(source.name for source in itertools.chain(tables, *curves)))

    def with_files(self, groups: Sequence[Files]) -> "Study":
        starts = itertools.accumulate(len(group.sources) for group in groups)
        return self.replace(
            data=tuple(source for group in groups for source in group.sources),
            reading=groups[0].reading if groups else self.reading,
            added=tuple(zip(starts, (group.reading for group in groups[1:]), strict=False)),
        )

    @functools.cached_property
    def found(self) -> dict[str, Found]:
        """The files' own sets, as they were read."""
        return sets_in(self.files)

    @functools.cached_property
    def _as_read(self) -> Sets:
        return with_pools((each.item for each in self.found.values()), self.pools, self.left_out)

    @functools.cached_property
    def _pooled(self) -> list[Tests | BadSet]:
        """What `pool` makes of the chosen sets."""
        if not self.pool or not self.data:
            return []
        chosen = self._as_read.chosen(self.set, self.depth, self.stratum)
        name = self.pool if isinstance(self.pool, str) else None
        return marked(pools_by_kind(chosen, name, self.reading.by), self.left_out).everything

    @functools.cached_property
    def sets(self) -> Sets:
        """Every set and pool, with the left-out tests marked, and any suctions that the retention curve gives."""
        by_name = {item.name: item for item in (*self._as_read.everything, *self._pooled)}
        return Sets(self._with_suction(item) if isinstance(item, Tests) else item for item in by_name.values())

    def _with_suction(self, tests: Tests) -> Tests:
        # The fit raises the same error. Until then the set stays usable, so that the test at fault can be left out.
        with contextlib.suppress(InputError):
            return with_inferred_suction(tests, self.retention_for(tests)) if lacks_suction(tests) else tests
        return tests

    @functools.cached_property
    def chosen_sets(self) -> Sets:
        if self._pooled:
            return Sets(self.sets[item.name] for item in self._pooled)
        return self.sets.chosen(self.set, self.depth, self.stratum) if self.data else self.sets

    @property
    def tests(self) -> Tests | None:
        """The first of the chosen sets."""
        if self.data and not self.chosen_sets:
            raise InputError(self.chosen_sets.bad[0].error)
        return self.chosen_sets[0] if self.data else None

    def retention_for(self, tests: Tests | None) -> RetentionFit | RetentionCurve | None:
        own = self.per_set.get(tests.name) if tests else None
        return self.replace(per_set={}, **own).retention if own else self.retention

    def modelling(self, tests: Tests | BadSet | None) -> Modelling:
        """A set's own, or else the study's. The study's values set by hand are for the chosen sets alone."""
        shared = Modelling(*(getattr(self, name) for name in Modelling._fields))
        if tests is None:
            return shared
        if self.by_hand and tests.name in self.sets and tests.name not in self.chosen_sets:
            shared = shared._replace(by_hand=None)
        return shared._replace(**self.per_set.get(tests.name, {}))

    def kind(self, model: str | None = None) -> type[StrengthModel]:
        return self.modelling(None).kind(model)

    def with_model_of(self, found: Fit) -> "Study":
        """With the model of one of a comparison's fits, and the held values that it has."""
        model = (found.mean or found).model
        held = {name: value for name, value in self.held.items() if model.accepts(name) or name == UNDRAINED_STRENGTH}
        equation = model.optional("text")
        return self.replace(model=model.name, envelope=model.envelope, equation=equation, held=held, by_hand=None)

    def alone(self, tests: Tests | None) -> "Study":
        """With one set's model and values in place of the study's, and no other set's."""
        own = self.modelling(tests)
        return self if own == self.modelling(None) and not self.per_set else self.replace(per_set={}, **own._asdict())

    def with_modelling(self, by_name: Mapping[str, Modelling]) -> "Study":
        """With these models and values for the sets. The first chosen set's become the study's own."""
        first = [*self.chosen_sets, *self.chosen_sets.bad][0].name
        shared = by_name.get(first, self.modelling(None))._asdict()
        present = {item.name for item in self.sets.everything}
        are_alike = all(own._asdict() == shared for own in by_name.values())
        # A set that is gone for now keeps all of its choices, since the study's own may change before it is back.
        per_set = {
            name: {k: v for k, v in own._asdict().items() if v != shared[k] or not (name in present or are_alike)}
            for name, own in by_name.items()
        }
        return self.replace(per_set={name: own for name, own in per_set.items() if own}, **shared)

    def modelling_by_name(self) -> dict[str, Modelling]:
        gone = {name: self.modelling(None)._replace(**own) for name, own in self.per_set.items()}
        return gone | {item.name: self.modelling(item) for item in self.sets.everything}

    def choosing(self, names: str | Sequence[str] | None) -> "Study":
        """With other sets chosen, or all. Each set keeps its model and values, and the pools stay among the sets."""
        if not self.data:
            return self
        made = {item.name: [each.name for each in item.members] for item in self._pooled if isinstance(item, Tests)}
        pools = self.pools | {name: members for name, members in made.items() if members}
        moved = self.replace(set=names, depth=None, stratum=None, pool=False, pools=pools)
        return moved.with_modelling(self.modelling_by_name())

    @property
    def curve_name(self) -> str:
        """Unless one is named: the curve that the model was derived for, else the one that fits best."""
        typed = [name for name, kind in CURVES.items() if all(map(kind.accepts, self.retention_held))]
        usual = "best" if self.retention_data else next(iter(typed or CURVES))
        preferred = self.kind().preferred_curve
        return self.curve or (preferred if preferred in typed else None) or usual

    @functools.cached_property
    def retention(self) -> RetentionFit | RetentionCurve | None:
        if self.retention_data:
            return retention_in(self.retention_data, self.retention_reading, self.curve_name, self.retention_held)
        if self.retention_held:
            return CURVES[choose(self.curve_name, CURVES, "retention curve")].from_values(self.retention_held)
        return None

    @property
    def held_in_any_model(self) -> dict[str, Any]:
        """The held parameters that outlast a change of model."""
        return {name: value for name, value in self.held.items() if name in ("cohesion", "phi", UNDRAINED_STRENGTH)}

    def held_for(self, tests: Tests | None) -> dict[str, Any]:
        """The held values that are meant for a set. Beside drained sets, cohesion and phi are c′ and φ′, never c_u."""
        given = self.modelling(tests).held
        held = {name: value for name, value in given.items() if name != UNDRAINED_STRENGTH}
        if tests is None or not tests.undrained:
            return held
        if not all(each.undrained for each in self.sets):
            held = {}
        if UNDRAINED_STRENGTH in given:
            held["cohesion"] = given[UNDRAINED_STRENGTH]
        return held

    def hold_for(self, model: str, tests: Tests | None = None) -> dict[str, Any]:
        own = self.modelling(tests)
        if model == own.model and own.by_hand is not None:
            return own.by_hand
        if model == own.model:  # What only another model has is meant for that one.
            others = [own.kind(other) for other in self.other_models]
            held = self.held_for(tests).items()
            return {
                name: value
                for name, value in held
                if own.kind().accepts(name) or not any(kind.accepts(name) for kind in others)
            }
        return {name: value for name, value in self.held_for(tests).items() if own.kind(model).accepts(name)}

    def fit(self, tests: Tests | None = None, model: str | None = None) -> Fit:
        """The fit of a set, by default the first. Values set by hand are all held, which gives their residuals."""
        tests = tests or self.tests
        if tests is None:
            raise InputError("There are no tests to fit. Give a file of results.")
        model = model or self.modelling(tests).model
        hold = self.hold_for(model, tests)
        kind, more = self.modelling(tests).kind(model), {}
        if self.characteristic and model == self.modelling(tests).model:
            more = {"characteristic": True} | {name: self.options.get(name) for name in ("max_stress", "max_suction")}
        if tests.undrained and kind.envelope == "power" and not all(each.undrained for each in self.sets):
            kind = model_class(kind.name)
        return fitted(fit, tests, self.retention_for(tests), kind, hold=hold, regression=self.regression, **more)

    def compare(self, tests: Tests) -> Comparison:
        own, curve = self.modelling(tests), self.retention_for(tests)
        choices = {"regression": self.regression, "envelope": own.envelope, "equation": own.equation}
        return fitted(compare, tests, curve, hold=self.held_for(tests), **choices)

    def subject(self, tests: Tests | None, model: str | None = None) -> Subject:
        model = model or self.modelling(tests).model
        if tests is None:
            return Subject(
                make_model(self.kind(model), self.hold_for(model), as_curve(self.retention)), retention=self.retention
            )
        found = self.fit(tests, model)
        return Subject(found.model, found.tests, found)

    def figure_name(self, tests: Tests | None) -> str:
        """The chosen figure; or the surface, unless nothing is known about suction."""
        is_plain = self.modelling(tests).model in ("linear", EQUATION) and "phi_b" not in self.hold_for("linear", tests)
        return self.figure or usual_figure(tests, not tests or tests.has_suction or not is_plain).name

    def options_for(self, name: str) -> dict[str, Any]:
        given = {key: value for key, value in self.options.items() if key in FIGURES[name].options}
        return FIGURES[name].reach_in(self.style) | given

    def overlaid(self, name: str, tests: Tests | None) -> list[tuple[Tests | None, str]]:
        """Each set and model in a figure."""
        if not FIGURES[name].overlays:
            return [(tests, self.modelling(tests).model)]
        sets: Sequence[Tests | None] = [tests]
        if self.data and (self.all_sets or (FIGURES[name].of_every_set and len(self.chosen_sets) > 1)):
            sets = self.sets_to_overlay
        return [
            (each, model) for each in sets for model in dict.fromkeys((self.modelling(each).model, *self.other_models))
        ]

    @property
    def sets_to_overlay(self) -> Sets:
        """Those that are named for it; or else the chosen sets, if they are several; or else all."""
        if self.overlaid_sets:
            return self.sets.matching(self.overlaid_sets)
        return self.chosen_sets if len(self.chosen_sets) > 1 else self.sets

    def spec(self, name: str, tests: Tests | None, subject: Subject | None = None, **options: Any) -> Spec:
        """A figure's plain dict. `subject` saves fitting again, or stands in where no fit can be made."""
        return styled(self.plain_spec(name, tests, subject, **options), self.style)

    def plain_spec(self, name: str, tests: Tests | None, subject: Subject | None = None, **options: Any) -> Spec:
        """The same, before the study's style is laid over it."""
        drawn: Any
        if FIGURES[name].of_retention and self.retention_for(tests):
            curves = dict.fromkeys(self.retention_for(each) for each, _ in self.overlaid(name, tests))
            drawn = [curve for curve in curves if curve]
        elif tests and not FIGURES[name].needs_fit:
            drawn = tests
        else:
            pairs = self.overlaid(name, tests)
            own = tests, self.modelling(tests).model
            drawn = []
            for pair in pairs:
                # One sample that gives no fit must not take a whole site's figure with it.
                with contextlib.suppress(*[InputError] * FIGURES[name].of_every_set):
                    drawn.append(subject if subject and pair == own else self.subject(*pair))
        spec = FIGURES[name].build(drawn, **self.options_for(name) | options)
        if tests and self.all_sets and self.overlaid_sets and not FIGURES[name].overlays:
            meta_of(spec)["notes"].append(f"This figure overlays no sets. It shows {tests.name} alone.")
        if self.camera and "scene" in spec["layout"]:
            spec["layout"]["scene"]["camera"] = spec["layout"]["scene"]["camera"] | self.camera
        return spec

    def option_acts(self, option: str, name: str, tests: Tests | None, *values: Any) -> bool:
        """Whether a figure differs with an option at any of `values`, or left out. To fail is a difference too."""
        if option not in FIGURES[name].options:
            return False
        try:
            as_set = self.plain_spec(name, tests)
        except InputError:
            return True
        for value in values or [FIGURES[name].default(option)]:
            try:
                if repr(self.plain_spec(name, tests, **{option: value})) != repr(as_set):
                    return True
            except InputError:
                if not values:
                    return True
        return False

    def with_companion(self, name: str, tests: Tests | None, main: Spec, subject: Subject | None = None) -> Spec:
        """A figure, composed with the chart that stands beside it on the page."""
        chart = FIGURES[name].companion_for(self.options)
        if not chart or meta_of(main).get("facets"):
            return main
        beside = self.plain_spec(chart.name, tests, subject, title=None, hide=("key",))
        return composed(
            [main | {"layout": main["layout"] | {"title": {}}}, beside], 2, main["layout"].get("title", {}).get("text")
        )

    def panels(self) -> list[tuple["Study", str, str | None]]:
        """For each panel: the study of its set, its figure, and its heading, where the panels' sets differ."""
        own, found = self.tests, []
        for panel in self.compose:
            tests = self.sets.only(panel["set"]) if panel["set"] and self.data else own
            # Values set by hand belong to the study's own set.
            study = self if tests is own or tests is None else self.replace(by_hand=None).choosing(tests.name)
            if len(study.overlaid(panel["figure"], tests)) > 1:  # A panel cannot be parted into panels of its own.
                study = study.with_options({"panels": False})
            found.append((study, panel["figure"], tests.name if tests else None))
        are_several = len({name for _, _, name in found}) > 1
        return [(study, figure, name if are_several else None) for study, figure, name in found]

    def plain_composed(self) -> Spec:
        specs = [study.plain_spec(figure, study.tests, title=heading) for study, figure, heading in self.panels()]
        title = self.options.get("title")
        return composed(specs, self.columns, title and as_text(title))

    def composed_spec(self) -> Spec:
        return styled(self.plain_composed(), self.style)

    def draw(self, name: str | None = None) -> "Figure":
        """The study's figure, which may be composed; or the one named, for its first set."""
        if self.compose and name is None:
            return composed_figure(self.composed_spec(), self.export.page())
        tests = self.tests
        return to_figure(self.spec(choose(name or self.figure_name(tests), FIGURES, "figure"), tests))

    def with_options(self, changes: Mapping[str, Any]) -> "Study":
        """None takes an option away."""
        return self.replace(options=self.options | dict(changes))
