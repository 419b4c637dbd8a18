"""What a figure is of: a model, perhaps with its tests and its fit."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.figures import theme
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.options import option_term
from viz.fitting.comparison import Comparison
from viz.fitting.retention import RetentionFit
from viz.fitting.strength import Fit, fit
from viz.fitting.warnings.strength_fit import extrapolation
from viz.fitting.warnings.surface import fault_in_words
from viz.geometry import STRESS, stress_points
from viz.messages import Message
from viz.rounding import round_up, round_values_from_zero
from viz.soil.arrays import MAX_SUCTION, Array, floats
from viz.soil.own_models import OwnModel
from viz.soil.retention import RetentionCurve
from viz.soil.soundness import Fault, Reach, undefined_at
from viz.soil.strength import REFERENCE_STRESS, StrengthModel
from viz.soil.strength_kinds import StrengthKind, strength_kind
from viz.soil.tests import Tests
from viz.style.apply import hidden_tests

One = Fit | StrengthModel | Tests
Drawable = One | Comparison | Sequence[Any] | Mapping[str, Any]
# A longer list of values belongs in a table.
_LONGEST_SERIES = 3
# With no tests, the suction axis ends past a feature of the model that is this near, or else at the usual place (kPa).
_FARTHEST_FEATURE, _USUAL_SUCTION = 1e4, 200
# A stress is an extrapolation from this many times the highest that was tested.
_PAST_STRESSES = 1.5
NOT_FITTED = "Not fitted to these tests"
INFERRED = "Suctions inferred, not measured"
OWN_SATURATION = "Each test at its own <i>S</i>"


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


@dataclass(frozen=True)
class Subject:
    model: StrengthModel
    tests: Tests | None = None
    fit: Fit | None = None
    label: str = ""
    retention: RetentionFit | RetentionCurve | None = None
    is_mean: bool = False  # It is drawn in place of its characteristic envelope.

    @cached_property
    def tested(self) -> tuple[float, float] | None:
        """The lowest and highest suction that the fitted tests cover."""
        if self.tests is None or not self.tests.used.any():
            return None
        suction = self.tests.suction[self.tests.used]
        return float(suction.min()), float(suction.max())

    def tested_stresses(self, space: str, *, all_tests: bool = False) -> tuple[float, float]:
        """The lowest and highest normal stress, or p, at which the fitted tests, or all of them, failed."""
        tests = self.tests
        assert tests is not None
        if space == "mohr":
            stress = tests.failure_plane_stresses(tests.angles_on(self.model))[0]
        else:
            stress = stress_points(tests, space)[:, STRESS]
        stress = stress if all_tests else stress[tests.used]
        return float(stress.min()), float(stress.max())

    def with_tests(self, tests: Tests) -> "Subject":
        return dataclasses.replace(self, tests=tests)

    def with_values(self, values: Mapping[str, float]) -> "Subject":
        """With some of the model's parameters changed, and all of them held."""
        model = self.model.with_values(values)
        typed = self.fit and self.fit.refitted(self.fit.tests, type(model), model.typed)
        return dataclasses.replace(self, model=model, fit=typed)

    def _without_name(self, key: Sequence[str]) -> list[str]:
        return [line for line in key if line != self.model.heading or self.model.title not in self.label]

    def in_one_line(self, key: Sequence[str], *, named: bool = True) -> str:
        """Its name and parameters, for a legend. A line for each level would run together there."""
        if self.model.against:
            key = [line for line in key if line == self.model.heading or line in self.provenance + self.pool_size]
        return f"{self.label}: {', '.join(self._without_name(key))}".removesuffix(": ") if named else ", ".join(key)

    def under_its_name(self, key: Sequence[str]) -> list[str]:
        """A panel has more width than height to spare, so a long key goes two to a line."""
        lines = self._without_name(key)
        step = 1 if len(lines) <= 3 or self.model.against else 2
        return [self.label, *(", ".join(lines[start : start + step]) for start in range(0, len(lines), step))]

    def extrapolation(self, suction: float) -> str | None:
        note = extrapolation(self.tests, suction) if self.tests and self.tested else None
        if note and self.model.knows_suction and not self.model.shear_strength(0, suction) >= 0:
            return Message(note, " The cohesion there is negative, which no soil's is.", kind="warning")
        return note

    def stress_extrapolation(self, net_stress: float) -> Message | None:
        """For a normal stress that lies well past those on the tests' failure planes."""
        if not self.tests or net_stress <= _PAST_STRESSES * (highest := self.tested_stresses("mohr")[1]):
            return None
        return Message(
            f"A net stress of {net_stress:.0f} kPa is an extrapolation: the tests reach only {highest:.0f} kPa.",
            kind="warning",
        )

    @property
    def is_saturated(self) -> bool:
        return not self.model.knows_suction

    @property
    def strength_kind(self) -> StrengthKind:
        return strength_kind(self.is_undrained, self.model.against or (self.tests.against if self.tests else ""))

    @property
    def start(self) -> float:
        """Where its third axis starts: at zero suction, or at the first level of wetness."""
        if self.strength_kind.third_axis.starts_at_zero:
            return 0.0
        return float(self.tests.suction.min() if self.tests else self.model.kinks[0])

    def is_known_at(self, levels: ArrayLike) -> Array:
        """A model of suction runs on past its tests. One of wetness says nothing outside its levels."""
        low, high = (self.model.kinks[0], self.model.kinks[-1]) if self.model.against else (-np.inf, np.inf)
        return (floats(levels) >= low - 1e-9) & (floats(levels) <= high + 1e-9)

    def require_known_at(self, level: float, option: str) -> None:
        if not self.is_known_at(level):
            axis, (first, *_, last) = self.strength_kind.third_axis, self.model.kinks
            raise InputError(
                option_term(option),
                f" must be from {axis.show(first)} to {axis.show(last)}: nothing is known at another {axis.name}.",
            )

    def require_suction(self, what: str) -> None:
        if not self.strength_kind.is_against_suction:
            raise InputError(f"These tests are in total stress and measured no suction, so there is no {what}.")

    @property
    def is_undrained(self) -> bool:
        return self.tests.undrained if self.tests else self.is_saturated and self.model.phi == 0

    def gap_within(self, suction: float) -> Fault | None:
        """Where a user's own equation has no value, up to a suction."""
        if not isinstance(self.model, OwnModel):
            return None
        fault = undefined_at(self.model, Reach(Reach.of(self.tests).stress, suction))
        return fault if fault and np.isnan(fault.strength) else None

    def require_values(self, suction: float) -> None:
        if gap := self.gap_within(suction):
            raise InputError("This cannot be drawn. ", fault_in_words(gap, Reach(suction=suction)))

    def usual_suction(self) -> float:
        """How far to draw when nobody says: a little past the tests, or far enough to show the model's shape."""
        if not self.strength_kind.is_against_suction:  # Nothing carries the surface past its last level.
            return float(self.tests.suction.max() if self.tests else self.model.kinks[-1])
        if self.tests is not None and self.tests.has_suction:
            highest = float(self.tests.suction.max())
            return highest if self.gap_within(round_up(1.08 * highest)) else round_up(1.08 * highest)
        model = self.model
        features = [
            2.5 * (model.peak_suction() or 0),
            4 * (model.optional("air_entry") or 0),
            1.5 * max(model.kinks, default=0),
            4 * (model.air_entry_value or 0),
        ]
        reach = next((value for value in features if 0 < value < _FARTHEST_FEATURE), _USUAL_SUCTION)
        return min(round_up(reach), MAX_SUCTION)

    @property
    def provenance(self) -> list[str]:
        """Lines for the key, where a reader would otherwise take the values for a fit to measurements."""
        is_typed = self.fit is not None and self.fit.is_typed
        return [NOT_FITTED, *self.inference] if is_typed and not self.is_design else self.inference

    @property
    def label_with_provenance(self) -> str:
        """For a legend that gives no parameters."""
        return f"{self.label} (not fitted)" if NOT_FITTED in self.provenance else self.label

    @property
    def is_design(self) -> bool:
        return bool(self.fit and self.fit.mean)

    @property
    def inference(self) -> list[str]:
        lines = [INFERRED] if self.tests and self.tests.is_suction_inferred else []
        return [*lines, OWN_SATURATION] if self.tests and self.model.takes_measured_saturation else lines

    @property
    def pool_size(self) -> list[str]:
        """What a pool's line rests on."""
        tests = self.tests
        if tests is None or not tests.samples or self.is_design:
            return []
        used, samples = int(tests.used.sum()), tests.sample_count
        kind = "test" if tests.state == "peak" else f"{tests.state} test"
        size = f"{_counted(used, kind)} on {_counted(samples, 'sample')}"
        if used < len(tests):
            size += f", {len(tests) - used} left out"
        return [size]

    def key(self, canvas: BaseCanvas) -> list[str]:
        """The model's parameters, a line each, and a pool's size."""
        return self.parameter_lines(canvas) + self.pool_size

    def parameter_lines(self, canvas: BaseCanvas) -> list[str]:
        model = self.model
        if self.is_undrained:
            lines = [
                f"{theme.UNDRAINED_STRENGTH} = {canvas.stress(model.cohesion)}",
                f"{theme.UNDRAINED_PHI} = {model.phi:.3g}°",
            ]
            if self.tests is not None and not self.tests.confining.any():
                lines.insert(0, f"<i>q</i><sub>u</sub> = {canvas.stress(2 * model.cohesion)}")
            return lines
        lines = [] if model.title == "Linear" else [model.heading]
        phi = self.strength_kind.symbols["phi"]
        if model.against and len(model.kinks) <= len(theme.LEVELS):  # These values are the whole result.
            lines += [
                f"{canvas.level(level)}: <i>c</i> = {canvas.stress(model.total_cohesion(level))}, "
                f"{phi} = {model.phi_at(level):.1f}°"
                for level in model.kinks
            ]
            return lines + self.provenance
        if model.is_table("phi"):
            angles = model.phi_at([0, *model.kinks])
            return [*lines, f"{phi} = {angles.min():.1f}° to {angles.max():.1f}°", *self.provenance]
        for name, spec in model.declared().items():
            value = getattr(model, name)
            if value is None:
                continue
            values = value if isinstance(value, tuple) else (value,)
            if self.fit and name in self.fit.solution.undetermined:
                lines.append(f"{spec.symbol} not determined")
            elif 0 < len(values) <= _LONGEST_SERIES:
                first, *rest = (canvas.parameter(spec, each) for each in values)
                lines.append(", ".join([first, *(text.rpartition(" = ")[2] for text in rest)]))
                if self.fit and not self.fit.is_typed and self.fit.hold.get(name) is not None:
                    lines[-1] += " (held)"
            if name == "phi" and model.envelope == "power":
                lines[-1] += f" (secant at {canvas.stress(REFERENCE_STRESS)})"
        return lines + self.provenance

    def test_colours(self, colours: theme.SuctionColours) -> list[str]:
        assert self.tests is not None
        return [
            colours(s) if used else theme.LEFT_OUT for s, used in zip(self.tests.suction, self.tests.used, strict=True)
        ]


def describe_tests(tests: Tests, canvas: BaseCanvas) -> list[str]:
    """Hover text for each test."""
    kind = tests.strength_kind
    net, axis = kind.stress_mark(tests.has_suction), kind.third_axis
    if tests.is_triaxial:
        rows = {theme.SIGMA3 + net: tests.sigma3, theme.SIGMA1 + net: tests.sigma1}
    else:
        rows = {f"<i>σ</i>{net}": tests.net_stress, "<i>τ</i>": tests.shear_stress}
    level = f"Inferred {axis.symbol}" if tests.is_suction_inferred else axis.symbol
    factor, unit = (canvas.per_kpa, f" {canvas.unit}") if axis.unit == "kPa" else (1, axis.unit)
    return [
        f"<b>{theme.as_text(name)}</b>{'' if tests.used[i] else ' (left out)'}"
        + "".join(f"<br>{symbol} = {values[i] * canvas.per_kpa:.4g} {canvas.unit}" for symbol, values in rows.items())
        + f"<br>{level} = {tests.suction[i] * factor:.4g}{unit}" * tests.has_suction
        for i, name in enumerate(tests.names)
    ]


def _one(item: Any, tests: Tests | None) -> Subject:
    if isinstance(item, Subject):
        return item
    if isinstance(item, tuple) and len(item) == 2:
        is_curve = isinstance(item[1], RetentionFit | RetentionCurve)
        return dataclasses.replace(_one(item[0], tests), retention=item[1]) if is_curve else _one(*item)
    item = fit(item) if isinstance(item, Tests) else item
    if isinstance(item, Fit):
        return Subject(item.model, tests or item.tests, item if tests in (None, item.tests) else None)
    if isinstance(item, StrengthModel) and (tests is None or isinstance(tests, Tests)):
        if tests is not None and tests.against != item.against:
            raise InputError("The model and the tests differ in their third axis, and cannot be drawn together.")
        return Subject(item, tests)
    raise InputError(f"A figure takes a fit, a model or tests, or a list or dict of them, not a {type(item).__name__}.")


def _sharing_tests(found: Sequence[Subject]) -> list[Subject]:
    """Equal sets of tests as one object, so that models fitted to copies are seen to be of one soil."""
    seen: dict[tuple[str, bytes], Tests] = {}

    def shared(tests: Tests) -> Tests:
        results = np.array([tests.suction, tests.confining, tests.measured, tests.used])
        return seen.setdefault((tests.name, results.tobytes()), tests)

    return [dataclasses.replace(each, tests=shared(each.tests)) if each.tests else each for each in found]


def _is_pair(items: Sequence[Any]) -> bool:
    """Whether it is a model with its tests or its retention curve, which is one subject."""
    if not isinstance(items, tuple) or len(items) != 2:
        return False
    first, second = items
    return isinstance(first, StrengthModel) and not isinstance(second, StrengthModel | Fit)


def distinct_tests(found: Sequence[Subject]) -> list[Tests]:
    """Each soil's tests once, however many models share them."""
    return list({id(subject.tests): subject.tests for subject in found if subject.tests}.values())


def subjects(drawable: Drawable, tests: Tests | None = None) -> list[Subject]:
    """One subject or several, labelled by a dict's keys, or else by whichever of soil and model differs."""
    drawable = drawable.fits if isinstance(drawable, Comparison) else drawable
    items: Any = list(drawable.values()) if isinstance(drawable, Mapping) else drawable
    if not isinstance(items, list | tuple) or _is_pair(items):
        items = [items]
    found = [_one(item, tests) for item in items]
    if not found:
        raise InputError("There is nothing to draw. Give a fit, a model or tests.")
    for subject in found:
        subject.require_values(Reach.of(subject.tests).suction if subject.tests else 1.0)
    found = _sharing_tests(found)
    if isinstance(drawable, Mapping):
        labels = [str(label) for label in drawable]
    else:
        soils = [subject.tests.name if subject.tests else "" for subject in found]
        models = [subject.model.title for subject in found]
        parts = [names for names in (soils, models) if len(set(names)) > 1] or [models]
        labels = [", ".join(filter(None, words)) for words in zip(*parts, strict=True)]
        labels = [f"{label} {i + 1}" if labels.count(label) > 1 else label for i, label in enumerate(labels)]
    return [dataclasses.replace(s, label=theme.as_text(label)) for s, label in zip(found, labels, strict=True)]


def beside_their_means(found: list[Subject]) -> list[Subject]:
    """A characteristic or typed design envelope alone is drawn with the mean that it is set against."""
    design = found[0].fit
    if len(found) > 1 or design is None or design.mean is None:
        return found
    mean = dataclasses.replace(found[0], model=design.mean.model, fit=design.mean, label="Mean")
    return [mean, dataclasses.replace(found[0], label="Design line" if design.is_typed else "Characteristic")]


def are_mean_and_design(found: Sequence[Subject]) -> bool:
    """As `beside_their_means` gives them. An overlay of soils may end with a design line too, and is not this."""
    design = found[-1].fit
    return len(found) == 2 and design is not None and design.mean is not None and design.mean is found[0].fit


def as_fitted(subject: Subject) -> Subject:
    """A characteristic envelope is not meant to fit its tests, so a check of the fit is of its mean."""
    mean = subject.fit.derived_from if subject.fit else None
    if mean is None:
        return subject
    label = "Mean" if subject.label == subject.model.title else f"{subject.label}, mean"
    return dataclasses.replace(subject, model=mean.model, fit=mean, label=label, is_mean=True)


def on_other_branch(subject: Subject) -> Subject | None:
    """The same model on its retention curve's other branch, if it stands on a curve that has one."""
    retention, model = retention_of(subject), subject.model
    if not isinstance(retention, RetentionFit) or not (other := retention.other_branch):
        return None
    if any(model.optional(name) != value for name, value in model.supplied(retention.curve).items()):
        return None
    changes = model.supplied(other.curve)
    return (
        Subject(
            dataclasses.replace(model, **changes),
            label=f"{str(other.data.branch).capitalize()} branch",
            retention=other,
        )
        if changes
        else None
    )


def single(drawable: Drawable, tests: Tests | None, figure: str) -> Subject:
    found = subjects(drawable, tests)
    if len(found) > 1:
        raise InputError(f"The {figure} figure shows one soil and one model. Draw each in its own figure.")
    return found[0]


def stresses(values: Any, what: str, *, positive: bool = False) -> Array:
    """A user's stresses, checked. `what` is the name of their option."""
    try:
        array = np.atleast_1d(floats(values))
    except (TypeError, ValueError):
        array = np.array([np.nan])
    if not array.size or not ((array > 0 if positive else array >= 0) & (array <= 1e8)).all():
        raise InputError(
            option_term(what), f" must be {'over zero' if positive else 'zero or more'}, in kPa, not {values!r}."
        )
    return array


def one_stress(value: Any, what: str, *, positive: bool = False) -> float:
    first, *others = stresses(value, what, positive=positive)
    if others:
        raise InputError(option_term(what), f" takes one number, not {value!r}.")
    return float(first)


def suction_reach(found: Sequence[Subject], asked: float | None, canvas: BaseCanvas) -> float:
    """The far end of the suction axis. Asking for more than was tested, or for less, earns a note."""
    is_usual = asked is None
    reach = max(each.usual_suction() for each in found) if is_usual else one_stress(asked, "max_suction", positive=True)
    for subject in found:
        subject.require_values(reach)
    if is_usual:
        return reach
    max(found, key=Subject.usual_suction).require_known_at(reach, "max_suction")
    if reach <= (start := min(subject.start for subject in found)):
        raise InputError(option_term("max_suction"), f" must be over {canvas.level(start)}, where the axis starts.")
    for subject in found:
        canvas.note(subject.extrapolation(reach))
    if beyond := sum(int((tests.suction > reach).sum()) for tests in distinct_tests(found)):
        canvas.note(hidden_tests(found[0].strength_kind.third_axis.name, beyond))
    return reach


def failure_tests(subject: Subject, sigma3: Any, suctions: Any, reach: float) -> Tests:
    """The subject's tests, or with none, the states in which the model fails at chosen stresses and suctions."""
    if subject.tests is not None:
        return subject.tests
    usual = [0] if subject.is_saturated else np.linspace(subject.start, reach, 3)
    chosen = (
        stresses(usual if suctions is None else suctions, "suctions"),
        stresses((50, 150) if sigma3 is None else sigma3, "sigma3"),
    )
    suction, minor = (grid.ravel() for grid in np.meshgrid(*chosen, indexing="ij"))
    major = subject.model.sigma1_at_failure(minor, suction)
    strong = major > minor + 1e-9
    if not strong.any():
        raise InputError("The model has no strength at these stresses. Raise c′, φ′ or the confining stress.")
    names = ["Failure circle"] * int(strong.sum())
    return Tests(
        against=subject.model.against,
        suction=suction[strong],
        sigma3=minor[strong],
        sigma1=major[strong],
        names=names,
        undrained=subject.is_undrained,
        is_measured=False,
    )


def line_suctions(colours: theme.SuctionColours, subject: Subject) -> Array:
    """Where to draw envelopes: at each level, or at a few round suctions when there are many."""
    suctions = colours.levels
    if colours.is_scale:
        suctions = colours.decades() if colours.axis.log else round_values_from_zero(colours.high, 4)
        suctions = np.union1d(subject.start, suctions)
    return suctions[subject.is_known_at(suctions)]


def retention_of(subject: Subject) -> RetentionFit | RetentionCurve | None:
    return subject.retention or (subject.fit and subject.fit.retention) or subject.model.curve
