"""Ideal triaxial tests at constant cell pressure, whose pore pressures rise in step with the deviator stress D.

    net σ3 = its start − AIR D          suction = its start − (WATER − AIR) D

The paths are straight, which is for teaching: a real soil's ratios change as a test goes on.
"""

import dataclasses
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError, choose
from viz.messages import Remedy
from viz.soil.arrays import Array, floats
from viz.soil.strength import StrengthModel

PATH_KINDS = {
    "drained": "Drained",
    "constant-water": "Constant water content",
    "undrained": "Undrained",
    "unconfined": "Unconfined",
}
# Where no ratio is given: WATER, and an undrained test's AIR as a share of it.
_USUAL_WATER, _USUAL_AIR_SHARE = 0.2, 0.5
_MOST_RATIO = 10
# A path that has not failed at this deviator stress, in kPa, never will.
_MOST_DEVIATOR = 1e7
# The first crossing of the surface is sought among these shares of the longest that the path could be.
_SEARCH = np.r_[0, np.geomspace(1e-9, 0.02, 100), np.linspace(0.03, 1, 98)]

Ending = Literal["failure", "suction", "net stress"]


@dataclass(frozen=True)
class Drainage:
    """A kind of test. `water` and `air` are Δu_w / D and Δu_a / D, and `assumed` names those that nobody gave."""

    kind: str
    name: str
    water: float = 0.0
    air: float = 0.0
    assumed: tuple[str, ...] = ()

    def saturated(self) -> "Drainage":
        """With no suction there is one pore pressure, the water's."""
        return dataclasses.replace(self, air=self.water, assumed=tuple(each for each in self.assumed if each != "air"))


def split_paths(given: str | Sequence[str]) -> list[str]:
    """One text for each path.

    >>> split_paths("drained, undrained = 0.2, 0.1; unconfined")
    ['drained', 'undrained=0.2,0.1', 'unconfined']
    """
    text = ";".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
    text = re.sub(r"\s*([=,])\s*", r"\1", text.lower().replace("−", "-").replace("constant water", "constant-water"))
    return list(dict.fromkeys(part for part in re.split(r"[;,\s]+(?=[a-z]|$)", text.strip(" ;,")) if part))


def parse_drainage(text: str) -> Drainage:
    """From KIND[=WATER[,AIR]].

    >>> parse_drainage("undrained=0.4")
    Drainage(kind='undrained', name='Undrained', water=0.4, air=0.2, assumed=('air',))
    """
    kind, has_ratios, numbers = text.partition("=")
    kind = choose(kind, PATH_KINDS, "kind of path")
    try:
        ratios = [float(number) for number in numbers.split(",")] if has_ratios else []
    except ValueError:
        ratios = [math.nan]
    if len(ratios) > 2 or not all(abs(ratio) <= _MOST_RATIO for ratio in ratios):
        raise InputError(
            f"{text!r} is not a path. After its kind come the rises in pore water and pore air pressure for each unit "
            f"of deviator stress, from −{_MOST_RATIO} to {_MOST_RATIO}, with a decimal point",
            Remedy(path="undrained=0.2,0.1"),
            ".",
        )
    if kind == "drained":
        if any(ratios):
            raise InputError("A drained test has no rise in pore pressure. Give no ratios", Remedy(path=kind), ".")
        return Drainage(kind, PATH_KINDS[kind])
    if kind == "constant-water" and any(ratios[1:]):
        raise InputError(
            "At constant water content the air drains. Give the water's ratio alone, with a decimal point",
            Remedy(path="constant-water=0.2"),
            ".",
        )
    water = ratios[0] if ratios else _USUAL_WATER
    usual_air = _USUAL_AIR_SHARE * water if kind == "undrained" else 0.0
    assumed = (("water",) if kind == "constant-water" else ("water", "air"))[len(ratios) :]
    return Drainage(kind, PATH_KINDS[kind], water, ratios[1] if len(ratios) == 2 else usual_air, assumed)


def skempton_drainages(skempton: ArrayLike) -> list[Drainage]:
    """The drained test, and the undrained one for Skempton's A (and B), in which both pressures rise by A B."""
    a, b, *more = [*map(float, np.ravel(skempton)), 1.0]
    if len(more) > 1 or not (math.isfinite(a) and 0 <= b <= 1):
        raise InputError("Give Skempton's A, or A and a B from 0 to 1", Remedy(skempton=(0.5, 1)), ".")
    return [parse_drainage("drained"), Drainage("skempton", f"Undrained, A = {a:g}", a * b, a * b)]


@dataclass(frozen=True)
class IdealPath:
    """From a net `sigma3` and a `suction` to the `deviator` stress at its `ending`: failure, or what ran out first."""

    drainage: Drainage
    sigma3: float
    suction: float
    deviator: float
    ending: Ending = "failure"

    def state(self, share: ArrayLike = 1.0) -> tuple[Array, Array, Array]:
        """Net σ3, suction and deviator stress, in kPa, at shares of the way."""
        deviator, water, air = self.deviator * floats(share), self.drainage.water, self.drainage.air
        sigma3, suction = self.sigma3 - air * deviator, self.suction - (water - air) * deviator
        return np.maximum(sigma3, 0), np.maximum(suction, 0), np.asarray(deviator)


def shear(model: StrengthModel, drainage: Drainage, sigma3: float, suction: float) -> IdealPath:
    """The path as far as the first circle that touches the surface, or until its suction or net stress is zero."""
    from scipy.optimize import brentq

    drainage = drainage if suction else drainage.saturated()
    sigma3 = 0.0 if drainage.kind == "unconfined" else sigma3
    falls: dict[Ending, tuple[float, float]] = {
        "suction": (suction, drainage.water - drainage.air),
        "net stress": (sigma3, drainage.air),
    }
    limits: dict[Ending, float] = {name: start / rate for name, (start, rate) in falls.items() if rate > 0}
    limits["failure"] = _MOST_DEVIATOR
    ending = min(limits, key=limits.__getitem__)
    longest = IdealPath(drainage, sigma3, suction, limits[ending], ending)

    def reserve(share: ArrayLike) -> Array:
        minor, suction_now, deviator = longest.state(share)
        return floats(model.sigma1_at_failure(minor, suction_now) - minor - deviator)

    with np.errstate(all="ignore"):
        reserves = reserve(_SEARCH)
    first = int(np.argmin(reserves > 0))
    if reserves[first] <= 0:
        share = brentq(lambda at: float(reserve(at)), *_SEARCH[first - 1 : first + 1], xtol=1e-18) if first else 0.0
        return IdealPath(drainage, sigma3, suction, share * longest.deviator)
    if ending == "failure" or np.isnan(reserves[first]):
        raise InputError(
            f"The path “{drainage.name}” never meets the failure line, since its pore pressures fall and the soil "
            "gains strength faster than it is loaded. Give a larger ",
            *(("A", Remedy(skempton=...)) if drainage.kind == "skempton" else ("ratio", Remedy(path=...))),
            ".",
        )
    return longest
