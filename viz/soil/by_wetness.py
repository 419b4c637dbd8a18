"""Total stress strength at several water contents or degrees of saturation, for tests that measured no suction."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.messages import Message, Remedy
from viz.soil.arrays import Array, Values, floats
from viz.soil.models import Linear
from viz.soil.parameters import Parameter, is_series
from viz.soil.per_level import PerLevel
from viz.soil.strength import StrengthModel
from viz.soil.strength_kinds import AGAINST, SATURATION, WATER_CONTENT, ThirdAxis


def _equation(axis: ThirdAxis) -> str:
    return f"<i>c</i>({axis.symbol}) + <i>σ</i> tan <i>φ</i>({axis.symbol})"


def _explanation(axis: ThirdAxis) -> str:
    return (
        f"Each {axis.name} has its own <i>c</i> and <i>φ</i>, in total stress. Between levels, <i>c</i> and "
        "tan <i>φ</i> run straight. Nothing is known outside the tested levels."
    )


@dataclass(frozen=True, repr=False)
class ByWetness(PerLevel):
    """τ_f = c + σ tan φ, where c and tan φ run straight between their values at the levels, and are level outside them.

    The levels are in percent. They stand in `suctions`, and in the `suction` that each method takes.
    """

    def __init_subclass__(cls) -> None:
        """The tests settle which of these is fitted, so neither is among the models to choose from."""

    def __repr__(self) -> str:
        return f"{type(self).__name__}(cohesion={self.cohesions}, phi={self.phis}, suctions={self.suctions})"

    def _fill(self, cohesions: tuple[float, ...], phis: tuple[float, ...]) -> None:
        super()._fill(cohesions, phis)
        object.__setattr__(self, "cohesion", cohesions[0])

    @classmethod
    def declared(cls) -> dict[str, Parameter]:
        usual = super().declared()
        return usual | {"phi": replace(usual["phi"], symbol=AGAINST[cls.against].symbols["phi"])}

    @classmethod
    def _levels_for(cls, levels: Array, counts: Array, given: Mapping[str, Any]) -> tuple[float, ...]:
        axis = AGAINST[cls.against].third_axis
        if "suctions" not in given and len(levels) < 2:
            raise InputError(
                f"These tests are all at {axis.at(levels[0])}, and a surface needs two or more. Add tests at another, "
                "or pool the sets",
                Remedy(pool=True),
                ".",
            )
        return super()._levels_for(levels, counts, {"suctions": tuple(levels)} | dict(given))

    @classmethod
    def held_by_name(cls, levels: Array, counts: Array, hold: Mapping[str, Any]) -> dict[str, Any]:
        if "cohesion" in hold and not is_series(hold["cohesion"]):
            raise InputError(
                f"Each {AGAINST[cls.against].third_axis.name} has its own c. Hold one of them, counted from the driest",
                Remedy(hold={"cohesion_1": hold["cohesion"]}),
                ".",
            )
        return dict(hold)

    @property
    def heading(self) -> str:
        return f"Total stress, by {AGAINST[self.against].third_axis.name}"

    @property
    def caveats(self) -> tuple[Message, ...]:
        return ()

    @property
    def without_suction_stress(self) -> str:
        return "These tests are in total stress and measured no suction, so they say nothing of what suction adds."

    def require_one_phi(self) -> None:
        raise InputError(self.without_suction_stress, " Draw the surface", Remedy(figure="surface"), ".")

    def suction_strength(self, suction: ArrayLike) -> Values:
        return np.interp(floats(suction), self.suctions, self.cohesions) - self.cohesion

    def peak_suction(self, net_stress: float = 0.0) -> None:
        return None


@dataclass(frozen=True, repr=False)
class ByWaterContent(ByWetness):
    """
    >>> model = ByWaterContent(cohesion=(90, 50), phi=(45, 0), suctions=(8, 12))
    >>> round(float(model.shear_strength(100, 10)), 6)
    120.0
    """

    name, against, title = PerLevel.name, "water-content", "By water content"
    equation, explanation, summary_qualifier = _equation(WATER_CONTENT), _explanation(WATER_CONTENT), ""


@dataclass(frozen=True, repr=False)
class BySaturation(ByWetness):
    name, against, title = PerLevel.name, "saturation", "By degree of saturation"
    equation, explanation, summary_qualifier = _equation(SATURATION), _explanation(SATURATION), ""


_MODELS: dict[str, type[ByWetness]] = {kind.against: kind for kind in (ByWaterContent, BySaturation)}


def model_against(against: str, asked: type[StrengthModel]) -> type[StrengthModel]:
    """The only model of tests that are set `against` their wetness. Other tests keep the one that is `asked` for."""
    if not against:
        if asked.against:
            raise InputError(
                "This model is for tests in total stress. Read them so", Remedy(against=asked.against), "."
            )
        return asked
    if asked not in (Linear, PerLevel, _MODELS[against]):
        raise InputError(
            f"Each {AGAINST[against].third_axis.name} has its own straight envelope, in total stress, so there is no "
            "choice of model, equation or envelope. Leave that out."
        )
    return _MODELS[against]
