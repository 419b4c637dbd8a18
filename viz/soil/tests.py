"""Test results at failure: the value that readers make, and fits and figures take."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.soil.arrays import Array, cos, floats, ratio, sin, tan
from viz.soil.names import listed, places_of
from viz.soil.origin import Origin
from viz.soil.paths import StressPath
from viz.soil.shear_box import ShearRecord

MAX_TESTS = 5000
MAX_STRESS = 1e8
# Measured suctions wander about their target; within this share of each other they are one level.
LEVEL_TOLERANCE = 0.02
# What a set may hold for each of its tests, beside its arrays.
LISTS = ("names", "rows", "paths", "shear_records", "samples")


def group_levels(values: Array) -> tuple[Array, Array]:
    """The distinct values, with near ones merged to their mean, and the level of each value.

    >>> group_levels(np.array([100.5, 0, 99.5]))
    (array([  0., 100.]), array([1, 0, 1]))
    """
    starts: list[float] = []
    for value in np.unique(values):
        if not starts or value - starts[-1] > LEVEL_TOLERANCE * abs(value) + 1e-9:
            starts.append(value)
    index = np.searchsorted(starts, values, side="right") - 1
    return np.round(np.bincount(index, values) / np.bincount(index), 9), index


def is_scattered(levels: Array, counts: Array) -> bool:
    """Whether suctions, with `counts` tests at each, were unplanned. Planned ones are few, and round or repeated."""
    return len(levels) > 12 or (len(levels) > 5 and counts.mean() < 2 and bool((levels % 5).any()))


class Tests:
    """Triaxial results (`sigma3` with `sigma1` or `deviator`) or direct shear results (`net_stress`, `shear_stress`).

    Stresses are net (effective, for saturated soil), at failure, in kPa. `sigma1` is the major principal stress, also
    in an `extension` test. `undrained` marks unconfined and UU tests, whose stresses are total. A test whose `used`
    is false is drawn but not fitted. `pore_pressure` is what turns an effective circle into its total one.
    `paths` and `shear_records` are the raw logs, one for each test. `water_content` and `saturation` are fractions,
    kept where no suction was measured; one that is read off a retention curve with them `is_suction_inferred`.

    A pool has the sets that it was made of as its `members`, and the name of each test's own among its `samples`.
    `soils` is the header of a column that names several soils among these tests, and then those soils.

    `slips`, where a reader gives it, yields the same tests in the same order as they would read if one plausible slip
    in the file were undone, each after a clause that fits "If ..., the fit would be". They explain; none is applied.

    >>> Tests(suction=[0, 60], sigma3=10, deviator=[50, 90]).q
    array([25., 45.])
    """

    __test__ = False  # Not a pytest class.

    def __init__(
        self,
        *,
        suction: ArrayLike = 0.0,
        sigma3: ArrayLike | None = None,
        sigma1: ArrayLike | None = None,
        deviator: ArrayLike | None = None,
        net_stress: ArrayLike | None = None,
        shear_stress: ArrayLike | None = None,
        pore_pressure: ArrayLike = np.nan,
        excess_pore_pressure: ArrayLike = np.nan,
        extension: ArrayLike = False,
        used: ArrayLike = True,
        names: Sequence[str] | None = None,
        rows: Sequence[int] = (),
        paths: Sequence[StressPath] = (),
        name: str = "",
        undrained: bool = False,
        reported: Mapping[str, float] | None = None,
        notes: Sequence[str] = (),
        slips: Callable[[], Iterable[tuple[str, "Tests"]]] | None = None,
        shear_records: Sequence[ShearRecord] = (),
        water_content: ArrayLike = np.nan,
        saturation: ArrayLike = np.nan,
        is_suction_inferred: bool = False,
        is_residual: bool = False,
        origin: Origin | None = None,
        members: Sequence["Tests"] = (),
        samples: Sequence[str] = (),
        soils: tuple[str, Sequence[str]] | None = None,
    ) -> None:
        self._arguments = {key: value for key, value in locals().items() if key != "self"}
        self.is_triaxial = sigma3 is not None
        given = [value is not None for value in (sigma3, sigma1, deviator, net_stress, shear_stress)]
        if given not in ([1, 1, 0, 0, 0], [1, 0, 1, 0, 0], [0, 0, 0, 1, 1]):
            raise InputError("Give sigma3 with either sigma1 or deviator, or net_stress with shear_stress.")
        first, second = (value for value in (sigma3, sigma1, deviator, net_stress, shear_stress) if value is not None)
        try:
            inputs = [suction, first, second, pore_pressure, excess_pore_pressure, extension, used]
            inputs += [water_content, saturation]
            columns = [np.array(a) for a in np.broadcast_arrays(*(np.atleast_1d(floats(v)) for v in inputs))]
        except (TypeError, ValueError) as error:
            raise InputError(f"Each quantity must be one number, or one number for each test: {error}") from None
        self.suction, self.confining, second, self.pore_pressure, self.excess_pore_pressure = columns[:5]
        self.extension, self.used = columns[5] != 0, columns[6] != 0
        # The quantity that the laboratory measures: the deviator stress, or the shear stress.
        self.measured: Array = second - self.confining if sigma1 is not None else second
        self.names = tuple(map(str, names)) if names is not None else tuple(f"Test {i + 1}" for i in range(len(self)))
        self.rows, self.paths, self.name, self.undrained = tuple(rows), tuple(paths), name, undrained
        self.reported, self.notes = dict(reported or {}), tuple(notes)
        self.slips, self.shear_records = slips, tuple(shear_records)
        self.water_content, self.saturation = columns[7:]
        self.is_suction_inferred, self.is_residual = is_suction_inferred, is_residual
        self.origin, self.soils = origin or Origin(), soils
        self.members, self.samples = tuple(members), tuple(samples)
        self._check()

    def _check(self) -> None:
        if self.suction.ndim != 1 or not 0 < len(self) <= MAX_TESTS or len(self.names) != len(self):
            raise InputError(f"A set holds 1 to {MAX_TESTS:,} tests, with one value and one name for each.")
        if self.samples and len(self.samples) != len(self):
            raise InputError("Give one sample's name for each test.")
        confining = "sigma3" if self.is_triaxial else "the normal stress"
        weak = "sigma1 is under or equal to sigma3" if self.is_triaxial else "the shear stress is not over zero"
        faults = (
            (
                ~(np.abs([self.suction, self.confining, self.measured]) < MAX_STRESS).all(axis=0),
                "a stress is missing, or too large to be one. Correct the value or its unit.",
            ),
            (
                self.measured <= 0,
                f"{weak}. Correct the value or leave the test out. If the column holds the deviator stress, "
                "say so (--column deviator=HEADER)."
                if self.is_triaxial
                else f"{weak}. Correct the value or leave the test out.",
            ),
            (
                # A log that liquefies can dip a little under zero within the transducers' accuracy.
                self.confining < (-0.05 * self.measured if self.paths else 0),
                f"{confining} is negative once the pore pressure is taken off. Compression is positive: check the "
                "sign, and whether the stress was already net or effective.",
            ),
        )
        for bad, message in faults:
            if bad.any():
                index = int(np.argmax(bad))
                raise InputError(f"{f'row {self.rows[index]}' if self.rows else self.names[index]}: {message}")

    def __len__(self) -> int:
        return len(self.suction)

    def __repr__(self) -> str:
        return "\n".join([f"<Tests {self.name!r}: {len(self)} {self.kind}>", *self.notes])

    def replace(self, **changes: Any) -> "Tests":
        return Tests(**self._arguments | changes)

    def without(self, *indices: int | str) -> "Tests":
        """The same tests, with some left out of the fit: each by its index from 0, its name or its sample's."""
        places = [place for each in indices for place in (self.places_of(each) if isinstance(each, str) else [each])]
        return self.replace(used=self.used & ~np.isin(np.arange(len(self)), places))

    def places_of(self, name: str) -> list[int]:
        """The indices of the sample or the test of this name, or else of the tests whose names hold all its words."""
        found = [place for place, sample in enumerate(self.samples) if sample == name]
        found = found or (places_of(name, self.names, in_part=False) if name.strip() else [])
        if not found:
            raise InputError(f"There is no test {name!r}. The tests are: {listed(self.names, 12)}.")
        return found

    @property
    def arrays(self) -> dict[str, Array]:
        """Each quantity that has a number for each test, by its keyword."""
        stresses = ("sigma3", "deviator") if self.is_triaxial else ("net_stress", "shear_stress")
        others = "suction", "pore_pressure", "excess_pore_pressure", "extension", "used", "water_content", "saturation"
        return {key: getattr(self, key) for key in (*stresses, *others)}

    def subset(self, keep: Array) -> "Tests":
        """Only the tests where `keep` is true."""
        lists = {key: getattr(self, key) for key in LISTS}
        return self.replace(
            sigma1=None,
            slips=None,
            **{key: values[keep] for key, values in self.arrays.items()},
            **{key: [items[i] for i in np.flatnonzero(keep)] for key, items in lists.items() if items},
        )

    def by_sample(self) -> list["Tests"]:
        """A pool's members, with the tests that it leaves out marked. Any other set is its own one sample."""
        if not self.members:
            return [self]
        found = []
        for member in self.members:
            names = [f"{member.name}, {name}" for name in member.names]
            rows = [place for place, sample in enumerate(self.samples) if sample == member.name]
            if len(rows) == len(member):
                used = self.used[rows]
            else:  # The pool is a subset of what it was.
                used = np.isin(names, [self.names[row] for row in rows if self.used[row]])
            if rows:
                found.append(member if np.array_equal(used, member.used) else member.replace(used=used))
        return found

    @property
    def sample_count(self) -> int:
        """How many of a pool's samples have a test in use. It is 0 for a set that is no pool."""
        return len({sample for sample, used in zip(self.samples, self.used, strict=False) if used})

    @property
    def strength(self) -> str:
        """Which strength the tests measure. Only sets that agree in this can be pooled."""
        if self.is_triaxial:
            return "undrained" if self.undrained else "triaxial"
        return "undrained " * self.undrained + "shear box" + " residual" * self.is_residual

    @property
    def kind(self) -> str:
        if not self.is_triaxial:
            return "direct shear"
        if self.undrained:
            return "undrained triaxial" if self.confining.any() else "unconfined compression"
        return "triaxial"

    @property
    def has_suction(self) -> bool:
        return bool((self.suction > 0).any())

    def _only(self, triaxial: bool, values: Array) -> Array:
        if self.is_triaxial != triaxial:
            raise AttributeError(f"{self.kind} tests do not have this stress")
        return values

    @property
    def sigma3(self) -> Array:
        return self._only(True, self.confining)

    @property
    def deviator(self) -> Array:
        return self._only(True, self.measured)

    @property
    def sigma1(self) -> Array:
        return self.sigma3 + self.deviator

    @property
    def p(self) -> Array:
        """Lambe's p: the centre of the circle."""
        return self.sigma3 + self.q

    @property
    def q(self) -> Array:
        """Lambe's q: the radius of the circle."""
        return self.deviator / 2

    @property
    def net_stress(self) -> Array:
        return self._only(False, self.confining)

    @property
    def shear_stress(self) -> Array:
        return self._only(False, self.measured)

    @property
    def skempton_a_bar(self) -> Array:
        """Δu / Δσ_axial at failure, NaN where the rise in pore pressure is unknown. A is this over B."""
        return ratio(self.excess_pore_pressure, np.where(self.extension, -1, 1) * self.measured)

    def failure_plane_stresses(self, phi: ArrayLike) -> tuple[Array, Array]:
        """Net normal and shear stress on the failure plane: where an envelope at `phi` would touch each circle."""
        if self.is_triaxial:
            return self.p - self.q * sin(phi), self.q * cos(phi)
        return self.confining, self.measured

    def total_cohesion(self, phi: ArrayLike) -> Array:
        """The intercept of the envelope at `phi` through each test. `phi` is one angle, or one for each test."""
        normal, shear = self.failure_plane_stresses(phi)
        return shear - normal * tan(phi)
