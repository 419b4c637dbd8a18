"""What every strength model has in common: τ_f = c′ + σ_n tan φ′ + τ_s(ψ), and all that follows from τ_s."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.messages import Message, Remedy
from viz.soil import terms
from viz.soil.arrays import MAX_SUCTION, Array, Values, atan, floats, ratio, refine_maximum, tan
from viz.soil.parameters import Parameter, Parametric, parameter
from viz.soil.retention import MeasuredSaturation, RetentionCurve
from viz.soil.touching import Strength, radius_from_end

MODELS: dict[str, type["StrengthModel"]] = {}
# The net stress at which a curved envelope's φ′ is taken, in kPa.
REFERENCE_STRESS = 100.0
NEEDS_STRAIGHT = (
    "This surface's φ′ changes with stress or with suction, so suction stress, χ and effective stress have no meaning."
)
# The results of a test that follow from its measured strength, by their keys in `Fit.test_results`.
WORKED_BACK = ("suction_stress", "effective_stress", "chi")
WORKED_BACK_NOTE = (
    "Each test's suction stress, effective stress and χ are worked back from its own strength, with the fitted c′ and "
    "φ′. They are not measured: strength against that effective stress is a perfect line for any tests, and proves "
    "nothing."
)
NEEDS_ONE_PHI = Message(
    "Where φ′ changes with suction, the strength that suction adds depends on the net stress, so suction stress, χ, "
    "effective stress and ",
    terms.PHI_B,
    " have no meaning.",
)


def suction_stress(added: ArrayLike, phi: float) -> Values:
    """σ_s = -τ_s / tan φ′, in kPa, from the strength τ_s that suction has `added`."""
    return 0.0 - ratio(added, tan(phi))


def chi(added: ArrayLike, suction: ArrayLike, phi: float) -> Values:
    """χ = τ_s / (ψ tan φ′), and 1 at zero suction."""
    return np.where(floats(suction) == 0, 1.0, ratio(added, floats(suction) * tan(phi)))[()]


def secant_phi_b(added: ArrayLike, suction: ArrayLike) -> Values:
    """φ^b = atan(τ_s / ψ), in degrees."""
    return atan(ratio(added, suction))


@dataclass(frozen=True)
class StrengthModel(Parametric):
    """A model is one function, `shear_strength`. Every method broadcasts like numpy.

    A subclass supplies `added_strength`, the strength that a positive suction adds to a straight envelope. For any
    other surface it supplies `shear_strength` itself.

    Stresses and suctions are in kPa, and angles are in degrees.

    Two names of fields have a meaning here. A model that declares `retention` is given the soil's retention curve.
    One that declares `air_entry` has a kink there, and is given the curve's air-entry value.

    Parameters
    ----------
    cohesion, phi : float
        c′ in kPa, and φ′ in degrees.
    """

    # How c′ and φ′ are found; see viz.fitting.estimators.
    estimator: ClassVar[Literal["joint", "saturated first", "lower bound", "search"]] = "joint"
    equation = "<i>τ</i><sub>s</sub>(<i>ψ</i>)"
    envelope: ClassVar[str] = "straight"
    is_planar: ClassVar[bool] = False
    # False for a model that supplies its own `phi_at` or `shear_strength`. Its `phi` is then the angle at zero suction,
    # `added_strength` is what suction adds at zero net stress, and `equation` is the whole of τ_f and not τ_s alone.
    has_one_phi: ClassVar[bool] = True
    # The retention curve that the model was derived for, if it matters.
    preferred_curve: ClassVar[str | None] = None
    # Parameters that stand in for a retention curve, and so give way to one.
    from_curve: ClassVar[frozenset[str]] = frozenset()
    # What a report adds under the equation, in markup.
    explanation: ClassVar[str] = ""
    # Words to follow "c′" and "φ′" in a summary, where those two do not describe the whole surface.
    summary_qualifier: ClassVar[str] = ""
    # What takes the place of suction, for a model of tests that measured none; see viz.soil.by_wetness.
    against: ClassVar[str] = ""

    cohesion: float = parameter(Parameter("<i>c</i>′", "kPa", 10, low=0))
    phi: float = parameter(Parameter("<i>φ</i>′", "°", 30, low=0, high=90, scale="tangent"))

    def __init_subclass__(cls) -> None:
        cls._register(MODELS)
        if "shear_strength" in vars(cls) and "has_one_phi" not in vars(cls):
            cls.has_one_phi = cls.is_planar = False
        supplied = next(vars(base) for base in cls.__mro__ if vars(base).keys() & {"added_strength", "_added"})
        if "added_strength" not in supplied:
            cls.added_strength = supplied["_added"]  # type: ignore[method-assign]
        elif "added_strength" in vars(cls) and cls.__module__.startswith("viz."):
            # Only for the built-in models: a user's `added_strength` may call `_added`, and would then call itself.
            cls._added = supplied["added_strength"]  # type: ignore[method-assign]

    def added_strength(self, suction: Array) -> Values:
        """τ_s, in kPa, at suctions of zero or more. A subclass supplies this, or else the whole of `shear_strength`."""
        if self.is_straight:
            raise InputError(f"{type(self).__name__} needs a method added_strength(suction), or shear_strength.")
        return self.shear_strength(0, suction) - self.cohesion

    # The earlier name of `added_strength`, which a user's subclass may still supply or call.
    _added = added_strength

    @property
    def is_straight(self) -> bool:
        """Whether τ_f = c(ψ) + σ tan φ′(ψ), so that the exact formulas hold."""
        return type(self).shear_strength is StrengthModel.shear_strength

    @property
    def heading(self) -> str:
        """What a key or a report calls it."""
        is_whole = self.envelope != "straight" or self.estimator == "search" or self.title == "Characteristic"
        return self.title if is_whole else f"{self.title} model"

    @property
    def key(self) -> str:
        """The name that `model_class` knows its kind by."""
        return self.name if self.envelope == "straight" else f"{self.name}+{self.envelope}"

    @classmethod
    def supplied(cls, retention: RetentionCurve | None) -> dict[str, Any]:
        """The fields that a retention curve settles."""
        if retention is not None and cls.accepts("retention"):
            return {"retention": retention}
        if retention is not None and cls.accepts("air_entry"):
            return {"air_entry": retention.air_entry_value}
        return {}

    @classmethod
    def outline(cls, levels: Array, counts: Array, given: Mapping[str, Any]) -> dict[str, Any]:
        """The fields of a model to start a fit from, for `counts` tests at each of the suctions in `levels`."""
        return {name: spec.typical for name, spec in cls.declared().items()} | dict(given)

    @classmethod
    def held_by_name(cls, levels: Array, counts: Array, hold: Mapping[str, Any]) -> dict[str, Any]:
        """Held values, under the names that they have in the model's `outline` for the same tests."""
        return dict(hold)

    @classmethod
    def typical(cls, given: Mapping[str, Any]) -> Self:
        """A model to begin exploring from, with no tests."""
        return cls(**cls.outline(np.array([0.0, 100.0, 200.0]), np.full(3, 2), given))

    @property
    def curve(self) -> RetentionCurve | None:
        """The retention curve that the model stands on."""
        return self.optional("retention")

    @property
    def takes_measured_saturation(self) -> bool:
        """Whether each test is taken at its own S, so that the model's curve stands only between the tests."""
        curve = self.optional("retention")
        return bool(curve and curve.is_between_tests)

    def at_tests(self, saturation: Array) -> Self:
        """The model for tests that have these degrees of saturation. Ask it only about those tests' own suctions."""
        if not self.takes_measured_saturation:
            return self
        return self.with_values({"retention": MeasuredSaturation(self.entry("retention"), saturation)}, check=False)

    @property
    def kinks(self) -> tuple[float, ...]:
        """Suctions at which the slope jumps."""
        if air_entry := self.optional("air_entry"):
            return (air_entry,)
        return self.curve.kinks if self.curve else ()

    @property
    def air_entry_value(self) -> float | None:
        """In kPa: the model's own, or else its retention curve's."""
        if air_entry := self.optional("air_entry"):
            return air_entry
        return self.curve.air_entry_value if self.curve else None

    @property
    def whole_equation(self) -> str:
        """The right side of τ_f = ..., in markup."""
        if not self.has_one_phi:
            is_told = self.is_straight or "equation" in vars(type(self))
            return self.equation if is_told else f"{self.name}(<i>σ</i> − <i>u</i><sub>a</sub>, <i>ψ</i>)"
        return f"<i>c</i>′ + (<i>σ</i> − <i>u</i><sub>a</sub>) tan <i>φ</i>′ + {self.equation}"

    @property
    def without_suction_stress(self) -> str:
        """Why suction stress, χ, effective stress and φ^b have no meaning on this surface. Empty if they have one."""
        if self.has_one_phi:
            return ""
        return NEEDS_ONE_PHI if self.is_straight else NEEDS_STRAIGHT

    @property
    def knows_suction(self) -> bool:
        """False for plain Mohr-Coulomb parameters, which say nothing about suction."""
        return True

    @property
    def caveats(self) -> tuple[Message, ...]:
        """What to beware of in the model as it stands, whatever the tests."""
        return (*self._curve_caveats(), *self._steep_phi_b())

    def _curve_caveats(self) -> tuple[Message, ...]:
        curve = self.optional("retention")
        return curve.saturation_caveats if curve else ()

    def _steep_phi_b(self) -> tuple[Message, ...]:
        return tuple(
            Message(
                self.term_of(name),
                f", {value:.1f}°, is over φ′, {self.phi:.1f}°: suction would add more strength than the same "
                "net stress. Check the suctions, and do not extrapolate.",
                kind="warning",
            )
            for name, value in self.values.items()
            if name.startswith("phi_b") and value > self.phi + 0.05
        )

    def phi_at(self, suction: ArrayLike) -> Values:
        """φ′ at a suction. Where there is one φ′ it is that number, which broadcasts against any suctions."""
        return self.phi

    def require_one_phi(self) -> None:
        if not self.has_one_phi:
            raise InputError(self.without_suction_stress, " Choose a model with one φ′", Remedy(model="piecewise"), ".")

    def suction_strength(self, suction: ArrayLike) -> Values:
        """τ_s, the strength that suction adds, in kPa.

        At zero or negative suction the soil is saturated, and Terzaghi's principle holds: τ_s = ψ tan φ′.

        >>> from viz import Linear
        >>> Linear(cohesion=10, phi=45, phi_b=15).suction_strength([-20, 100]).round(1)
        array([-20. ,  26.8])
        """
        suction = floats(suction)
        saturated = suction * tan(self.phi)
        if not (suction > 0).any():
            return saturated[()]
        return np.where(suction > 0, self.added_strength(np.maximum(suction, 0)), saturated)[()]

    def total_cohesion(self, suction: ArrayLike) -> Values:
        """c = c′ + τ_s, in kPa: the strength at zero net stress.

        >>> from viz import Linear
        >>> Linear(cohesion=10, phi=30, phi_b=15).total_cohesion([0, 100]).round(1)
        array([10. , 36.8])
        """
        return self.cohesion + self.suction_strength(suction)

    def shear_strength(self, net_stress: ArrayLike, suction: ArrayLike = 0.0) -> Values:
        """τ_f = c′ + (σ − u_a) tan φ′ + τ_s, in kPa.

        >>> from viz import Linear
        >>> Linear(cohesion=10, phi=30, phi_b=15).shear_strength(net_stress=100, suction=[0, 100]).round(1)
        array([67.7, 94.5])
        """
        return self.total_cohesion(suction) + floats(net_stress) * tan(self.phi_at(suction))

    def envelope_at(self, suction: ArrayLike) -> Strength:
        """τ_f against net stress alone, as viz.soil.touching takes it."""
        return lambda stress: self.shear_strength(stress, floats(suction)[..., None])

    def sigma1_at_failure(self, sigma3: ArrayLike, suction: ArrayLike = 0.0) -> Values:
        """Net σ1 = σ3 N² + 2 c(ψ) N, in kPa, with N = tan(45° + φ′/2). On a curve, that of the touching circle.

        >>> from viz import Linear
        >>> round(float(Linear(cohesion=10, phi=30).sigma1_at_failure(100)), 2)
        334.64
        """
        if not self.is_straight:
            sigma3, suction = np.broadcast_arrays(floats(sigma3), suction)
            return sigma3 + 2 * radius_from_end(self.envelope_at(suction), sigma3)
        flow = tan(45 + self.phi_at(suction) / 2)
        return floats(sigma3) * flow**2 + 2 * self.total_cohesion(suction) * flow

    def suction_stress(self, suction: ArrayLike) -> Values:
        """σ_s = -τ_s / tan φ′, in kPa. It is negative where suction adds strength.

        >>> from viz import Linear
        >>> round(float(Linear(cohesion=10, phi=30, phi_b=15).suction_stress(100)), 1)
        -46.4
        """
        self.require_one_phi()
        return suction_stress(self.suction_strength(suction), self.phi)

    def effective_stress(self, net_stress: ArrayLike, suction: ArrayLike) -> Values:
        """σ′ = (σ − u_a) − σ_s, in kPa.

        >>> from viz import Linear
        >>> round(float(Linear(cohesion=10, phi=30, phi_b=15).effective_stress(net_stress=50, suction=100)), 1)
        96.4
        """
        return floats(net_stress) - self.suction_stress(suction)

    def chi_at(self, suction: ArrayLike) -> Values:
        """Bishop's χ = τ_s / (ψ tan φ′), which has no unit. It is 1 at zero suction.

        >>> from viz import Linear
        >>> Linear(cohesion=10, phi=30, phi_b=15).chi_at([0, 100]).round(3)
        array([1.   , 0.464])
        """
        self.require_one_phi()
        return chi(self.suction_strength(suction), suction, self.phi)

    def phi_b_secant(self, suction: ArrayLike) -> Values:
        """φ^b = atan(τ_s / ψ), in degrees; at zero suction, its limit.

        >>> from viz import Bilinear
        >>> Bilinear(cohesion=10, phi=45, phi_b=0, air_entry=50).phi_b_secant([0, 100]).round(1)
        array([45. , 26.6])
        """
        self.require_one_phi()
        suction = np.where(floats(suction) == 0, 1e-9, suction)
        return secant_phi_b(self.suction_strength(suction), suction)

    def phi_b_tangent(self, suction: ArrayLike) -> Values:
        """φ^b = atan(dτ_s / dψ), in degrees; at a kink, the slope on its drier side.

        >>> from viz import Bilinear
        >>> Bilinear(cohesion=10, phi=30, phi_b=12, air_entry=50).phi_b_tangent([20, 50]).round(1)
        array([30., 12.])
        """
        self.require_one_phi()
        suction = floats(suction)
        step = 1e-7 * np.maximum(np.abs(suction), 1e-2)
        return atan((self.suction_strength(suction + step) - self.suction_strength(suction)) / step)

    def peak_suction(self, net_stress: float = 0.0) -> float | None:
        """The first suction past which the strength falls, or None if it never does under 10^6 kPa.

        The net stress matters only where φ′ changes with suction.
        """
        if not self.knows_suction:
            return None

        def gain(suction: Array) -> Values:
            return self.shear_strength(net_stress, suction) - self.shear_strength(net_stress, 0)

        grid = np.union1d(np.geomspace(1e-3, MAX_SUCTION, 900), self.kinks)
        added = gain(grid)
        best = np.maximum.accumulate(added)
        fallen = np.flatnonzero((added < best * (1 - 1e-6)) & (best > 1e-9))
        return refine_maximum(gain, grid[: fallen[0] + 1]) if fallen.size else None
