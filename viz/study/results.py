"""What a study comes to, set by set. One set that fails does not stop the others."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from viz.errors import InputError
from viz.fitting.comparison import Comparison
from viz.fitting.strength import Fit, origin_of
from viz.lab.sets import BadSet
from viz.progress import counted
from viz.soil.origin import Origin
from viz.soil.strength_kinds import StrengthKind, strength_kind
from viz.soil.tests import Tests
from viz.study.study import Study


@dataclass(frozen=True)
class Result:
    """A fit, or the `error` that stands in its place. `unusable` is a set that gave no tests."""

    name: str
    tests: Tests | None = None
    fit: Fit | None = None
    comparison: Comparison | None = None
    error: str = ""
    by_hand: bool = False
    unusable: BadSet | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "by_hand", self.by_hand or bool(self.fit and self.fit.is_typed))

    @property
    def reported(self) -> Mapping[str, float]:
        """The laboratory's own values."""
        found = self.tests or self.unusable
        return found.reported if found else {}

    @property
    def strength_kind(self) -> StrengthKind:
        return strength_kind(self.undrained)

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

    @property
    def doubts(self) -> tuple[str, ...]:
        return self.fit.doubts if self.fit else ()

    def to_dict(self) -> dict[str, Any]:
        if self.fit is None:
            known = {"reported": dict(self.reported), "undrained": self.undrained, "doubts": [], "warnings": []}
            known |= origin_of(self.origin)
            return {"name": self.name, "error": self.error} | ({"n": len(self.tests)} if self.tests else {}) | known
        ranked = self.comparison and {"comparison": self.comparison.ranking, "left_out": self.comparison.left_out}
        return self.fit.to_dict() | {"set_by_hand": self.by_hand} | (ranked or {})


def result_of(study: Study, item: Tests | BadSet, *, best: bool = False) -> Result:
    """With `best`, every model is tried and the one that ranks first is kept."""
    if isinstance(item, BadSet):
        return Result(item.name, error=item.error, unusable=item)
    study = study.alone(item)
    try:
        comparison = study.compare(item) if best else None
        if comparison and comparison.fits:
            best_fit = comparison.fits[0]
            if study.characteristic:
                best_fit = study.with_model_of(best_fit).fit(item)
            return Result(item.name, item, best_fit, comparison)
        held = study.held_in_any_model | {name: value for name, value in study.held.items() if name == "phi_b"}
        plain = (
            study.replace(model="linear", equation=None, envelope="straight", held=held, by_hand=None)
            if best
            else study
        )
        return Result(item.name, item, plain.fit(item), comparison)
    except InputError as error:
        return Result(item.name, item, error=f"{item.name}: " + error.message)


def results_of(study: Study, *, best: bool = False) -> list[Result]:
    """A result for each chosen set. If none can be fitted, that is an error."""
    if not study.data:
        raise InputError("There are no tests to fit. Give a file of results, or try example:triaxial.")
    _ = study.retention  # A fault in the retention data is its own, and not each set's.
    found = [result_of(study, item, best=best) for item in counted(study.chosen_sets.everything, "Fitting sets")]
    if len(found) == 1 and found[0].fit is None and not (found[0].unusable and found[0].reported):
        raise InputError(found[0].error)
    return found
