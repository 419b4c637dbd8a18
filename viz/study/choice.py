"""One set's whole choice: its model, values and retention curve, and those that wait for another model."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from viz.errors import InputError, choose
from viz.fitting.measured_saturation import CURVE, SATURATIONS, takes_saturation
from viz.fitting.regression import REGRESSIONS
from viz.fitting.retention import RetentionFit
from viz.lab.grid.sources import Source
from viz.lab.options import Reading
from viz.lab.sets import BadSet
from viz.messages import Blank, Remedy
from viz.soil.models import MODELS, Linear, chosen_kind
from viz.soil.own_models import EQUATION
from viz.soil.per_level import PerLevel
from viz.soil.power import ENVELOPES, POWER_SUFFIX
from viz.soil.retention import CURVES, RetentionCurve
from viz.soil.strength import StrengthModel
from viz.soil.strength_kinds import UNDRAINED
from viz.soil.tests import Tests
from viz.study.remembered import retention_in
from viz.user_code import LOAD

# In place of a model's name: every model is ranked, and the first is used.
BEST = "all"
# The options of `viz.fit` that say how far a characteristic envelope must hold.
RANGE_ENDS = ("max_stress", "max_suction")
UNDRAINED_NAMES = tuple(UNDRAINED.names.values())


class UnknownModelError(InputError):
    """A study names a model that this Python has not defined. The file itself is sound."""

    def __init__(self, name: str) -> None:
        super().__init__(
            f"There is no model {name!r}. Choose from: {', '.join(MODELS)}. If it is one of your own, define its class "
            "before opening the study, or load the file that does",
            LOAD,
            ".",
        )


@dataclass(frozen=True)
class Asleep:
    """What the user gave for a set, and its present model or curve cannot use.

    `values` are held or typed parameters, by name. `by_hand` and `curves` hold a whole model's or retention curve's
    values, by that model or curve. `model` is "all" while the best model is set by hand.
    """

    values: dict[str, Any] = field(default_factory=dict)
    by_hand: dict[str, dict[str, Any]] = field(default_factory=dict)
    curves: dict[str, dict[str, float]] = field(default_factory=dict)
    equation: str | None = None
    envelope: str | None = None
    model: str | None = None
    saturation: str | None = None


@dataclass(frozen=True)
class Choice:
    """All that turns one set's tests into its result. `Study` documents the fields.

    An undrained set's held values are named c_u and phi_u, so that they never pass for c′ and φ′.
    """

    model: str = Linear.name
    envelope: str = "straight"
    equation: str | None = None
    held: dict[str, Any] = field(default_factory=dict)
    by_hand: dict[str, Any] | None = None
    regression: str = "pq"
    characteristic: bool = False
    characteristic_range: dict[str, float] = field(default_factory=dict)
    other_models: tuple[str, ...] = ()
    retention_data: tuple[Source, ...] = ()
    retention_reading: Reading = field(default_factory=Reading)
    curve: str | None = None
    retention_held: dict[str, float] = field(default_factory=dict)
    asleep: Asleep = field(default_factory=Asleep)
    saturation: str = CURVE

    def replace(self, **changes: Any) -> "Choice":
        return dataclasses.replace(self, **changes)

    def with_asleep(self, **changes: Any) -> "Choice":
        return self.replace(asleep=dataclasses.replace(self.asleep, **changes))

    def check(self) -> None:
        for model in (self.model, *self.other_models):
            self.kind(model)
        choose(self.envelope, ENVELOPES, "envelope")
        choose(self.regression, REGRESSIONS, "regression")
        for source in (self.saturation, self.asleep.saturation or CURVE):
            choose(source, SATURATIONS, "source of saturation")
        choose(self.curve or "best", [*CURVES, "best"], "retention curve")
        for name in self.characteristic_range:
            choose(name, RANGE_ENDS, "end of a range")

    @property
    def is_best(self) -> bool:
        return self.model == BEST

    @property
    def key(self) -> str:
        """The model's name with its envelope, as a comparison gives it."""
        return self.model + POWER_SUFFIX * (self.envelope == "power")

    @property
    def typed_equation(self) -> str | None:
        return self.equation or self.asleep.equation

    def kind(self, model: str | None = None) -> type[StrengthModel]:
        """The class of its model, or of another model whose name says its own envelope.

        Until the tests are ranked, the linear model stands in for the best.
        """
        model = model or self.model
        if model == BEST:
            return Linear
        if model == EQUATION and not self.typed_equation:
            raise InputError("The equation model needs its text", Remedy(equation=Blank("TEXT")), ".")
        if model != EQUATION and model.removesuffix(POWER_SUFFIX) not in MODELS:
            raise UnknownModelError(model)
        envelope = self.envelope if model == self.model else "straight"
        return chosen_kind(model, envelope, self.typed_equation if model == EQUATION else None)

    @property
    def curve_name(self) -> str:
        """The curve that is named; or else the one that the model was derived for; or else the one that fits best."""
        typed = [name for name, kind in CURVES.items() if all(map(kind.accepts, self.retention_held))]
        usual = "best" if self.retention_data else next(iter(typed or CURVES))
        preferred = self.kind().preferred_curve
        return self.curve or (preferred if preferred in typed else None) or usual

    @property
    def retention(self) -> RetentionFit | RetentionCurve | None:
        if self.retention_data:
            return retention_in(self.retention_data, self.retention_reading, self.curve_name, self.retention_held)
        if self.retention_held:
            return CURVES[choose(self.curve_name, CURVES, "retention curve")].from_values(self.retention_held)
        return None

    def taken_by(self, soil: Tests | BadSet | None) -> "Choice":
        """Tests that are set against their wetness have one model. What it cannot use waits in the set's own choice."""
        if not (isinstance(soil, Tests) and soil.against):
            return self
        held = {name: value for name, value in self.held.items() if PerLevel.accepts(name)}
        return Choice(PerLevel.name, held=held, by_hand=self.by_hand, regression=self.regression, asleep=self.asleep)

    def held_for(self, tests: Tests | None) -> dict[str, Any]:
        """The held values, under the names that a model has for them."""
        held = {name: value for name, value in self.held.items() if name not in UNDRAINED_NAMES}
        if tests is not None and tests.undrained:
            held |= {name: self.held[own] for name, own in UNDRAINED.names.items() if own in self.held}
        return held

    def hold(self, tests: Tests | None) -> dict[str, Any]:
        """The values that its own model is given. A value that only an overlaid model has is meant for that model."""
        if self.by_hand is not None:
            return self.by_hand
        kind, others = self.kind(), [self.kind(model) for model in self.other_models]
        return {
            name: value
            for name, value in self.held_for(tests).items()
            if kind.accepts(name) or not any(other.accepts(name) for other in others)
        }

    def saturation_for(self, tests: Tests) -> str:
        """Its own model's source of S. A measured S that only an overlaid model can use is meant for that model."""
        is_for_others = any(self.kind(model).accepts("retention") for model in self.other_models)
        return CURVE if is_for_others and not takes_saturation(self.kind(), self.hold(tests)) else self.saturation

    def of_model(self, key: str) -> "Choice":
        """The plain fit of a ranked or overlaid model, with the same curve and the held values that the model has."""
        model = key.removesuffix(POWER_SUFFIX)
        choice = self.replace(
            model=model,
            envelope="straight" if model == key else "power",
            equation=self.typed_equation if model == EQUATION else None,
            curve=self.curve_name if self.retention else None,
            by_hand=None,
            characteristic=False,
            other_models=(),
        )
        kind = choice.kind()
        held = {name: value for name, value in self.held.items() if kind.accepts(name) or name in UNDRAINED_NAMES}
        return choice.replace(held=held, saturation=self.saturation if takes_saturation(kind, held) else CURVE)


_CURVE = ("retention_data", "retention_reading", "curve", "retention_held")
_MODEL = ("model", "envelope", "equation", "other_models", "saturation")


def shared_choice(choices: Sequence[Choice]) -> Choice:
    """What a set that is made of others starts with: their choice, or else the parts of it that they agree in."""
    if not choices:
        return Choice()
    first, *others = (choice.replace(asleep=Asleep()) for choice in choices)
    if all(other == first for other in others):
        return choices[0]

    def agreed(*names: str) -> dict[str, Any]:
        """All of these fields, or none."""
        are_equal = all(getattr(other, name) == getattr(first, name) for other in others for name in names)
        return {name: getattr(first, name) for name in names} if are_equal else {}

    parts = agreed("regression") | agreed("characteristic", "characteristic_range") | agreed(*_CURVE)
    model = agreed(*_MODEL) if agreed(*_CURVE) or not first.kind().accepts("retention") else {}
    shared = Choice(**parts, **model)
    if model and agreed("held"):
        return shared.replace(held=first.held, **agreed("by_hand"))
    names = {*shared.kind().field_names(), *UNDRAINED_NAMES}
    held = {
        name: value
        for name, value in first.held.items()
        if name in names and isinstance(value, int | float) and all(other.held.get(name) == value for other in others)
    }
    return shared.replace(held=held)
