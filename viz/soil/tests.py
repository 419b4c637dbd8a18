"""Test results at failure: the value that readers make, and fits and figures take."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from viz.display import Displayed
from viz.errors import InputError, choose
from viz.messages import Blank, Message, Remedy
from viz.soil.arrays import Array, Values, atan, cos, floats, ratio, sin, tan
from viz.soil.names import listed, places_of
from viz.soil.origin import Origin
from viz.soil.paths import StressPath
from viz.soil.shear_box import ShearRecord
from viz.soil.strength import StrengthModel
from viz.soil.strength_kinds import AGAINST, StrengthKind, strength_kind
from viz.soil.terms import SIGMA1, SIGMA3
from viz.soil.touching import radius_about
from viz.soil.wetness_levels import level_of_each

MAX_TESTS = 5000
MAX_STRESS = 1e8
# Measured suctions wander about their target; within this share of each other they are one level.
LEVEL_TOLERANCE = 0.02
_FEW_LEVELS, _MOST_PLANNED_LEVELS = 5, 12
# In place of the header of a column of soils: the tests are logs, and the names of their files tell the soils.
BY_FILE = "#file"
# What a set may hold for each of its tests, beside its arrays.
LISTS = ("names", "rows", "paths", "shear_records", "samples", "labels")
# What may be known of each test beside its stresses. It is NaN where it is not.
PROPERTIES = ("water_content", "saturation", "void_ratio", "strain", "e50", "dilation")
WATER_BASES = ("gravimetric", "volumetric")
_STRESSES = ("sigma3", "sigma1", "deviator", "net_stress", "shear_stress")
_STRESS_PAIRS = (("sigma3", "sigma1"), ("sigma3", "deviator"), ("net_stress", "shear_stress"))
# A log that liquefies can dip under zero stress, within the transducers' accuracy, by this share of its strength.
_LOG_DIP = 0.05


def group_levels(values: Array) -> tuple[Array, Array]:
    """The distinct values, with near ones merged to their mean, and the level of each value.

    >>> group_levels(np.array([100.5, 0, 99.5]))
    (array([  0., 100.]), array([1, 0, 1]))
    """
    levels, index = _grouped(np.asarray(values, float).tobytes())
    return levels.copy(), index.copy()


# A figure groups the same suctions some thirty times, and again in each frame of a slider.
@functools.lru_cache(maxsize=32)
def _grouped(packed: bytes) -> tuple[Array, Array]:
    values, starts = np.frombuffer(packed), list[float]()
    for value in np.unique(values):
        if not starts or value - starts[-1] > LEVEL_TOLERANCE * abs(value) + 1e-9:
            starts.append(value)
    index = np.searchsorted(starts, values, side="right") - 1
    return np.round(np.bincount(index, values) / np.bincount(index), 9), index


def is_scattered(levels: Array, counts: Array) -> bool:
    """Whether suctions, with `counts` tests at each, were unplanned. Planned ones are few, and round or repeated."""
    if len(levels) <= _FEW_LEVELS:
        return False
    are_round, are_repeated = not (levels % 5).any(), counts.mean() >= 2
    return len(levels) > _MOST_PLANNED_LEVELS or not (are_round or are_repeated)


def _one_for_each_test(**quantities: ArrayLike) -> dict[str, Array]:
    """The quantities as arrays of one length. A single number stands for every test."""
    try:
        arrays = np.broadcast_arrays(*(np.atleast_1d(floats(values)) for values in quantities.values()))
    except (TypeError, ValueError) as error:
        raise InputError(f"Each quantity must be one number, or one number for each test: {error}") from None
    return {name: np.array(array) for name, array in zip(quantities, arrays, strict=True)}


class ImpossibleTestsError(InputError):
    """`places` are those of all the tests that cannot be, from 0. The message is about the one at `first`."""

    first: int = 0
    places: Sequence[int] = ()


class Tests(Displayed):
    """Triaxial results (`sigma3` with `sigma1` or `deviator`) or direct shear results (`net_stress`, `shear_stress`).

    Stresses are at failure, and are net, or effective for saturated soil.

    Parameters
    ----------
    suction : array_like
        Matric suction, in kPa. Here and below, one number stands for every test.
    sigma3, sigma1, deviator : array_like
        Of triaxial tests, in kPa. `sigma1` is the major principal stress, also in extension.
    net_stress, shear_stress : array_like
        Of direct shear tests, in kPa.
    pore_pressure, excess_pore_pressure : array_like
        In kPa: what turns an effective circle into its total one, and the rise during shearing.
    extension : array_like of bool
        Whether each was sheared in extension.
    used : array_like of bool
        A test that is not used is drawn but not fitted.
    names, rows : sequence
        Each test's name, and its row in the file.
    paths, shear_records : sequence
        The raw logs, one for each test.
    name, notes : str, sequence of str
        What the set is called, and how it was read.
    undrained : bool
        Whether these are unconfined or UU tests, whose stresses are total.
    against : {"water-content", "saturation"}, optional
        For tests in total stress that measured no suction: what takes its place as the third axis. `suction` then
        holds each test's level of that, in percent.
    is_residual, is_critical : bool
        Whether the strengths are residual ones, or those at the critical state.
    is_measured : bool
        Whether they are tests at all, and not a model's own failures.
    reported : dict
        The laboratory's own `cohesion` and `phi`.
    slips : callable
        Yields the tests as they would read if one plausible slip in the file were undone, each after a clause that fits
        "If ..., the fit would be". They explain; none is applied.
    water_content, saturation : array_like
        Fractions, at failure.
    void_ratio, strain : array_like
        At failure. The strain is axial, in percent.
    e50, dilation : array_like
        The secant modulus at half the peak deviator stress, in kPa, and the greatest angle of dilation, in degrees.
    water_basis : {"gravimetric", "volumetric", ""}
        Of the water content, where that is known.
    is_suction_inferred : bool
        Whether the suctions were read off a retention curve.
    origin : Origin
        The borehole, depth and stratum.
    members, samples : sequence
        For a pool: the sets that it was made of, and the name of each test's own.
    soils : tuple
        The header of a column that names several soils among these tests, and then those soils.
    labels : sequence of dict
        Each test's cells by their headers, for a figure's `mark_by`.

    Examples
    --------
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
        water_basis: str = "",
        is_suction_inferred: bool = False,
        is_residual: bool = False,
        is_measured: bool = True,
        origin: Origin | None = None,
        members: Sequence["Tests"] = (),
        samples: Sequence[str] = (),
        soils: tuple[str, Sequence[str]] | None = None,
        labels: Sequence[Mapping[str, str]] = (),
        void_ratio: ArrayLike = np.nan,
        strain: ArrayLike = np.nan,
        e50: ArrayLike = np.nan,
        dilation: ArrayLike = np.nan,
        is_critical: bool = False,
        against: str = "",
    ) -> None:
        # As they were given, for `replace`: one number for all tests must still suit another number of tests.
        self._arguments: dict[str, Any] = {
            "suction": suction,
            "sigma3": sigma3,
            "sigma1": sigma1,
            "deviator": deviator,
            "net_stress": net_stress,
            "shear_stress": shear_stress,
            "pore_pressure": pore_pressure,
            "excess_pore_pressure": excess_pore_pressure,
            "extension": extension,
            "used": used,
            "names": names,
            "rows": rows,
            "paths": paths,
            "name": name,
            "undrained": undrained,
            "reported": reported,
            "notes": notes,
            "slips": slips,
            "shear_records": shear_records,
            "water_content": water_content,
            "saturation": saturation,
            "water_basis": water_basis,
            "is_suction_inferred": is_suction_inferred,
            "is_residual": is_residual,
            "is_measured": is_measured,
            "origin": origin,
            "members": members,
            "samples": samples,
            "soils": soils,
            "labels": labels,
            "void_ratio": void_ratio,
            "strain": strain,
            "e50": e50,
            "dilation": dilation,
            "is_critical": is_critical,
            "against": against,
        }
        stresses = {name: self._arguments[name] for name in _STRESSES if self._arguments[name] is not None}
        if tuple(stresses) not in _STRESS_PAIRS:
            raise InputError("Give sigma3 with either sigma1 or deviator, or net_stress with shear_stress.")
        columns = _one_for_each_test(
            suction=suction,
            **stresses,
            pore_pressure=pore_pressure,
            excess_pore_pressure=excess_pore_pressure,
            extension=extension,
            used=used,
            **{key: self._arguments[key] for key in PROPERTIES},
        )
        self.is_triaxial = sigma3 is not None
        self.confining = columns["sigma3" if self.is_triaxial else "net_stress"]
        # The quantity that the laboratory measures: the deviator stress, or the shear stress.
        self.measured: Array
        if sigma1 is not None:
            self.measured = columns["sigma1"] - self.confining
        else:
            self.measured = columns["deviator" if self.is_triaxial else "shear_stress"]
        self.suction = columns["suction"]
        self.pore_pressure = columns["pore_pressure"]
        self.excess_pore_pressure = columns["excess_pore_pressure"]
        self.extension = columns["extension"] != 0
        self.used = columns["used"] != 0
        self.water_content = columns["water_content"]
        self.saturation = columns["saturation"]
        self.void_ratio = columns["void_ratio"]
        self.strain = columns["strain"]
        self.e50 = columns["e50"]
        self.dilation = columns["dilation"]

        self.names = tuple(map(str, names)) if names is not None else tuple(f"Test {i + 1}" for i in range(len(self)))
        self.rows = tuple(rows)
        self.paths = tuple(paths)
        self.shear_records = tuple(shear_records)
        self.samples = tuple(samples)
        self.labels = tuple(labels) if len(labels) == len(self) else ()

        self.name = name
        self.undrained = undrained
        self.water_basis = choose(water_basis, WATER_BASES, "water basis") if water_basis else ""
        self.is_suction_inferred = is_suction_inferred
        self.is_residual, self.is_critical, self.is_measured = is_residual, is_critical, is_measured
        self.reported = dict(reported or {})
        self.notes = tuple(notes)
        self.slips = slips
        self.origin = origin or Origin()
        self.soils = soils
        self.members = tuple(members)
        self.against = choose(against, AGAINST, "third axis") if against else ""
        self._check()
        if self.against and not self.suction.any():
            self.suction = self._wetness_levels()

    def _wetness_levels(self) -> Array:
        axis = self.strength_kind.third_axis
        percent = 100 * getattr(self, axis.key)
        if (unknown := ~(percent >= 0)).any():
            name = self.names[int(np.argmax(unknown))]
            raise InputError(f"{name} has no {axis.name}. Fill it in, or drop the test", Remedy(drop=name), ".")
        return level_of_each(percent, group_levels(self.confining)[1], axis.key)

    def _check(self) -> None:
        if self.suction.ndim != 1 or not 0 < len(self) <= MAX_TESTS or len(self.names) != len(self):
            raise InputError(f"A set holds 1 to {MAX_TESTS:,} tests, with one value and one name for each.")
        if self.samples and len(self.samples) != len(self):
            raise InputError("Give one sample's name for each test.")
        confining = SIGMA3 if self.is_triaxial else "the normal stress"
        if self.is_triaxial:
            too_weak = Message(
                SIGMA1,
                " is under or equal to ",
                SIGMA3,
                ". Correct the value or leave the test out. If the column holds the deviator stress, say so",
                Remedy(columns={"deviator": Blank("HEADER")}),
                ".",
            )
        else:
            too_weak = Message("the shear stress is not over zero. Correct the value or leave the test out.")
        negative = " is negative. Compression is positive: check the sign."
        if self.suction.any() or np.isfinite(self.pore_pressure).any():
            negative = (
                " is negative once the pore pressure is taken off. Compression is positive: check the sign, and "
                "whether the stress was already net or effective."
            )
        faults = (
            (
                ~(np.abs([self.suction, self.confining, self.measured]) < MAX_STRESS).all(axis=0),
                "a stress is missing, or too large to be one. Correct the value or its unit.",
            ),
            (self.measured <= 0, too_weak),
            (
                self.confining < (-_LOG_DIP * self.measured if self.paths else 0),
                Message(confining, negative),
            ),
        )
        for bad, message in faults:
            if bad.any():
                index = int(np.argmax(bad))
                where = f"row {self.rows[index]}" if self.rows else self.names[index]
                error = ImpossibleTestsError(f"{where}: ", message)
                error.first = index
                error.places = np.flatnonzero(np.any([found for found, _ in faults], axis=0)).tolist()
                raise error

    def __len__(self) -> int:
        return len(self.suction)

    def __repr__(self) -> str:
        return "\n".join([f"<Tests {self.name!r}: {len(self)} {self.kind}>", *self.notes])

    @property
    def misreadings(self) -> list[Message]:
        """The notes that say where the numbers speak against the way that they were read.

        One whose remedy is to leave a test out is settled once that test is left out.
        """
        places = np.flatnonzero(~self.used)
        left_out = [self.names[place] for place in places]
        left_out += [f"{self.names[place]} (row {self.rows[place]})" for place in places if self.rows]

        def is_settled(note: Message) -> bool:
            offers = (
                each.options[key] for each in note.remedies for key in each.options.keys() & {"leave_out", "drop"}
            )
            return any(set([names] if isinstance(names, str) else names) <= set(left_out) for names in offers)

        notes = (note for note in self.notes if isinstance(note, Message) and note.kind == "misreading")
        return [note for note in notes if not is_settled(note)]

    def replace(self, **changes: Any) -> "Tests":
        """The tests as if they had been made with these keywords changed."""
        return Tests(**self._arguments | changes)

    def without(self, *indices: int | str) -> "Tests":
        """The same tests, with some left out of the fit: each by its index from 0, its name or its sample's."""
        places: list[int] = []
        for each in indices:
            places += self.places_of(each) if isinstance(each, str) else [each]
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
        others = "suction", "pore_pressure", "excess_pore_pressure", "extension", "used", *PROPERTIES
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

    def at_one_level(self) -> "Tests":
        """The tests with no third axis, so that one envelope can be fitted to them all."""
        return self.replace(suction=0.0, against="")

    def by_sample(self) -> list["Tests"]:
        """A pool's members, with the tests that it leaves out marked. Any other set is its own one sample."""
        if not self.members:
            return [self]
        found = []
        rows_of: dict[str, list[int]] = {}
        for row, sample in enumerate(self.samples):
            rows_of.setdefault(sample, []).append(row)
        for member in self.members:
            names = [f"{member.name}, {name}" for name in member.names]
            rows = rows_of.get(member.name, [])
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
    def strength_kind(self) -> StrengthKind:
        return strength_kind(self.undrained, self.against)

    @property
    def strength(self) -> str:
        """Which strength the tests measure. Only sets that agree in this can be pooled."""
        if self.is_triaxial:
            test = "undrained" if self.undrained else "triaxial"
        else:
            test = "undrained shear box" if self.undrained else "shear box"
        test = f"{test} {self.strength_kind.name}" if self.against else test
        return test if self.state == "peak" else f"{test} {self.state}"

    @property
    def state(self) -> str:
        """Where on their curves the tests are taken: "residual", "critical", or else "peak"."""
        if self.is_residual:
            return "residual"
        return "critical" if self.is_critical else "peak"

    @property
    def kind(self) -> str:
        if not self.is_triaxial:
            return "direct shear"
        if self.undrained:
            return "undrained triaxial" if self.confining.any() else "unconfined compression"
        return "triaxial"

    @property
    def has_suction(self) -> bool:
        """Whether they have a third axis: a suction, or what they are set `against` in its place."""
        return bool((self.suction > 0).any())

    def _only(self, triaxial: bool, values: Array) -> Array:
        if self.is_triaxial != triaxial:
            raise AttributeError(f"{self.kind} tests do not have this stress")
        return values

    @property
    def sigma3(self) -> Array:
        """Each triaxial test's minor principal stress at failure, in kPa."""
        return self._only(True, self.confining)

    @property
    def deviator(self) -> Array:
        """Each triaxial test's σ1 − σ3 at failure, in kPa."""
        return self._only(True, self.measured)

    @property
    def sigma1(self) -> Array:
        """Each triaxial test's major principal stress at failure, in kPa."""
        return self.sigma3 + self.deviator

    @property
    def p(self) -> Array:
        """Lambe's p = (σ1 + σ3) / 2, in kPa: the centre of the circle."""
        return self.sigma3 + self.q

    @property
    def q(self) -> Array:
        """Lambe's q = (σ1 − σ3) / 2, in kPa: the radius of the circle."""
        return self.deviator / 2

    @property
    def greatest_shear(self) -> Array:
        """In kPa: a circle's radius, or a shear box's stress at failure. In an undrained test it is c_u."""
        return self.q if self.is_triaxial else self.shear_stress

    @property
    def net_stress(self) -> Array:
        """Each direct shear test's net normal stress, in kPa."""
        return self._only(False, self.confining)

    @property
    def shear_stress(self) -> Array:
        """Each direct shear test's shear stress at failure, in kPa."""
        return self._only(False, self.measured)

    @property
    def skempton_a_bar(self) -> Array:
        """Δu / Δσ_axial at failure, NaN where the rise in pore pressure is unknown. A is this over B."""
        return ratio(self.excess_pore_pressure, np.where(self.extension, -1, 1) * self.measured)

    def failure_plane_stresses(self, phi: ArrayLike) -> tuple[Array, Array]:
        """Net normal and shear stress on the failure plane: where an envelope at `phi` would touch each circle.

        σ = p − q sin φ′ and τ = q cos φ′, in kPa, with `phi` in degrees. Direct shear tests give their own stresses.

        >>> normal, shear = Tests(sigma3=100, sigma1=300).failure_plane_stresses(30)
        >>> normal.round(1), shear.round(1)
        (array([150.]), array([86.6]))
        """
        if self.is_triaxial:
            return self.p - self.q * sin(phi), self.q * cos(phi)
        return self.confining, self.measured

    def total_cohesion(self, phi: ArrayLike) -> Array:
        """c = τ − σ tan φ′, in kPa: the intercept of the envelope at `phi` through each test.

        `phi` is in degrees: one angle, or one for each test.

        >>> Tests(net_stress=100, shear_stress=130).total_cohesion(45).round(6)
        array([30.])
        """
        normal, shear = self.failure_plane_stresses(phi)
        return shear - normal * tan(phi)

    def angles_on(self, model: StrengthModel) -> Values:
        """The slope of the model's envelope where it is nearest to each test, in degrees: φ′, if it is straight."""
        if model.is_straight:
            return model.phi_at(self.suction)
        envelope = model.envelope_at(self.suction * model.knows_suction)
        if self.is_triaxial:
            radius, stress = radius_about(envelope, self.p)
            return np.degrees(np.arcsin(ratio(self.p - stress, radius, 0).clip(-1, 1)))
        return atan(np.diff(envelope(self.confining[:, None] + [0, 1e-3]))[:, 0] / 1e-3)

    def moved_to(self, model: StrengthModel, net_stress: float = 0.0) -> Array:
        """Each test's strength, moved along the model's envelope to one net stress, in kPa."""
        normal, shear = self.failure_plane_stresses(self.angles_on(model))
        suction = self.suction * model.knows_suction
        if model.is_straight:
            return shear + (net_stress - normal) * tan(model.phi_at(self.suction))
        return shear + model.shear_strength(net_stress, suction) - model.shear_strength(normal, suction)
