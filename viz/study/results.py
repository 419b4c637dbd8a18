"""The one way from a set's tests and choice to its result. Every outlet only formats what this gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from viz.errors import InputError
from viz.figures.subject import Subject
from viz.fitting.comparison import Comparison, compare
from viz.fitting.retention import RetentionFit, as_curve
from viz.fitting.strength import Fit, fit, origin_of
from viz.fitting.warnings.beyond_tests import doubts_as_far_as
from viz.fitting.warnings.surface import typed_doubts
from viz.lab.sets import BadSet
from viz.messages import Message
from viz.progress import counted
from viz.soil.models import MODELS, Linear, make_model
from viz.soil.origin import Origin
from viz.soil.retention import RetentionCurve
from viz.soil.soundness import Reach
from viz.soil.strength import StrengthModel
from viz.soil.strength_kinds import StrengthKind, strength_kind
from viz.soil.tests import Tests
from viz.study.choice import Choice
from viz.study.contents import Contents
from viz.study.remembered import fitted

if TYPE_CHECKING:
    from viz.study.study import Study


@dataclass(frozen=True)
class Result:
    """A fit, or with no tests a `typed` model; or else the `error` that stands in its place, and its bare `cause`.

    `unusable` is a set that gave no tests. `choice` gives this very fit: where the best model was asked for, it names
    the winner of the `comparison`.
    """

    name: str
    tests: Tests | None = None
    fit: Fit | None = None
    comparison: Comparison | None = None
    error: str = ""
    by_hand: bool = False
    unusable: BadSet | None = None
    choice: Choice = field(default_factory=Choice)
    typed: StrengthModel | None = None
    cause: InputError | None = None
    # How far the user has asked for it to be drawn and tabulated, in kPa.
    farthest_suction: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "by_hand", self.by_hand or bool(self.fit and self.fit.is_typed))

    @property
    def reported(self) -> Mapping[str, float]:
        """The laboratory's own values."""
        found = self.tests or self.unusable
        return found.reported if found else {}

    @property
    def strength_kind(self) -> StrengthKind:
        return self.tests.strength_kind if self.tests else strength_kind(self.undrained)

    @property
    def undrained(self) -> bool:
        found = self.tests or self.unusable
        return bool(found and found.undrained)

    @property
    def origin(self) -> Origin:
        found = self.tests or self.unusable
        return found.origin if found else Origin()

    @property
    def is_pool(self) -> bool:
        return bool(self.tests and self.tests.members)

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        if self.fit:
            return doubts_as_far_as(self.fit, self.farthest_suction)
        reach = Reach(suction=self.farthest_suction) if self.farthest_suction else Reach()
        return typed_doubts(self.typed, reach) if self.typed else ()

    @property
    def retention(self) -> RetentionFit | RetentionCurve | None:
        return self.choice.retention

    @cached_property
    def subject(self) -> Subject:
        """What a figure draws. With no fit and no typed model, this raises the cause."""
        if self.fit:
            return Subject(self.fit.model, self.fit.tests, self.fit)
        if self.typed:
            return Subject(self.typed, retention=self.retention)
        raise self.cause or InputError(self.error)

    def with_other_models(self, most_ranked: int | None = None) -> list["Result"]:
        """Itself, and the models that a figure sets beside it: the next best, or those that the user overlays.

        A characteristic envelope is drawn beside its own mean, which leaves no room for the ranked models.
        """
        if self.comparison and self.fit and not self.fit.mean:
            others = self.comparison.fits[1:most_ranked]
            return [
                self,
                *(Result(self.name, self.tests, own, choice=self.choice.of_model(own.model.key)) for own in others),
            ]
        keys = [
            key for key in dict.fromkeys(self.choice.other_models) if key not in (self.choice.key, self.choice.model)
        ]
        return [self, *(result_for(self.choice.of_model(key), self.tests) for key in keys)]

    def to_dict(self) -> dict[str, Any]:
        if self.fit is None:
            known = {"reported": dict(self.reported), "undrained": self.undrained, "doubts": [], "warnings": []}
            known |= origin_of(self.origin)
            return {"name": self.name, "error": self.error} | ({"n": len(self.tests)} if self.tests else {}) | known
        ranked = self.comparison and {"comparison": self.comparison.ranking, "left_out": self.comparison.left_out}
        return self.fit.to_dict() | {"set_by_hand": self.by_hand} | (ranked or {})


def fit_keywords(choice: Choice, tests: Tests) -> dict[str, Any]:
    """The keywords of `viz.fit`, apart from the model and its retention curve."""
    cautious = {"characteristic": True, **choice.characteristic_range} if choice.characteristic else {}
    method = {"regression": choice.regression, "saturation": choice.saturation_for(tests)}
    return {"hold": choice.hold(tests), **method, **cautious}


def comparison_for(choice: Choice, tests: Tests) -> Comparison:
    keywords = {"regression": choice.regression, "envelope": choice.envelope, "equation": choice.typed_equation}
    return fitted(
        compare, tests, choice.retention, hold=choice.held_for(tests), saturation=choice.saturation, **keywords
    )


def _not_held(winner: Choice, names: Sequence[str]) -> Message:
    terms = (next((kind.term_of(name) for kind in MODELS.values() if kind.accepts(name)), name) for name in names)
    return Message(
        "The best model, ",
        winner.kind().term(),
        ", has no ",
        Message.joined(terms, ", ", " or "),
        ", so that is not held in it.",
        kind="warning",
    )


def result_for(choice: Choice, soil: Tests | BadSet | None) -> Result:
    """With no `soil`, the choice's values are a typed model."""
    if isinstance(soil, BadSet):
        return Result(soil.name, error=soil.error, unusable=soil, choice=choice)
    choice = choice.taken_by(soil)
    comparison, given = None, choice
    try:
        if soil is None:
            if choice.is_best:
                raise InputError("Models are ranked by how well they fit tests. Give tests, or name a model.")
            return Result(
                "", choice=choice, typed=make_model(choice.kind(), choice.hold(None), as_curve(choice.retention))
            )
        if choice.is_best:
            comparison = comparison_for(choice, soil)
            # Too few tests rank no model, and may still give a straight envelope.
            winner = choice.of_model(comparison.fits[0].model.key if comparison.fits else Linear.name)
            choice = winner.replace(characteristic=choice.characteristic)
        if comparison and comparison.fits and not choice.characteristic:
            own = comparison.fits[0]
        else:
            own = fitted(fit, soil, choice.retention, choice.kind(), **fit_keywords(choice, soil))
        if unused := [name for name, value in given.held.items() if name not in choice.held and value is not None]:
            own = replace(own, assumptions=(*own.assumptions, _not_held(choice, unused)))
        return Result(soil.name, soil, own, comparison, choice=choice)
    except InputError as error:
        named = f"{soil.name}: " + error.message if soil else error.message
        if isinstance(soil, Tests) and soil.misreadings:  # The likely cause, which has a remedy.
            named = Message.joined([named, *soil.misreadings])
        return Result(soil.name if soil else "", soil, error=named, choice=choice, cause=error)


def result_of(contents: Contents, soil: Tests | BadSet | None) -> Result:
    return replace(result_for(contents.choice_of(soil), soil), farthest_suction=contents.display.farthest_shown)


def results_of(study: "Study") -> list[Result]:
    """A result for each chosen set. One set that fails does not stop the others, unless it is the only one."""
    if not study.data:
        raise InputError("There are no tests to fit. Give a file of results, or try example:triaxial.")
    _ = study.retention  # A fault in the retention data is its own, and not each set's.
    results = [result_of(study.contents, item) for item in counted(study.chosen_sets.everything, "Fitting sets")]
    only = results[0]
    if len(results) == 1 and only.fit is None and not (only.unusable and only.reported):
        raise InputError(only.error)
    return results
