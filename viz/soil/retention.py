"""Soil-water retention curves, and the measurements that they are fitted to."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError, choose
from viz.messages import Blank, Message, Remedy
from viz.soil.arrays import MAX_SUCTION, Array, Values, floats, refine_maximum
from viz.soil.parameters import Parameter, Parametric, parameter

CURVES: dict[str, type["RetentionCurve"]] = {}

ALPHA = Parameter("<i>α</i>", "1/kPa", 0.01, low=0, scale="log", search="inverse suction")
N = Parameter("<i>n</i>", "", 2, low=1, high=100, scale="log", search=(1.15, 1.5, 2.2, 4, 9))
AIR_ENTRY = Parameter("<i>ψ</i><sub>ae</sub>", "kPa", 50, low=0, scale="log", search="suction")
THETA_S = Parameter("<i>θ</i><sub>s</sub>", "", 0.4, low=0)
THETA_R = Parameter("<i>θ</i><sub>r</sub>", "", 0.05, low=0)
GIVE_A_CURVE = Remedy(retention=Blank("FILE")).in_python("retention=CURVE")


def _log_power(base: ArrayLike, exponent: float) -> Array:
    """ln(base^exponent), which stays finite where the power itself would overflow."""
    return exponent * np.log(np.maximum(base, 1e-300))


def van_genuchten(suction: ArrayLike, alpha: float, n: float) -> Values:
    """S_e = [1 + (alpha ψ)^n]^-(1 - 1/n), with ψ in kPa and alpha in 1/kPa."""
    return np.exp((1 / n - 1) * np.logaddexp(0, _log_power(alpha * floats(suction), n)))


@dataclass(frozen=True)
class RetentionCurve(Parametric):
    """A curve supplies `effective_saturation`, a field `theta_s` and perhaps `theta_r`; the rest follows.

    Suction is in kPa, and water contents are fractions.
    """

    air_entry_method: ClassVar[str] = "the tangent at the first steepest point against log suction, taken to saturation"
    # Of a curve that was fitted to water contents by mass. It is no parameter, and `with_values` carries it along.
    is_gravimetric = False
    # Of a curve that stands only between the tests, each of which has its own measured S.
    is_between_tests = False

    def __init_subclass__(cls) -> None:
        cls._register(CURVES)

    def __post_init__(self) -> None:
        super().__post_init__()
        dry, wet = self._ends
        if dry >= wet:
            theta_r, theta_s = THETA_R.term("theta_r"), THETA_S.term("theta_s")
            raise InputError(theta_r, f", {dry:g}, must be under ", theta_s, f", {wet:g}. Correct one of them.")

    @property
    def _ends(self) -> tuple[float, float]:
        """θ_r and θ_s."""
        return self.optional("theta_r") or 0.0, self.entry("theta_s")

    def as_gravimetric(self) -> Self:
        """The same curve, known to be of water content by mass."""
        marked = self.with_values({})
        object.__setattr__(marked, "is_gravimetric", True)
        return marked

    def between_tests(self, is_between_tests: bool = True) -> Self:
        """The same curve, which at each test gives way to that test's own degree of saturation, or does not."""
        if is_between_tests == self.is_between_tests:
            return self
        marked = self.with_values({}, check=False)
        object.__setattr__(marked, "is_between_tests", is_between_tests)
        return marked

    @property
    def saturation_caveats(self) -> tuple[Message, ...]:
        """What to beware of where a model takes the degree of saturation from this curve."""
        text = (
            "The retention curve is of gravimetric water content, and its share of the saturated value is used as the "
            "degree of saturation. That holds only for a soil that does not shrink. One that shrinks stays more "
            "saturated than this, so for a clay give a curve of the degree of saturation."
        )
        return (Message(text, kind="warning"),) if self.is_gravimetric else ()

    def effective_saturation(self, suction: ArrayLike) -> Values:
        """S_e: 1 when saturated, 0 at the residual water content."""
        raise NotImplementedError

    def water_content(self, suction: ArrayLike) -> Values:
        """θ = θ_r + (θ_s − θ_r) S_e.

        >>> VanGenuchten(alpha=0.01, n=2, theta_s=0.4, theta_r=0.1).water_content([0, 100]).round(3)
        array([0.4  , 0.312])
        """
        dry, wet = self._ends
        return dry + (wet - dry) * self.effective_saturation(suction)

    def saturation(self, suction: ArrayLike) -> Values:
        """Θ = θ / θ_s, the degree of saturation of a soil that does not shrink."""
        _, wet = self._ends
        return self.water_content(suction) / wet

    def suction_at(self, water: ArrayLike) -> Values:
        """The suction at a water content: zero at or over saturation, and 10^6 kPa under the curve's dry end.

        >>> round(float(VanGenuchten(alpha=0.01, n=2).suction_at(0.5**0.5)), 3)
        100.0
        """
        water = floats(water)
        low, high = np.full(water.shape, np.log(1e-6)), np.full(water.shape, np.log(MAX_SUCTION))
        for _ in range(50):
            middle = (low + high) / 2
            is_wetter = self.water_content(np.exp(middle)) > water
            low, high = np.where(is_wetter, middle, low), np.where(is_wetter, high, middle)
        return np.where(water >= self.water_content(0), 0.0, np.exp(high))

    @property
    def kinks(self) -> tuple[float, ...]:
        return ()

    @property
    def air_entry_value(self) -> float:
        """The air-entry value in kPa, by the construction that `air_entry_method` names."""

        def fall(log_suction: Any) -> Any:
            wetter, drier = (self.saturation(np.exp(log_suction + step)) for step in (-1e-4, 1e-4))
            return (wetter - drier) / 2e-4

        grid = np.linspace(np.log(1e-4), np.log(MAX_SUCTION) - 1e-3, 1500)
        # Air enters the coarsest pores, so only the first mode counts: up to where the curve has clearly flattened.
        falls = fall(grid)
        peaks = np.maximum.accumulate(falls)
        flattened = np.flatnonzero((falls < 0.9 * peaks) & (peaks > 0.1 * falls.max()))
        steepest = refine_maximum(fall, grid[: flattened[0] + 1] if flattened.size else grid)
        drained = 1 - self.saturation(np.exp(steepest))
        # A curve that is nearly level would otherwise underflow to zero, which no logarithmic axis can hold.
        return max(float(np.exp(steepest - drained / max(fall(steepest), 1e-12))), 1e-6)


@dataclass(frozen=True)
class VanGenuchten(RetentionCurve):
    """S_e = [1 + (alpha ψ)^n]^-(1 - 1/n), with alpha in 1/kPa.

    Parameters
    ----------
    alpha : float
        In 1/kPa.
    n : float
        Over 1.
    theta_s, theta_r : float
        The saturated and residual water contents, as fractions.

    References
    ----------
    van Genuchten (1980), Soil Science Society of America Journal 44(5).

    Examples
    --------
    >>> round(float(VanGenuchten(alpha=0.01, n=2).effective_saturation(100)), 4)
    0.7071
    """

    name = "van-genuchten"
    title = "van Genuchten"
    equation = "<i>S</i><sub>e</sub> = [1 + (<i>αψ</i>)<sup><i>n</i></sup>]<sup>−(1 − 1/<i>n</i>)</sup>"

    alpha: float = parameter(ALPHA)
    n: float = parameter(N)
    theta_s: float = parameter(THETA_S, 1.0)
    theta_r: float = parameter(THETA_R, 0.0)

    def effective_saturation(self, suction: ArrayLike) -> Values:
        return van_genuchten(suction, self.alpha, self.n)


@dataclass(frozen=True)
class FredlundXing(RetentionCurve):
    """Θ = C(ψ) / ln(e + (ψ/a)^n)^m. The correction C takes it to zero at 10^6 kPa.

    C = 1 − ln(1 + ψ/ψ_r) / ln(1 + 10^6/ψ_r), where ψ_r is `residual_suction`. It and `a` are in kPa.

    A residual water content leaves the curve as it is, and gives S_e = max(θ - θ_r, 0) / (θ_s - θ_r). With none,
    S_e is Θ.

    Parameters
    ----------
    a, residual_suction : float
        In kPa.
    n, m : float
        They have no unit.
    theta_s, theta_r : float
        The saturated and residual water contents, as fractions.

    References
    ----------
    Fredlund and Xing (1994), Canadian Geotechnical Journal 31(4).

    Examples
    --------
    >>> FredlundXing(a=100, n=2, m=1).saturation([0, 100, 1e6]).round(3)
    array([1.   , 0.754, 0.   ])
    """

    name = "fredlund-xing"
    title = "Fredlund–Xing"
    equation = (
        "<i>Θ</i> = [1 − ln(1 + <i>ψ</i>/<i>ψ</i><sub>r</sub>) / ln(1 + 10<sup>6</sup>/<i>ψ</i><sub>r</sub>)] / "
        "[ln(e + (<i>ψ</i>/<i>a</i>)<sup><i>n</i></sup>)]<sup><i>m</i></sup>"
    )

    a: float = parameter(Parameter("<i>a</i>", "kPa", 100, low=0, scale="log", search="suction"))
    n: float = parameter(Parameter("<i>n</i>", "", 2, low=0, high=100, scale="log", search=(0.8, 2, 6)))
    m: float = parameter(Parameter("<i>m</i>", "", 1, low=0, high=100, scale="log", search=(0.3, 1, 2.5)))
    residual_suction: float = parameter(
        Parameter("<i>ψ</i><sub>r</sub>", "kPa", 1500, low=0, high=1e7, scale="log", search=(1500,)), 1500.0
    )
    theta_s: float = parameter(THETA_S, 1.0)
    theta_r: float | None = parameter(replace(THETA_R, is_fitted=False), None)

    def effective_saturation(self, suction: ArrayLike) -> Values:
        dry, wet = self._ends
        return np.maximum(self.water_content(suction) - dry, 0) / (wet - dry)

    def water_content(self, suction: ArrayLike) -> Values:
        suction = np.clip(floats(suction), 0, MAX_SUCTION)
        correction = 1 - np.log1p(suction / self.residual_suction) / np.log1p(MAX_SUCTION / self.residual_suction)
        logarithm = np.logaddexp(1, _log_power(suction / self.a, self.n))
        return self.theta_s * correction * np.exp(-self.m * np.log(logarithm))


@dataclass(frozen=True)
class BrooksCorey(RetentionCurve):
    """S_e = (air_entry / ψ)^pore_size_index past air entry, else 1. `air_entry` is in kPa.

    Parameters
    ----------
    air_entry : float
        ψ_ae, in kPa.
    pore_size_index : float
        λ, which has no unit.
    theta_s, theta_r : float
        The saturated and residual water contents, as fractions.

    References
    ----------
    Brooks and Corey (1964), Colorado State University Hydrology Paper 3.

    Examples
    --------
    >>> BrooksCorey(air_entry=20, pore_size_index=0.5).effective_saturation([10, 80])
    array([1. , 0.5])
    """

    name = "brooks-corey"
    title = "Brooks–Corey"
    equation = "<i>S</i><sub>e</sub> = (<i>ψ</i><sub>ae</sub>/<i>ψ</i>)<sup><i>λ</i></sup> past air entry, else 1"
    air_entry_method = "the curve's own parameter, where it leaves saturation"

    air_entry: float = parameter(AIR_ENTRY)
    pore_size_index: float = parameter(Parameter("<i>λ</i>", "", 1, low=0, high=100, scale="log", search=(0.2, 1, 4)))
    theta_s: float = parameter(THETA_S, 1.0)
    theta_r: float = parameter(THETA_R, 0.0)

    def effective_saturation(self, suction: ArrayLike) -> Values:
        return (self.air_entry / np.maximum(suction, self.air_entry)) ** self.pore_size_index

    @property
    def kinks(self) -> tuple[float, ...]:
        return (self.air_entry,)

    @property
    def air_entry_value(self) -> float:
        return self.air_entry


@dataclass(frozen=True)
class Kosugi(RetentionCurve):
    """S_e = erfc[ln(ψ / ψ_m) / (√2 s)] / 2: pore sizes with a lognormal distribution.

    Parameters
    ----------
    psi_m : float
        The suction at which S_e is a half, in kPa.
    s : float
        The standard deviation of ln ψ.
    theta_s, theta_r : float
        The saturated and residual water contents, as fractions.

    References
    ----------
    Kosugi (1996), Water Resources Research 32(9).
    """

    name = "kosugi"
    title = "Kosugi"
    equation = "<i>S</i><sub>e</sub> = erfc[ln(<i>ψ</i>/<i>ψ</i><sub>m</sub>) / (√2 <i>s</i>)] / 2"

    psi_m: float = parameter(Parameter("<i>ψ</i><sub>m</sub>", "kPa", 200, low=0, scale="log", search="suction"))
    s: float = parameter(Parameter("<i>s</i>", "", 1.2, low=0, high=50, scale="log", search=(0.3, 1, 2.5)))
    theta_s: float = parameter(THETA_S, 1.0)
    theta_r: float = parameter(THETA_R, 0.0)

    def effective_saturation(self, suction: ArrayLike) -> Values:
        from scipy.special import ndtr

        return ndtr(-_log_power(floats(suction) / self.psi_m, 1 / self.s))


def _of_mode(spec: Parameter, number: int, **changes: Any) -> Any:
    return parameter(replace(spec, symbol=f"{spec.symbol}<sub>{number}</sub>", **changes))


@dataclass(frozen=True)
class Durner(RetentionCurve):
    """S_e = w S_1 + (1 − w) S_2, each a van Genuchten curve: two modes of pores, as in residual and compacted soils.

    Parameters
    ----------
    weight : float
        w, the share of the pores that is in the first mode.
    alpha_1, n_1, alpha_2, n_2 : float
        Each mode's van Genuchten parameters, with alpha in 1/kPa. The first has the larger alpha.
    theta_s, theta_r : float
        The saturated and residual water contents, as fractions.

    References
    ----------
    Durner (1994), Water Resources Research 30(2).
    """

    name = "durner"
    title = "Durner"
    equation = "<i>S</i><sub>e</sub> = <i>w S</i><sub>1</sub> + (1 − <i>w</i>) <i>S</i><sub>2</sub>"

    weight: float = parameter(Parameter("<i>w</i>", "", 0.4, low=0, high=1))
    alpha_1: float = _of_mode(ALPHA, 1, typical=0.5)
    n_1: float = _of_mode(N, 1, search=(1.7, 3.5))
    alpha_2: float = _of_mode(ALPHA, 2, typical=0.002)
    n_2: float = _of_mode(N, 2, search=(1.3, 2.2))
    theta_s: float = parameter(THETA_S, 1.0)
    theta_r: float = parameter(THETA_R, 0.0)

    def effective_saturation(self, suction: ArrayLike) -> Values:
        first, second = van_genuchten(suction, self.alpha_1, self.n_1), van_genuchten(suction, self.alpha_2, self.n_2)
        return self.weight * first + (1 - self.weight) * second

    def in_order(self) -> "Durner":
        if self.alpha_1 >= self.alpha_2:
            return self
        swapped = {"alpha_1": self.alpha_2, "n_1": self.n_2, "alpha_2": self.alpha_1, "n_2": self.n_1}
        return self.with_values(swapped | {"weight": min(1 - self.weight, 1 - 1e-9)})


@dataclass(frozen=True, eq=False)
class MeasuredSaturation(RetentionCurve):
    """In place of a `curve`, at a set's own tests: their `degrees` of saturation, along the suctions' first axis."""

    curve: RetentionCurve
    degrees: Array

    @property
    def _ends(self) -> tuple[float, float]:
        return self.curve._ends

    def water_content(self, suction: ArrayLike) -> Values:
        suction = floats(suction)
        degrees = self.degrees.reshape(-1, *[1] * (suction.ndim - 1))
        # A test that is saturated, or left out of the fit, may have no S of its own.
        return np.where(np.isnan(degrees), self.curve.water_content(suction), self._ends[1] * degrees)

    def effective_saturation(self, suction: ArrayLike) -> Values:
        dry, wet = self._ends
        return np.maximum(self.water_content(suction) - dry, 0) / (wet - dry)


def water_basis(header: str) -> str:
    """Whether a header says that its water content is "gravimetric" or "volumetric"; "" if it does not say.

    >>> water_basis("w (%)"), water_basis("θ"), water_basis("Water content (cm3/cm3)"), water_basis("Water content")
    ('gravimetric', 'volumetric', 'volumetric', '')
    """
    if re.search(r"gravim|pond[eé]ral|\bgwc\b|g ?/ ?k?g|g k?g[-−⁻]|质量|重量|含水比", header, re.I):
        return "gravimetric"
    if re.search(r"\bvol|θ|theta|\bvwc\b|m\^?[3³]|体积|体積", header, re.I):
        return "volumetric"
    return "gravimetric" if re.search(r"\bw\b", header) else ""


def joint_water_basis(bases: Iterable[str]) -> str:
    """The basis of tests from several tables. One gravimetric table is enough to keep them off a volumetric curve.

    >>> joint_water_basis(["", "volumetric"]), joint_water_basis(["volumetric", "gravimetric"])
    ('volumetric', 'gravimetric')
    """
    found = set(bases)
    if "gravimetric" in found:
        return "gravimetric"
    return "volumetric" if "volumetric" in found else ""


@dataclass(frozen=True, eq=False)
class RetentionData:
    """Measured water content (or degree of saturation), as a fraction, against suction in kPa.

    Parameters
    ----------
    suction, water : array_like
        A value for each point.
    is_saturation : bool
        Whether `water` is a degree of saturation.
    name, notes : str, tuple of str
        What the data are called, and how they were read.
    branch : {"drying", "wetting"}, optional
        Which way the points ran, where that is known.
    other_branch : RetentionData, optional
        The points that ran the other way.
    basis : {"gravimetric", "volumetric", ""}
        Of the water content, where that is known.
    """

    suction: Array
    water: Array
    is_saturation: bool = False
    name: str = ""
    notes: tuple[str, ...] = ()
    branch: str | None = None
    other_branch: "RetentionData | None" = None
    basis: str = ""

    def __post_init__(self) -> None:
        suction, water = floats(self.suction), floats(self.water)
        if suction.ndim != 1 or suction.shape != water.shape or not suction.size:
            raise InputError("A retention curve needs one water content for each suction.")
        if not (np.isfinite([suction, water]).all() and suction.min() >= 0 and water.min() >= 0):
            raise InputError("Suction and water content must be numbers, zero or more. Correct those that are not.")
        choose(self.branch or "drying", ("drying", "wetting"), "branch")
        object.__setattr__(self, "suction", suction)
        object.__setattr__(self, "water", water)
