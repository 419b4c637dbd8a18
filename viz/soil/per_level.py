"""The model in which each suction has its own cohesion and friction angle."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.messages import Message, Remedy
from viz.soil.arrays import MAX_SUCTION, Array, Values, atan, floats, tan
from viz.soil.parameters import Parameter, is_series, series_place
from viz.soil.strength import StrengthModel
from viz.soil.tests import is_scattered

BETWEEN_LEVELS = (
    "Each suction level has its own total cohesion <i>c</i> and its own <i>φ</i>′. Between levels, <i>c</i> and "
    "tan <i>φ</i>′ run straight. Past the last level they keep its values."
)
_EXAMPLE = Remedy(parameters={"suctions": (0, 50, 100), "cohesion": (5, 30, 45), "phi": (26, 29, 32)})
# What a table to begin exploring from gains at each level.
_TYPICAL_COHESION_STEP = 20.0
_TYPICAL_PHI_STEP = 2.0


def _checked_levels(values: Any) -> tuple[float, ...]:
    try:
        suctions = np.atleast_1d(floats(values))
    except (TypeError, ValueError):
        suctions = np.array([np.nan])
    is_in_range = ((suctions >= 0) & (suctions <= MAX_SUCTION)).all()
    if suctions.ndim != 1 or len(suctions) < 2 or not is_in_range or not (np.diff(suctions) > 0).all():
        raise InputError(
            PerLevel.term(),
            f" needs two or more suctions, from 0 to {MAX_SUCTION:,.0f} kPa in rising order, with c and φ′ at each",
            _EXAMPLE,
            ".",
        )
    return tuple(suctions.tolist())


@dataclass(frozen=True, repr=False)
class PerLevel(StrengthModel):
    """τ_f = c(ψ) + σ_n tan φ′(ψ), where c and tan φ′ run straight between their values at `suctions`.

    `cohesion` and `phi` are given as a value for each suction, and kept as `cohesions` and `phis`. As in every model,
    the attributes `cohesion` and `phi` are the values at zero suction.

    Past the last level nothing changes. Under the first, φ′ is the first level's, and c runs straight to c′: the first
    segment's value at zero suction, kept between zero and the first level's c.

    Parameters
    ----------
    cohesion, phi : sequence of float
        Total cohesion in kPa, and φ′ in degrees, at each level.
    suctions : sequence of float
        The levels, in kPa, rising.

    Examples
    --------
    >>> model = PerLevel(cohesion=(10, 30), phi=(0, 45), suctions=(0, 100))
    >>> round(float(model.shear_strength(net_stress=200, suction=50)), 6), model.cohesion
    (120.0, 10.0)
    """

    name = "per-level"
    title = "Per-level"
    equation = "<i>c</i>(<i>ψ</i>) + (<i>σ</i> − <i>u</i><sub>a</sub>) tan <i>φ</i>′(<i>ψ</i>)"
    has_one_phi = False
    explanation = BETWEEN_LEVELS
    summary_qualifier = ", at zero suction"

    suctions: tuple[float, ...] = ()
    cohesions: tuple[float, ...] = field(init=False)
    phis: tuple[float, ...] = field(init=False)

    def __post_init__(self) -> None:
        suctions = _checked_levels(self.suctions)
        cohesions: Any = self.cohesion if is_series(self.cohesion) else (self.cohesion,)
        phis: Any = self.phi if is_series(self.phi) else (self.phi,) * len(suctions)
        checked = {}
        for name, values in (("cohesion", cohesions), ("phi", phis)):
            if len(values) != len(suctions):
                raise InputError(
                    f"There are {len(suctions)} suctions, so ",
                    self.term_of(name),
                    f" needs {len(suctions)} values and has {len(values)}. Give one for each suction",
                    _EXAMPLE,
                    ".",
                )
            spec = self.declared()[name]
            checked[name] = tuple(
                spec.at(place).check(f"{name}_{place}", value) for place, value in enumerate(values, 1)
            )
        object.__setattr__(self, "suctions", suctions)
        self._fill(checked["cohesion"], checked["phi"])

    def _fill(self, cohesions: tuple[float, ...], phis: tuple[float, ...]) -> None:
        slope = (cohesions[1] - cohesions[0]) / (self.suctions[1] - self.suctions[0])
        run_back = cohesions[0] - slope * self.suctions[0]
        object.__setattr__(self, "cohesions", cohesions)
        object.__setattr__(self, "phis", phis)
        object.__setattr__(self, "cohesion", min(max(run_back, 0.0), cohesions[0]))
        object.__setattr__(self, "phi", phis[0])

    def __repr__(self) -> str:
        return f"PerLevel(cohesion={self.cohesions}, phi={self.phis}, suctions={self.suctions})"

    @classmethod
    def is_table(cls, name: str) -> bool:
        return name in ("cohesion", "phi", "suctions")

    @classmethod
    def declared(cls) -> dict[str, Parameter]:
        """A level's cohesion is a total cohesion, and must not pass for c′."""
        usual = super().declared()
        return usual | {"cohesion": replace(usual["cohesion"], symbol="<i>c</i>")}

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        cls.check_names(values)
        if not {"suctions", "cohesion", "phi"} <= {series_place(name)[0] for name in values}:
            raise InputError(
                cls.term(), " needs c and φ′ at each suction. Give data to fit, or type them", _EXAMPLE, "."
            )
        return super().from_values(values)

    @classmethod
    def _levels_for(cls, levels: Array, counts: Array, given: Mapping[str, Any]) -> tuple[float, ...]:
        if "suctions" in given:
            return _checked_levels(given["suctions"])
        if is_scattered(levels, counts):
            raise InputError(
                cls.term(),
                f" needs tests at a few suction levels, and these are scattered over {len(levels)} suctions. "
                "Name the levels",
                Remedy(hold={"suctions": (0, float(f"{levels[-1]:.3g}"))}),
                ", or choose a model with one φ′",
                Remedy(model="piecewise"),
                ".",
            )
        tested = np.unique(np.maximum(levels, 0))
        if len(tested) < 2:
            raise InputError(
                cls.term(),
                f" needs tests at two or more suctions, and these are all at {tested[0]:g} kPa. Add tests at "
                "another suction, or choose a model with one φ′",
                Remedy(model="linear"),
                ".",
            )
        return _checked_levels(tested)

    @classmethod
    def held_by_name(cls, levels: Array, counts: Array, hold: Mapping[str, Any]) -> dict[str, Any]:
        """One held cohesion is c′, so it belongs to the level at zero suction."""
        held = dict(hold)
        if "cohesion" not in held or is_series(held["cohesion"]):
            return held
        lowest = cls._levels_for(levels, counts, held)[0]
        if lowest > 0:
            raise InputError(
                cls.term(),
                f" cannot hold c′, because its lowest level is at {lowest:g} kPa and not at zero suction. "
                "Release c′, or hold that level's own c",
                Remedy(hold={"cohesion_1": 10}),
                ".",
            )
        return {"cohesion_1": held.pop("cohesion")} | held

    @classmethod
    def outline(cls, levels: Array, counts: Array, given: Mapping[str, Any]) -> dict[str, Any]:
        suctions = cls._levels_for(levels, counts, given)
        steps = np.arange(len(suctions))
        cohesion = given.get("cohesion", cls.declared()["cohesion"].typical)
        if not is_series(cohesion):
            cohesion = tuple(cohesion + _TYPICAL_COHESION_STEP * steps)
        return {"cohesion": cohesion, "phi": given.get("phi", cls.declared()["phi"].typical), "suctions": suctions}

    @classmethod
    def typical(cls, given: Mapping[str, Any]) -> Self:
        """A table in which φ′ rises, as it is seen to in many soils."""
        model = super().typical(given)
        if is_series(given.get("phi")):
            return model
        rising = model.phi + _TYPICAL_PHI_STEP * np.arange(len(model.suctions))
        return model.with_values({"phi": tuple(rising)}) if rising[-1] < 90 else model

    def entry(self, name: str) -> Any:
        if name == "cohesion":
            return self.cohesions
        if name == "phi":
            return self.phis
        return super().entry(name)

    def with_values(self, values: Mapping[str, Any], *, check: bool = True) -> Self:
        table = self.typed
        for name, value in values.items():
            stem, place = series_place(name)
            if name in table:
                table[name] = value
            elif stem in ("cohesion", "phi") and is_series(table[stem]) and place <= len(table[stem]):
                table[stem] = [*table[stem][: place - 1], value, *table[stem][place:]]
            else:
                raise self._unknown(name)
        if check or values.keys() & table.keys():
            return type(self)(**table)
        changed = copy.copy(self)
        changed._fill(tuple(table["cohesion"]), tuple(table["phi"]))
        return changed

    @property
    def kinks(self) -> tuple[float, ...]:
        return self.suctions

    @property
    def caveats(self) -> tuple[Message, ...]:
        if self.suctions[0] == 0:
            return ()
        caveat = Message(
            f"No level is at zero suction, so c′, {self.cohesion:.1f} kPa, is an extrapolation from the first two "
            f"levels, and φ′ under {self.suctions[0]:g} kPa is taken as the first level's, {self.phi:.1f}°.",
            kind="warning",
        )
        return (caveat,)

    def phi_at(self, suction: ArrayLike) -> Values:
        return atan(np.interp(floats(suction), self.suctions, tan(self.phis)))

    def added_strength(self, suction: Array) -> Values:
        suctions, cohesions = self.suctions, self.cohesions
        if suctions[0] > 0:
            suctions, cohesions = (0.0, *suctions), (self.cohesion, *cohesions)
        return np.interp(suction, suctions, cohesions) - self.cohesion
