"""The power envelope, which bends any model that has one φ′."""

import dataclasses
import functools
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.messages import Remedy
from viz.soil.arrays import Values, floats, tan
from viz.soil.parameters import Parameter, parameter
from viz.soil.strength import REFERENCE_STRESS, StrengthModel

ENVELOPES = ("straight", "power")
POWER_SUFFIX = "+power"
# The upper limit is open, and 1 itself is allowed.
EXPONENT = Parameter("<i>b</i>", "", 0.9, low=0.05, high=1 + 2e-9)


@dataclass(frozen=True)
class PowerEnvelope(StrengthModel):
    """τ_f = c′ + 100 tan φ′ (σ / 100)^b + τ_s(ψ), with stresses in kPa. φ′ is the secant angle at 100 kPa."""

    has_one_phi = False
    is_planar = False
    envelope = "power"
    explanation = "<i>φ</i>′ is the secant angle at a net stress of 100 kPa. Stresses are in kPa."
    summary_qualifier = "; φ′ is the secant at 100 kPa"

    exponent: float = dataclasses.field(kw_only=True, metadata=parameter(EXPONENT).metadata)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (type(self).__bases__[1], vars(self))

    def shear_strength(self, net_stress: ArrayLike, suction: ArrayLike = 0.0) -> Values:
        # A negative suction is a pore pressure, which takes from the net stress.
        stress = np.maximum(floats(net_stress) + np.minimum(suction, 0), 0)
        friction = REFERENCE_STRESS * tan(self.phi) * (stress / REFERENCE_STRESS) ** max(self.exponent, 1e-3)
        return self.total_cohesion(np.maximum(suction, 0)) + friction


def _rebuilt(straight: type[StrengthModel], values: dict[str, Any]) -> StrengthModel:
    return with_power_envelope(straight).restored(values)


def with_power_envelope(kind: type[StrengthModel]) -> type[StrengthModel]:
    """The same class each time, so that equal models compare as equal."""
    return _bent(cast(Any, kind))


@functools.cache
def _bent(kind: type[StrengthModel]) -> type[StrengthModel]:
    if issubclass(kind, PowerEnvelope):
        return kind
    if kind.has_one_phi is not True or kind.estimator == "lower bound" or "exponent" in kind.field_names():
        raise InputError(
            kind.term(),
            " cannot take a power envelope, which bends a best fit with one φ′. Choose another model",
            Remedy(model="piecewise"),
            ", or keep it straight",
            Remedy(envelope="straight"),
            ".",
        )
    friction = "100 tan <i>φ</i>′ [(<i>σ</i> − <i>u</i><sub>a</sub>)/100]<sup><i>b</i></sup>"
    # "Linear" would seem to deny the curve.
    title = "Power envelope" if kind.name == "linear" else f"{kind.title}, power envelope"
    traits = {"title": title, "equation": f"<i>c</i>′ + {friction} + {kind.equation}"}
    bent: Any = dataclass(frozen=True)(type(f"Power{kind.__name__}", (PowerEnvelope, kind), traits))
    bent.name = kind.name  # Named only now, so that it does not take the straight model's place in MODELS.
    return bent  # type: ignore[no-any-return]
