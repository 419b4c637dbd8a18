"""A model from a user's own τ_f(σ, ψ): a Python function, or typed arithmetic."""

import dataclasses
import functools
import html
import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.soil import arithmetic
from viz.soil.arrays import Array, Values, atan, floats, tan
from viz.soil.parameters import Parameter, parameter
from viz.soil.retention import GIVE_A_CURVE, RetentionCurve
from viz.soil.strength import REFERENCE_STRESS, StrengthModel

EQUATION = "equation"
# The stresses and suctions, in kPa, at which a surface is tried for straightness.
_TRIED = np.array([[0.0], [3], [100], [700], [5000]]), np.array([0.0, 7, 150, 3000])
_FROM_CURVE = {"S": "saturation", "Theta": "saturation", "Se": "effective_saturation"}


@dataclass(frozen=True)
class OwnModel(StrengthModel):
    """Unless they are among its parameters, `cohesion` is τ_f at the origin, and `phi` the secant angle to 100 kPa."""

    estimator = "search"
    # It takes sigma, psi, the `curve_names` that it uses, and the parameters.
    function: ClassVar[Callable[..., Values]]
    curve_names: ClassVar[tuple[str, ...]] = ()
    # The user's text or function.
    made_from: ClassVar[Any]
    if not TYPE_CHECKING:  # These two take the place of the fields of those names, and are floats as those are.
        cohesion: ClassVar[float] = property(lambda self: float(self.shear_strength(0, 0)))
        phi: ClassVar[float] = property(lambda self: self._secant_phi())

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.curve_names and not isinstance(self.curve, RetentionCurve):
            raise InputError(f"{self.curve_names[0]} comes from a retention curve. Add one", GIVE_A_CURVE, ".")

    def __reduce__(self) -> tuple[Any, ...]:
        """Its class is made at run time, so a pickle holds what that was made from."""
        return _rebuilt, (type(self).made_from, vars(self))

    def _secant_phi(self) -> float:
        return float(atan(np.diff(self.shear_strength([0, REFERENCE_STRESS]))[0] / REFERENCE_STRESS))

    def shear_strength(self, net_stress: ArrayLike, suction: ArrayLike = 0.0) -> Values:
        # A negative suction is a pore pressure, which takes from the net stress.
        sigma, psi = np.broadcast_arrays(floats(net_stress) + np.minimum(suction, 0), np.maximum(floats(suction), 0))
        given = {name: getattr(self.curve, _FROM_CURVE[name])(psi) for name in self.curve_names}
        given |= {name: vars(self)[name] for name in self.declared()}
        with np.errstate(all="ignore"):
            found = type(self).function(sigma, psi, **given) + np.zeros(sigma.shape)
            if not np.isfinite(found).all():  # As ψ (a/ψ)^b is at zero suction, though it has a limit there.
                beside = type(self).function(np.maximum(sigma, 1e-12), np.maximum(psi, 1e-12), **given)
                found = np.where(np.isfinite(found), found, beside)
                found[np.isinf(found)] = np.nan  # One kind of gap, which later arithmetic passes on quietly.
        return found[()]

    def total_cohesion(self, suction: ArrayLike) -> Values:
        return self.shear_strength(0, suction)

    def added_strength(self, suction: Array) -> Values:
        return self.shear_strength(0, suction) - self.cohesion

    @property
    def is_straight(self) -> bool:
        strength = self.shear_strength(*_TRIED)
        if not np.isfinite(strength).all():  # A suction at which it has no value says nothing of its shape.
            strength = strength[:, np.isfinite(strength).any(axis=0)]
            if not (strength.size and np.isfinite(strength).all()):
                return False
        phi = self.phi
        plane = strength[0] + _TRIED[0] * tan(phi)
        return bool(np.abs(strength - plane).max() <= 1e-9 * np.abs(strength).max()) and phi >= 0

    @property
    def has_one_phi(self) -> bool:  # type: ignore[override]
        return self.is_straight and bool(np.isclose(self.cohesion, self.shear_strength(0, 0)))

    @property
    def whole_equation(self) -> str:
        return self.equation

    def _steep_phi_b(self) -> tuple[Any, ...]:
        return super()._steep_phi_b() if self.has_one_phi else ()


def _rebuilt(made_from: str | Callable[..., Values], fields: Mapping[str, Any]) -> OwnModel:
    return (equation_kind(made_from) if isinstance(made_from, str) else function_kind(made_from)).restored(fields)


def _spec(name: str, start: float | None, is_angle: bool) -> Parameter:
    symbol = arithmetic.symbol_of(name)
    if is_angle or name in ("phi", "phi_b") or name.startswith("phi_"):
        usual = 30 if name == "phi" else 15
        return Parameter(symbol, "°", start or usual, low=0 if name == "phi" else -90, high=90, scale="tangent")
    if name in ("c", "cohesion"):
        return Parameter(symbol, "kPa", 10 if start is None else start, low=0)
    return Parameter(symbol, "", 1 if start is None else start)


def _kind(
    traits: dict[str, Any],
    starts: Mapping[str, float | None],
    curve_names: tuple[str, ...],
    angles: Collection[str] = (),
) -> type[OwnModel]:
    taken = {
        *dir(OwnModel),
        "name",
        "title",
        "equation",
        "function",
        "made_from",
        "retention",
        "text",
        "air_entry",
        "knots",
        "suctions",
    }
    for name in starts.keys() & taken - {"cohesion", "phi"}:
        raise InputError(f"A parameter cannot be called {name}, which has another meaning here. Rename it.")
    fields: list[Any] = [(name, float, parameter(_spec(name, start, name in angles))) for name, start in starts.items()]
    if curve_names:
        fields.append(("retention", RetentionCurve | None, None))
    # A parameter of one of these names must not find the property in its way.
    shadowed = {name: None for name in ("cohesion", "phi") if name in starts}
    base = type("OwnModel", (OwnModel,), shadowed)
    kind: Any = dataclasses.make_dataclass("Equation", fields, bases=(base,), frozen=True, kw_only=True)
    for key, value in (traits | {"curve_names": curve_names}).items():
        setattr(kind, key, value)
    return kind  # type: ignore[no-any-return]


@functools.lru_cache(maxsize=64)
def equation_kind(text: str) -> type[OwnModel]:
    tree, names = arithmetic.parsed(text)
    unknown = [name for name in names if name not in arithmetic.KNOWN_NAMES]
    if not {"sigma", "psi", *_FROM_CURVE} & set(names) or not 0 < len(unknown) <= arithmetic.MOST_PARAMETERS:
        raise InputError(
            f"An equation gives τ_f from sigma and psi, with 1 to {arithmetic.MOST_PARAMETERS} parameters, such as "
            "c + sigma*tan(phi) + a*psi/(b + psi)."
        )
    for name in unknown:
        if known := next((each for each in ("sigma", "psi") if name.lower() in (each, f"{each}_n")), None):
            raise InputError(f"The equation's {name} would be fitted as a parameter. Write {known}, or rename it.")

    def function(sigma: Array, psi: Array, **values: Values) -> Values:
        return arithmetic.value_of(tree, values | {"sigma": sigma, "psi": psi})

    traits = {"name": EQUATION, "title": "Own equation", "equation": arithmetic.markup_of(tree), "text": text}
    curve_names = tuple(name for name in names if name in _FROM_CURVE)
    return _kind(
        traits | {"function": function, "made_from": text},
        dict.fromkeys(unknown),
        curve_names,
        arithmetic.angles_in(tree),
    )


@functools.lru_cache(maxsize=64)
def function_kind(function: Callable[..., Values]) -> type[OwnModel]:
    """Its first two arguments are net stress and suction. The rest are parameters, whose defaults are their starts."""
    arguments = list(inspect.signature(function).parameters.values())
    if len(arguments) < 3 or any(each.kind in (each.VAR_KEYWORD, each.VAR_POSITIONAL) for each in arguments):
        raise InputError("A model's function takes sigma, psi and then its parameters: f(sigma, psi, a=10, b=100).")
    curve_names = tuple(each.name for each in arguments[2:] if each.name in _FROM_CURVE)
    starts = {e.name: None if e.default is e.empty else e.default for e in arguments[2:] if e.name not in _FROM_CURVE}

    def at_one_point(sigma: float, psi: float, **values: float) -> float:
        try:
            strength = function(*np.array([sigma, psi]), **{name: np.float64(each) for name, each in values.items()})
        except (ArithmeticError, ValueError):  # `math` raises where numpy gives NaN.
            return np.nan
        return float(strength)

    def broadcast(sigma: Array, psi: Array, **values: Values) -> Values:
        try:
            return function(sigma, psi, **values)
        except (TypeError, ValueError):  # It was written for single numbers, with `math` or `if`.
            return np.vectorize(at_one_point, otypes=[float])(sigma, psi, **values)

    name = getattr(function, "__name__", "function").strip("<>")
    equation = f"{html.escape(name)}(<i>σ</i> − <i>u</i><sub>a</sub>, <i>ψ</i>)"
    traits = {"name": name, "title": name.replace("_", " ").capitalize(), "equation": equation, "function": broadcast}
    return _kind(traits | {"made_from": function}, starts, curve_names)


def Equation(text: str, retention: RetentionCurve | None = None, **values: float) -> StrengthModel:
    """A model from typed arithmetic for τ_f, in kPa.

    Parameters
    ----------
    text : str
        In `sigma` (net stress) and `psi` (suction), in kPa, and perhaps a retention curve's `S`, `Se` and `Theta`. Any
        other name is a parameter. `phi`, `phi_b` and the arguments of tan, sin and cos are in degrees.
    retention : RetentionCurve, optional
        For `S`, `Se` and `Theta`.
    **values
        Each parameter's value. To fit them instead, use `viz.fit(tests, equation=text)`.

    Returns
    -------
    StrengthModel

    Examples
    --------
    >>> soil = Equation("c + sigma*tan(phi) + a*psi/(b + psi)", c=12, phi=45, a=90, b=150)
    >>> round(float(soil.shear_strength(100, 150)), 6)
    157.0
    """
    kind = equation_kind(text)
    return kind.from_values(kind.supplied(getattr(retention, "curve", retention)) | values)
