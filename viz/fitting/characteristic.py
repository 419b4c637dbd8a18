"""The characteristic envelope: Eurocode 7's cautious estimate of the mean strength, as one straight envelope."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.fitting.intervals import Estimate
from viz.messages import Message, Remedy
from viz.soil.arrays import Array, atan
from viz.soil.models import Linear
from viz.soil.parameters import significant
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests

MEANING = (
    "The characteristic envelope is a cautious estimate of the mean strength, as in Eurocode 7: it stays at or under "
    "the one-sided 95% bound on the mean"
)
# A line is over a bound if it passes it by more than this, in kPa.
_SLACK = 0.005


class MeanFit(Protocol):
    """What a characteristic envelope needs of the `Fit` of the mean."""

    @property
    def model(self) -> StrengthModel: ...
    @property
    def tests(self) -> Tests: ...
    @property
    def used(self) -> Tests: ...
    @property
    def hold(self) -> Mapping[str, Any]: ...
    @property
    def parameters(self) -> Mapping[str, Estimate]: ...
    def lower_bound(self, suction: ArrayLike, net_stress: ArrayLike) -> Array | None: ...


@dataclass(frozen=True)
class Characteristic(Linear):
    """A plane at or under the one-sided 95% bound on a fit's mean strength."""

    title = "Characteristic"


Characteristic.name = Linear.name


@dataclass(frozen=True, eq=False)
class Bound:
    """The bound at points that span the tested stresses and suctions, in kPa."""

    stress: Array
    suction: Array
    strength: Array

    @property
    def range_in_words(self) -> str:
        words = (
            f", for normal stresses of {significant(self.stress.min())} to {significant(self.stress.max())} kPa"
            if np.ptp(self.stress)
            else ""
        )
        if self.suction.any():
            words += f" and suctions of {significant(self.suction.min())} to {significant(self.suction.max())} kPa"
        return words

    def excess_of(self, design: StrengthModel) -> float:
        """The most that a line lies over the bound, in kPa."""
        return float((design.shear_strength(self.stress, self.suction * design.knows_suction) - self.strength).max())


def bound_of(mean: MeanFit, max_stress: float | None = None, max_suction: float | None = None) -> Bound:
    tests = mean.used
    normal, _ = tests.failure_plane_stresses(tests.angles_on(mean.model))
    stresses = np.linspace(max(normal.min(), 0), max_stress or normal.max(), 25)
    suctions = np.linspace(max(tests.suction.min(), 0), max_suction or max(tests.suction.max(), 0), 25)
    if not tests.strength_kind.has_friction and not mean.model.phi:
        stresses = np.zeros(1)
    kinks = [kink for kink in mean.model.kinks if suctions[0] < kink < suctions[-1]]
    stress, suction = (grid.ravel() for grid in np.meshgrid(stresses, np.union1d(suctions, kinks)))
    strength = mean.lower_bound(suction, net_stress=stress)
    if strength is None:
        raise InputError(
            "A characteristic envelope needs an interval on the mean, and this fit gives none. Hold any value that is "
            "not determined, add tests, or pool several samples",
            Remedy(pool=True),
            ".",
        )
    return Bound(stress, suction, strength)


def characteristic_model(mean: MeanFit, bound: Bound) -> Characteristic:
    """The plane under the bound whose mean strength over the range is greatest: a linear programme.

    Its c′ is at most the mean's, and what was held in the mean is held in it.
    """
    from scipy.optimize import linprog

    design = np.column_stack([np.ones(len(bound.stress)), bound.stress, bound.suction])
    held = {name for name, estimate in mean.parameters.items() if estimate.held}
    limits: list[tuple[float | None, float | None]] = [
        (0, mean.model.cohesion),
        (0, None if np.ptp(bound.stress) else 0),
        (None, None) if bound.suction.any() else (0, 0),
    ]
    if "phi" in held and mean.model.has_one_phi:
        limits[1] = (float(np.tan(np.radians(mean.model.phi))),) * 2
    found = linprog(-design.mean(axis=0), A_ub=design, b_ub=bound.strength, bounds=limits)
    if not found.success or (design @ found.x).max() <= 0 or (design @ found.x).min() < -_SLACK:
        if bound.suction.max() > 1.001 * max(mean.used.suction.max(), 0):
            raise InputError(
                f"The bound on the mean falls to zero before a suction of {bound.suction.max():g} kPa, so there is no "
                "characteristic envelope that far. End its range nearer the tests",
                Remedy(max_suction=float(max(mean.used.suction.max(), 0)) or ...),
                ".",
            )
        raise InputError(
            "The bound on the mean falls to zero within the tests' range, so there is no characteristic envelope. "
            "Check any held value, pool more samples, or hold c′ at zero",
            Remedy(hold={"cohesion": 0}),
            ".",
        )
    cohesion, phi, phi_b = max(found.x[0], 0) + 0.0, float(atan(max(found.x[1], 0))), float(atan(found.x[2]))
    return Characteristic(cohesion, phi, phi_b if bound.suction.any() else None)


def _mean_in_words(mean: MeanFit) -> Message:
    """A pair of c′ and φ′ alone would be read as a straight line, so any other model is named, with all its values."""
    model = mean.model
    if type(model) is Linear:
        return Message(mean.tests.strength_kind.mean_in_words({"cohesion": model.cohesion, "phi": model.phi}))
    values = []
    for name, value in model.values.items():
        unit = model.specs[name].unit
        values.append(Message(model.term_of(name), f" {significant(value)}{'' if unit in '°' else ' '}{unit}"))
    return Message(Message.joined(values, ", "), f" ({model.heading}{model.summary_qualifier})")


def held_as_exact(mean: MeanFit, design: StrengthModel, free_bound: Bound | None) -> Iterator[Message]:
    """A held value has no scatter, so the bound is narrower. `free_bound` is the one with nothing held."""
    held = [name for name in mean.model.values if mean.hold.get(name) is not None]
    if not held:
        return
    over = ""
    if free_bound is not None and (excess := free_bound.excess_of(design)) > _SLACK:
        over = f" The line lies up to {significant(excess)} kPa over the bound that the tests give with none held."
    terms = mean.tests.strength_kind.worded(mean.model.terms_of(held))
    yield Message("The mean and its bound take what is held as exact (", terms, ").", over)


def remarks(mean: MeanFit, bound: Bound, design: StrengthModel, is_typed: bool) -> tuple[list[Message], list[Message]]:
    """The notes and the warnings on a design line."""
    values = _mean_in_words(mean)
    notes, warnings = (
        [Message(f"{MEANING}{bound.range_in_words}. The mean is ", values, ". The choice is the engineer's.")],
        [],
    )
    if not mean.tests.sample_count:  # A pool of one sample has a warning of its own.
        warnings.append(
            Message(
                "These tests count as one sample, so the bound leaves out the scatter between samples. Pool several",
                Remedy(pool=True),
                ".",
            )
        )
    if is_typed:
        excess = bound.excess_of(design)
        where = f"the one-sided 95% bound on the mean{bound.range_in_words}"
        notes = [Message("The mean is ", values, ".")]
        if excess > _SLACK:
            warnings.append(Message(f"The typed design line lies up to {significant(excess)} kPa over {where}."))
        else:
            notes.append(Message(f"The typed design line stays under {where}."))
    return notes, warnings
