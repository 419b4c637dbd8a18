"""The data and every choice made about it, and the fits and figures that follow from them."""

import contextlib
import dataclasses
import functools
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from viz.errors import InputError, choose
from viz.export.composed import composed_figure
from viz.export.save import Export
from viz.figures.canvas import Spec
from viz.figures.options import parse_option
from viz.figures.registry import FIGURES, to_figure
from viz.figures.subject import Subject
from viz.figures.theme import as_text
from viz.files import write_file
from viz.fitting.comparison import Comparison, compare
from viz.fitting.inference import lacks_suction, with_inferred_suction
from viz.fitting.regression import REGRESSIONS
from viz.fitting.retention import RetentionFit, as_curve, fit_retention
from viz.fitting.strength import UNDRAINED_STRENGTH, Fit, fit
from viz.lab.editing import Column, survey
from viz.lab.gathering import retention_from, sets_from
from viz.lab.grid.sources import Source, read_bytes
from viz.lab.options import Reading
from viz.lab.read import only_retention
from viz.lab.sets import Sets
from viz.soil.models import MODELS, make_model, model_class
from viz.soil.retention import CURVES, RetentionCurve
from viz.soil.tests import Tests
from viz.study import storage
from viz.style import Style, style_of, styled
from viz.typeset.composition import composed

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class _Key:
    """Lets plain data be a cache's key."""

    def __init__(self, value: Any) -> None:
        self.value, self._text = value, repr(value)

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and self._text == other._text


# The page sends the same file with every change, so what depends on the file alone is remembered by its content.
@functools.lru_cache(maxsize=32)
def _sets(sources: tuple[Source, ...], reading: _Key) -> Sets:
    return sets_from(sources, reading.value)


@functools.lru_cache(maxsize=32)
def _retention(sources: tuple[Source, ...], choices: _Key) -> RetentionFit:
    reading, curve, held = choices.value
    return fit_retention(only_retention(retention_from(sources, reading)), curve, hold=held)


@functools.lru_cache(maxsize=32)
def _survey(source: Source, reading: _Key, roles: tuple[str, ...]) -> list[Column]:
    return survey(source, reading.value, roles)


def columns_in(source: Source, reading: Reading, roles: tuple[str, ...]) -> list[Column]:
    return _survey(source, _Key(reading), roles)


def _panel(given: str | Mapping[str, Any]) -> dict[str, Any]:
    panel = {"figure": given} if isinstance(given, str) else dict(given)
    for key in panel:
        choose(key, ("figure", "set"), "panel setting")
    return {"figure": choose(panel.get("figure", ""), FIGURES, "figure"), "set": panel.get("set") and str(panel["set"])}


@dataclass(frozen=True)
class Study:
    """`held` parameters stay fixed while the rest are fitted. `by_hand`, if given, is the whole model, unfitted.

    `left_out` lists the tests of each set, by name, that the fit passes over, counted from 0. `other_models` and
    `all_sets` overlay more in the figures that can hold several. `compose` lists the panels of a composed figure, each
    as its "figure" and perhaps its "set". docs/studies.md describes each field.
    """

    data: tuple[Source, ...] = ()
    reading: Reading = field(default_factory=Reading)
    set: str | None = None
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

    def __post_init__(self) -> None:
        for model in (self.model, *self.other_models):
            choose(model, MODELS, "model")
        choose(self.regression, REGRESSIONS, "regression")
        choose(self.figure or "surface", FIGURES, "figure")
        choose(self.curve or "best", [*CURVES, "best"], "retention curve")
        options = {name: parse_option(name, value) for name, value in self.options.items() if value is not None}
        object.__setattr__(self, "options", options)
        object.__setattr__(self, "style", style_of(self.style))
        object.__setattr__(self, "compose", tuple(map(_panel, self.compose)))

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
        return cls.from_json(read_bytes(Path(path)), Path(path).name)

    def save(self, path: str | os.PathLike[str]) -> Path:
        return write_file(path, self.to_json())

    @functools.cached_property
    def sets(self) -> Sets:
        """Every set in the data, with the left-out tests marked, and any suctions that the retention curve gives."""
        found = _sets(tuple(self.data), _Key(self.reading)).everything if self.data else []
        return Sets(self._prepared(item) if isinstance(item, Tests) else item for item in found)

    def _prepared(self, tests: Tests) -> Tests:
        tests = tests.without(*self.left_out[tests.name]) if tests.name in self.left_out else tests
        # The fit raises the same error. Until then the set stays usable, so that the test at fault can be left out.
        with contextlib.suppress(InputError):
            return with_inferred_suction(tests, self.retention) if lacks_suction(tests) else tests
        return tests

    @property
    def chosen_sets(self) -> Sets:
        return self.sets.matching(self.set) if self.data else self.sets

    @property
    def tests(self) -> Tests | None:
        """The first of the chosen sets."""
        if self.data and not self.chosen_sets:
            raise InputError(self.chosen_sets.bad[0].error)
        return self.chosen_sets[0] if self.data else None

    @property
    def curve_name(self) -> str:
        """Unless one is named: the curve that the model was derived for, else the one that fits best."""
        typed = [name for name, kind in CURVES.items() if all(map(kind.accepts, self.retention_held))]
        usual = "best" if self.retention_data else next(iter(typed or CURVES))
        preferred = model_class(self.model).preferred_curve
        return self.curve or (preferred if preferred in typed else None) or usual

    @functools.cached_property
    def retention(self) -> RetentionFit | RetentionCurve | None:
        if self.retention_data:
            choices = _Key((self.retention_reading, self.curve_name, self.retention_held))
            return _retention(tuple(self.retention_data), choices)
        if self.retention_held:
            return CURVES[choose(self.curve_name, CURVES, "retention curve")].from_values(self.retention_held)
        return None

    @property
    def held_in_any_model(self) -> dict[str, Any]:
        """The held parameters that outlast a change of model."""
        return {name: value for name, value in self.held.items() if name in ("cohesion", "phi", UNDRAINED_STRENGTH)}

    def held_for(self, tests: Tests | None) -> dict[str, Any]:
        """The held values that are meant for a set. Beside drained sets, cohesion and phi are c′ and φ′, never c_u."""
        held = {name: value for name, value in self.held.items() if name != UNDRAINED_STRENGTH}
        if tests is None or not tests.undrained:
            return held
        if not all(each.undrained for each in self.sets):
            held = {}
        if UNDRAINED_STRENGTH in self.held:
            held["cohesion"] = self.held[UNDRAINED_STRENGTH]
        return held

    def hold_for(self, model: str, tests: Tests | None = None) -> dict[str, Any]:
        if model == self.model:
            return self.held_for(tests) if self.by_hand is None else self.by_hand
        return {name: value for name, value in self.held_for(tests).items() if model_class(model).accepts(name)}

    def fit(self, tests: Tests | None = None, model: str | None = None) -> Fit:
        """The fit of a set, by default the first. Values set by hand are all held, which gives their residuals."""
        tests, model = tests or self.tests, model or self.model
        if tests is None:
            raise InputError("There are no tests to fit. Give a file of results.")
        hold = self.hold_for(model, tests)
        return fit(tests, model, hold=hold, regression=self.regression, retention=self.retention)

    def compare(self, tests: Tests) -> Comparison:
        return compare(tests, hold=self.held_for(tests), regression=self.regression, retention=self.retention)

    def subject(self, tests: Tests | None, model: str | None = None) -> Subject:
        model = model or self.model
        if tests is None:
            return Subject(make_model(model, self.hold_for(model), as_curve(self.retention)), retention=self.retention)
        found = self.fit(tests, model)
        return Subject(found.model, found.tests, found)

    def figure_name(self, tests: Tests | None) -> str:
        """The chosen figure; or the surface, unless nothing is known about suction."""
        is_plain = self.model == "linear" and "phi_b" not in self.hold_for("linear", tests)
        is_saturated = tests and not tests.has_suction and is_plain
        return self.figure or ("circles" if is_saturated else "surface")

    def options_for(self, name: str) -> dict[str, Any]:
        return {key: value for key, value in self.options.items() if key in FIGURES[name].options}

    def overlaid(self, name: str, tests: Tests | None) -> list[tuple[Tests | None, str]]:
        """Each set and model in a figure."""
        if not FIGURES[name].overlays:
            return [(tests, self.model)]
        sets = list(self.sets) if self.all_sets and self.data else [tests]
        return [(each, model) for each in sets for model in dict.fromkeys((self.model, *self.other_models))]

    def spec(self, name: str, tests: Tests | None, subject: Subject | None = None, **options: Any) -> Spec:
        """A figure's plain dict. `subject` saves fitting again, or stands in where no fit can be made."""
        return styled(self.plain_spec(name, tests, subject, **options), self.style)

    def plain_spec(self, name: str, tests: Tests | None, subject: Subject | None = None, **options: Any) -> Spec:
        """The same, before the study's style is laid over it."""
        drawn: Any
        if name == "swcc" and self.retention:
            drawn = self.retention
        elif tests and not FIGURES[name].needs_fit:
            drawn = tests
        else:
            pairs = self.overlaid(name, tests)
            drawn = [subject if subject and pair == (tests, self.model) else self.subject(*pair) for pair in pairs]
        spec = FIGURES[name].build(drawn, **self.options_for(name) | options)
        if self.camera and "scene" in spec["layout"]:
            spec["layout"]["scene"]["camera"] = spec["layout"]["scene"]["camera"] | self.camera
        return spec

    def panels(self) -> list[tuple["Study", str, str | None]]:
        """For each panel: the study of its set, its figure, and its heading, where the panels' sets differ."""
        own, found = self.tests, []
        for panel in self.compose:
            tests = self.sets.only(panel["set"]) if panel["set"] and self.data else own
            # Values set by hand belong to the study's own set.
            study = self if tests is own or tests is None else self.replace(set=tests.name, by_hand=None)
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
