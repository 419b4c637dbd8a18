"""The strength models. Each is one function of suction, τ_s(ψ); `StrengthModel` derives the rest.

Stresses and suctions are in kPa, and angles are in degrees.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from viz.errors import InputError, choose
from viz.messages import Message, Remedy
from viz.soil import terms
from viz.soil.arrays import Array, Values, floats, ratio, tan
from viz.soil.own_models import EQUATION, equation_kind, function_kind
from viz.soil.parameters import Parameter, is_series, parameter
from viz.soil.power import ENVELOPES, POWER_SUFFIX, with_power_envelope
from viz.soil.retention import (
    AIR_ENTRY,
    ALPHA,
    GIVE_A_CURVE,
    FredlundXing,
    N,
    RetentionCurve,
    VanGenuchten,
    van_genuchten,
)
from viz.soil.strength import MODELS, StrengthModel
from viz.soil.tests import is_scattered

PHI_B = Parameter(terms.PHI_B.markup, "°", 15, low=-90, high=90, scale="tangent")

_TAN_PHI = "tan <i>φ</i>′"
_TAN_PHI_B = "tan <i>φ</i><sup>b</sup>"
_PSI_AE = "<i>ψ</i><sub>ae</sub>"


def _rising(name: str, values: Any, *, from_zero: bool = False) -> tuple[float, ...]:
    try:
        suctions = np.atleast_1d(floats(values))
    except (TypeError, ValueError):
        suctions = np.array([np.nan])
    floor = -1e-12 if from_zero else 0
    if suctions.ndim != 1 or not (np.isfinite(suctions).all() and (np.diff(suctions, prepend=floor) > 0).all()):
        raise InputError(
            f"{name} must be suctions over zero in rising order",
            Remedy(parameters={name: (50, 200)}),
            f", not {values!r}.",
        )
    return tuple(suctions.tolist())


@dataclass(frozen=True)
class Linear(StrengthModel):
    """τ_s = ψ tan φ^b (Fredlund et al. 1978). Without phi_b it is the plain Mohr-Coulomb envelope.

    Parameters
    ----------
    cohesion, phi : float
        c′ in kPa, and φ′ in degrees.
    phi_b : float, optional
        φ^b, in degrees.

    References
    ----------
    Fredlund, Morgenstern and Widger (1978), Canadian Geotechnical Journal 15(3).

    Examples
    --------
    >>> round(float(Linear(cohesion=10, phi=45, phi_b=45).shear_strength(net_stress=100, suction=50)), 6)
    160.0
    """

    name = "linear"
    title = "Linear"
    equation = f"<i>ψ</i> {_TAN_PHI_B}"
    is_planar = True

    phi_b: float | None = parameter(PHI_B, None)

    @property
    def knows_suction(self) -> bool:
        return self.phi_b is not None

    def added_strength(self, suction: Array) -> Values:
        if self.phi_b is None:
            raise InputError(
                self.term_of("phi_b"),
                " is not determined. Add a test with suction, or give it",
                Remedy(hold={"phi_b": 15}),
                ".",
            )
        return suction * tan(self.phi_b)


@dataclass(frozen=True)
class Conservative(Linear):
    """A plane whose fitted φ^b keeps it at or under the tests' total cohesion at every tested suction.

    Parameters
    ----------
    cohesion, phi : float
        c′ in kPa, and φ′ in degrees.
    phi_b : float
        φ^b, in degrees.
    """

    name = "conservative"
    title = "Conservative"
    estimator = "lower bound"


@dataclass(frozen=True)
class Bilinear(StrengthModel):
    """τ_s = ψ tan φ′ up to the air-entry value ψ_ae (kPa), and ψ_ae tan φ′ + (ψ − ψ_ae) tan φ^b past it.

    Parameters
    ----------
    cohesion, phi : float
        c′ in kPa, and φ′ in degrees.
    phi_b : float
        φ^b past air entry, in degrees.
    air_entry : float
        ψ_ae, in kPa.

    References
    ----------
    Fredlund, Rahardjo and Gan (1987), 6th International Conference on Expansive Soils.

    Examples
    --------
    >>> Bilinear(cohesion=5, phi=45, phi_b=15, air_entry=50).suction_strength([50, 150]).round(1)
    array([50. , 76.8])
    """

    name = "bilinear"
    title = "Bilinear"
    equation = f"min(<i>ψ</i>, {_PSI_AE}) {_TAN_PHI} + max(<i>ψ</i> − {_PSI_AE}, 0) {_TAN_PHI_B}"

    phi_b: float = parameter(PHI_B)
    air_entry: float = parameter(AIR_ENTRY)

    def added_strength(self, suction: Array) -> Values:
        wet = np.minimum(suction, self.air_entry)
        return wet * tan(self.phi) + (suction - wet) * tan(self.phi_b)


@dataclass(frozen=True)
class Piecewise(StrengthModel):
    """Straight segments that meet at `knots`, with one φ^b each. The first starts at zero; the last runs on.

    Parameters
    ----------
    cohesion, phi : float
        c′ in kPa, and φ′ in degrees.
    phi_b : sequence of float
        Each segment's φ^b, in degrees.
    knots : sequence of float
        The suctions at which segments meet, in kPa.

    Examples
    --------
    >>> round(float(Piecewise(5, 30, phi_b=(45, 0), knots=(100,)).total_cohesion(300)), 6)
    105.0
    """

    name = "piecewise"
    title = "Piecewise"
    equation = f"Σ Δ<i>ψ</i><sub>i</sub> {_TAN_PHI_B}<sub>i</sub>, over the segments below <i>ψ</i>"

    phi_b: tuple[float, ...] = parameter(PHI_B)
    knots: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "knots", _rising("knots", self.knots))
        if not is_series(self.phi_b):
            object.__setattr__(self, "phi_b", (self.phi_b,))
        super().__post_init__()
        if len(self.phi_b) != len(self.knots) + 1:
            raise InputError(
                f"There are {len(self.knots) + 1} segments and {len(self.phi_b)} values of ",
                self.term_of("phi_b"),
                ". Give one for each segment, and a knot where two meet",
                Remedy(parameters={"knots": 100, "phi_b": (25, 10)}),
                ".",
            )

    @classmethod
    def outline(cls, levels: Array, counts: Array, given: Mapping[str, Any]) -> dict[str, Any]:
        if "knots" in given:
            knots = floats(_rising("knots", given["knots"], from_zero=True))
            # A knot at either end of the tests is no break between segments.
            ends = np.isclose(knots[:, None], [0, levels[0], levels[-1]]).any(axis=1)
            knots = knots if is_series(given.get("phi_b")) else knots[~ends]
        elif is_scattered(levels, counts):
            segments = 3 if counts.sum() >= 15 else 2
            knots = np.unique(np.quantile(levels, np.arange(1, segments) / segments, method="nearest"))
        else:
            knots = levels[1:-1]
        slopes = {"phi_b": (PHI_B.typical,) * (len(knots) + 1)}
        return super().outline(levels, counts, slopes | dict(given) | {"knots": tuple(knots)})

    @property
    def kinks(self) -> tuple[float, ...]:
        return self.knots

    def added_strength(self, suction: Array) -> Values:
        starts = np.array([0, *self.knots])
        return np.clip(suction[..., None] - starts, 0, np.diff(starts, append=np.inf)) @ tan(self.phi_b)


@dataclass(frozen=True)
class Bishop(StrengthModel):
    """τ_s = χ ψ tan φ′. χ is one number, a table over `suctions`, or the saturation of a retention curve.

    In a table χψ is interpolated, and stays level past the last entry: interpolating χ itself would put a hump
    of strength that nobody measured between each two entries.

    Parameters
    ----------
    cohesion, phi : float
        c′ in kPa, and φ′ in degrees.
    chi : float or sequence of float, optional
        χ, or its value at each of `suctions`.
    suctions : sequence of float
        In kPa, rising.
    retention : RetentionCurve, optional
        Its degree of saturation is χ, if `chi` is not given.

    References
    ----------
    Bishop (1959), Teknisk Ukeblad 106(39).

    Examples
    --------
    >>> round(float(Bishop(cohesion=5, phi=45, chi=0.6).suction_strength(100)), 6)
    60.0
    """

    name = "bishop"
    title = "Bishop"
    equation = f"<i>χ ψ</i> {_TAN_PHI}"
    estimator = "saturated first"

    chi: float | tuple[float, ...] | None = parameter(Parameter("<i>χ</i>", "", 0.5), None)
    suctions: tuple[float, ...] = ()
    retention: RetentionCurve | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "suctions", _rising("suctions", self.suctions))
        if self.chi is None and self.retention is None:
            raise InputError(
                self.term(),
                " needs ",
                self.term_of("chi"),
                Remedy(parameters={"chi": 0.7}),
                ", or a retention curve to take it from",
                GIVE_A_CURVE,
                ".",
            )
        if len(self.suctions) != (len(self.chi) if isinstance(self.chi, tuple) else 0):
            raise InputError(
                "Give one suction for each value of ",
                self.term_of("chi"),
                Remedy(parameters={"suctions": (50, 200), "chi": (1, 0.4)}),
                ".",
            )

    @classmethod
    def outline(cls, levels: Array, counts: Array, given: Mapping[str, Any]) -> dict[str, Any]:
        suctions = np.atleast_1d(given.get("suctions", levels[levels > 0]))
        if "retention" in given and "suctions" not in given:
            table: dict[str, Any] = {"chi": None}
        elif len(suctions) > 1 and is_series(given.get("chi", ())):
            table = {"chi": (0.5,) * len(suctions), "suctions": tuple(suctions)}
        else:
            table = {}
        return super().outline(levels, counts, table | dict(given))

    @property
    def kinks(self) -> tuple[float, ...]:
        return self.suctions or super().kinks

    def _curve_caveats(self) -> tuple[Message, ...]:
        """With a χ of its own, it does not use its curve."""
        return super()._curve_caveats() if self.chi is None else ()

    def added_strength(self, suction: Array) -> Values:
        if isinstance(self.chi, tuple):
            stresses = np.multiply(self.chi, self.suctions)
            return np.interp(suction, [0, *self.suctions], [0, *stresses]) * tan(self.phi)
        if self.chi is not None:
            return suction * self.chi * tan(self.phi)
        assert self.retention
        return suction * self.retention.saturation(suction) * tan(self.phi)


@dataclass(frozen=True)
class Vanapalli(StrengthModel):
    """τ_s = ψ Θ^κ tan φ′, with Θ = θ / θ_s from a retention curve (Vanapalli et al. 1996).

    Parameters
    ----------
    cohesion, phi : float
        c′ in kPa, and φ′ in degrees.
    kappa : float
        κ, which has no unit.
    retention : RetentionCurve
        It gives Θ.

    References
    ----------
    Vanapalli, Fredlund, Pufahl and Clifton (1996), Canadian Geotechnical Journal 33(3).

    Examples
    --------
    >>> model = Vanapalli(cohesion=5, phi=45, kappa=2, retention=VanGenuchten(alpha=0.01, n=2))
    >>> round(float(model.suction_strength(100)), 6)
    50.0
    """

    name = "vanapalli"
    title = "Vanapalli"
    equation = f"<i>ψ Θ</i><sup><i>κ</i></sup> {_TAN_PHI}"

    kappa: float = parameter(Parameter("<i>κ</i>", "", 1, low=0, high=50, scale="log", search=(0.4, 1, 2.5, 6)), 1.0)
    retention: RetentionCurve | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.retention, RetentionCurve):
            typed = Remedy(retention_held={"alpha": 0.01, "n": 2}).in_python("viz.VanGenuchten(alpha=0.01, n=2)")
            raise InputError(
                self.term(), " needs a retention curve. Add one", GIVE_A_CURVE, ", or type one", typed, "."
            )

    def added_strength(self, suction: Array) -> Values:
        assert self.retention
        return suction * self.retention.saturation(suction) ** self.kappa * tan(self.phi)


@dataclass(frozen=True)
class SuctionStress(StrengthModel):
    """τ_s = ψ S_e tan φ′ (Lu et al. 2010), with S_e from van Genuchten's alpha and n or from a retention curve.

    alpha is in 1/kPa. This is also Vanapalli's second form.

    Parameters
    ----------
    cohesion, phi : float
        c′ in kPa, and φ′ in degrees.
    alpha, n : float, optional
        van Genuchten's parameters.
    retention : RetentionCurve, optional
        In place of `alpha` and `n`.

    References
    ----------
    Lu, Godt and Wu (2010), Water Resources Research 46.

    Examples
    --------
    >>> round(float(SuctionStress(cohesion=5, phi=45, alpha=0.01, n=2).suction_strength(100)), 1)
    70.7
    """

    name = "suction-stress"
    title = "Suction stress"
    equation = f"<i>ψ S</i><sub>e</sub> {_TAN_PHI}"
    preferred_curve = VanGenuchten.name
    from_curve = frozenset({"alpha", "n"})

    alpha: float | None = parameter(ALPHA, None)
    n: float | None = parameter(N, None)
    retention: RetentionCurve | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        typed = [self.alpha is not None, self.n is not None]
        is_given_twice = self.retention and any(typed)
        is_missing = not self.retention and not all(typed)
        if is_given_twice or is_missing:
            raise InputError(
                self.term(),
                " needs either ",
                self.terms_of(("alpha", "n"), " and "),
                Remedy(parameters={"alpha": 0.01, "n": 2}),
                " or a retention curve",
                GIVE_A_CURVE,
                ", and not both.",
            )

    @classmethod
    def outline(cls, levels: Array, counts: Array, given: Mapping[str, Any]) -> dict[str, Any]:
        unused = {"alpha": None, "n": None} if "retention" in given else {}
        return super().outline(levels, counts, unused | dict(given))

    @property
    def curve(self) -> RetentionCurve | None:
        if self.retention:
            return self.retention
        assert self.alpha is not None and self.n is not None
        return VanGenuchten(self.alpha, self.n)

    @property
    def caveats(self) -> tuple[Message, ...]:
        if not isinstance(self.retention, FredlundXing) or self.retention.theta_r is not None:
            return super().caveats
        caveat = Message(
            "The Fredlund–Xing curve has no residual water content, so all of its water counts towards strength. At "
            "high suction that can double the strength. Give the curve one",
            Remedy(retention_held={"theta_r": 0.05}).in_python("theta_r=0.05"),
            ".",
            kind="warning",
        )
        return (*super().caveats, caveat)

    def added_strength(self, suction: Array) -> Values:
        if self.retention:
            return suction * self.retention.effective_saturation(suction) * tan(self.phi)
        assert self.alpha is not None and self.n is not None
        return suction * van_genuchten(suction, self.alpha, self.n) * tan(self.phi)


@dataclass(frozen=True)
class Khalili(StrengthModel):
    """τ_s = χ ψ tan φ′, with χ = (ψ / ψ_ae)^-0.55 past air entry and 1 before it (Khalili and Khabbaz 1998).

    Parameters
    ----------
    cohesion, phi : float
        c′ in kPa, and φ′ in degrees.
    air_entry : float
        ψ_ae, in kPa.

    References
    ----------
    Khalili and Khabbaz (1998), Géotechnique 48(5).

    Examples
    --------
    >>> Khalili(cohesion=5, phi=30, air_entry=40).chi_at([40, 400]).round(3)
    array([1.   , 0.282])
    """

    name = "khalili"
    title = "Khalili–Khabbaz"
    equation = f"<i>ψ</i> min[1, (<i>ψ</i>/{_PSI_AE})<sup>−0.55</sup>] {_TAN_PHI}"

    air_entry: float = parameter(AIR_ENTRY)

    def added_strength(self, suction: Array) -> Values:
        return suction * np.maximum(suction / self.air_entry, 1) ** -0.55 * tan(self.phi)


@dataclass(frozen=True)
class Vilar(StrengthModel):
    """τ_s = ψ / (a + b ψ), with a = 1 / tan φ′ and b = 1 / (c_ult - c′), in 1/kPa (Vilar 2006).

    Parameters
    ----------
    cohesion, phi : float
        c′ in kPa, and φ′ in degrees.
    ultimate_cohesion : float
        c_ult, in kPa: the total cohesion that high suctions tend to.

    References
    ----------
    Vilar (2006), Canadian Geotechnical Journal 43(10).

    Examples
    --------
    >>> round(float(Vilar(cohesion=10, phi=45, ultimate_cohesion=110).suction_strength(100)), 6)
    50.0
    """

    name = "vilar"
    title = "Vilar"
    equation = f"<i>ψ</i> / [1/{_TAN_PHI} + <i>ψ</i>/(<i>c</i><sub>ult</sub> − <i>c</i>′)]"

    ultimate_cohesion: float = parameter(
        Parameter("<i>c</i><sub>ult</sub>", "kPa", 100, low=0, scale="log", search=(5, 15, 40, 100, 250, 700, 3000))
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.ultimate_cohesion <= self.cohesion:
            raise InputError(
                self.term(),
                " needs strength that grows with suction: ",
                self.term_of("ultimate_cohesion"),
                f", {self.ultimate_cohesion:.4g} kPa, must be over ",
                self.term_of("cohesion"),
                f", {self.cohesion:.4g} kPa. Choose another model, or raise it if you gave it.",
            )

    @classmethod
    def outline(cls, levels: Array, counts: Array, given: Mapping[str, Any]) -> dict[str, Any]:
        return super().outline(levels, counts, {"cohesion": 0, "ultimate_cohesion": 1e5} | dict(given))

    def added_strength(self, suction: Array) -> Values:
        gain, saturated = self.ultimate_cohesion - self.cohesion, suction * tan(self.phi)
        # A fit may pass through a negative gain, and needs a slope there to lead it back.
        return ratio(gain * saturated, abs(gain) + saturated, 0)


def model_class(model: Any, values: Collection[str] = ()) -> type[StrengthModel]:
    """From a name, a class, a model or a function. An exponent among the `values` asks for the power envelope."""
    kind: type[StrengthModel]
    if isinstance(model, StrengthModel):
        kind = type(model)
    elif isinstance(model, type) and issubclass(model, StrengthModel):
        kind = model
    elif callable(model):
        kind = function_kind(model)
    elif isinstance(model, str) and model.endswith(POWER_SUFFIX):
        kind = with_power_envelope(model_class(model.removesuffix(POWER_SUFFIX)))
    else:
        kind = MODELS[choose(model, MODELS, "model")]
    return with_power_envelope(kind) if "exponent" in values and not kind.accepts("exponent") else kind


def chosen_kind(model: Any, envelope: str = "straight", equation: str | None = None) -> type[StrengthModel]:
    """The class that a model's name, an envelope and a typed equation add up to."""
    if equation and model not in ("linear", EQUATION):
        raise InputError("An equation is a model of its own. Give the equation or the model, and not both.")
    if isinstance(model, str) and re.search(r"\b(sigma|psi)\b", model):  # No model has such a name.
        equation = model
    kind = equation_kind(equation) if equation else model_class(model)
    return with_power_envelope(kind) if choose(envelope, ENVELOPES, "envelope") == "power" else kind


def make_model(name: Any, values: Mapping[str, Any], retention: RetentionCurve | None = None) -> StrengthModel:
    """A model from its name and typed parameters.

    Parameters
    ----------
    name : str
        A name in `viz.MODELS`.
    values : dict
        Its parameters, in kPa and degrees. An `exponent` gives it the power envelope.
    retention : RetentionCurve, optional
        For the models that stand on one.

    Returns
    -------
    StrengthModel

    Examples
    --------
    >>> make_model("khalili", {"cohesion": 5, "phi": 30, "air_entry": 40})
    Khalili(cohesion=5.0, phi=30.0, air_entry=40.0)
    """
    kind = model_class(name, values)
    given = {key: value for key, value in values.items() if value is not None}
    return kind.from_values(kind.supplied(retention) | given)


def typical_model(name: Any, values: Mapping[str, Any], retention: RetentionCurve | None = None) -> StrengthModel:
    """A model to begin exploring from: `values`, and typical ones for the rest."""
    kind = model_class(name)
    given = kind.supplied(retention) | dict(values)
    if "ultimate_cohesion" in kind.declared():
        given = {"ultimate_cohesion": given.get("cohesion", 0) + 80} | given
    return kind.typical(given)
