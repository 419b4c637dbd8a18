"""The choices that settle how a file is read."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from viz.errors import InputError, choose
from viz.lab.scaled_units import split_scale, with_scale
from viz.messages import EVERY_COLUMN, Term
from viz.soil.paths import AXES
from viz.soil.strength_kinds import AGAINST
from viz.soil.terms import SIGMA1, SIGMA3
from viz.soil.tests import BY_FILE
from viz.soil.units import FORCE_UNITS, LENGTH_UNITS, SHARE_UNITS, SUCTION_UNITS, VOLUME_UNITS

ROLES = {
    "name": "test or specimen name",
    "suction": "matric suction",
    "net_stress": "normal stress",
    "shear_stress": "shear stress at failure",
    "sigma3": "confining stress σ3",
    "sigma1": "axial stress σ1",
    "deviator": "deviator stress σ1 − σ3",
    "pore_pressure": "pore water pressure",
    "air_pressure": "pore air pressure",
    "back_pressure": "back pressure",
    "strain": "axial strain",
    "p": "mean stress p",
    "q": "half deviator (σ1 − σ3)/2",
    "water_content": "water content",
    "saturation": "degree of saturation",
    "force": "shear force or axial load",
    "displacement": "displacement",
    "normal_force": "normal force",
    "vertical_displacement": "vertical displacement",
    "volume_strain": "volume strain",
    "void_ratio": "void ratio",
    "stage": "stage of the test",
}
SHARES = ("strain", "water_content", "saturation", "volume_strain", "void_ratio")
FORCES, LENGTHS = ("force", "normal_force"), ("displacement", "vertical_displacement")
# What a file may lack, and the user may give.
VALUES = {
    "sigma3": ("confining stress σ3", "kPa"),
    "net_stress": ("normal stress", "kPa"),
    "suction": ("matric suction", "kPa"),
    "water_content": ("water content", "%"),
    "saturation": ("degree of saturation", "%"),
    "diameter": ("specimen's diameter", "mm"),
    "height": ("specimen's height", "mm"),
    "width": ("square box's width", "mm"),
}
SIZES = ("diameter", "height", "width")
STRESS_RATIO = Term("stress-ratio", "peak stress ratio")
CHOICES = {
    "decimal": ("point", "comma"),
    "pq": AXES,
    "suction_sign": ("flip", "keep"),
    "strength": ("peak", "residual", "critical", "both"),
    "layout": ("results", "log"),
    "stresses": ("net", "total", "consolidation"),
    "loading": ("compression", "extension"),
    "compression": ("positive", "negative"),
    "area": ("initial", "corrected"),
    "branch": ("drying", "wetting"),
    "test": ("triaxial", "shear-box"),
    "against": tuple(AGAINST),
}
# The `header_row` of a table that has no header.
NO_HEADER = 0


def role_term(name: str) -> Term:
    """For a message: a column's role or a value's name, which the page shows as a symbol or in its menu's words."""
    symbols = {str(term): term for term in (SIGMA1, SIGMA3)}
    return symbols.get(name) or Term.titled(name, ROLES.get(name, name))


@dataclass(frozen=True)
class Reading:
    """How a file is read. Each field is a keyword of `viz.read` and an option of the command.

    Parameters
    ----------
    columns : dict
        From a role to a header, a column's number, or "none".
    units : dict
        From a role to its unit, such as "psi", "100 kPa" or "log kPa".
        The key "all" gives the unit of the stress columns that name none.
    by : str, optional
        The column that splits the table into sets.
    sheet : str, optional
        The one sheet of a workbook to read.
    stage : str, optional
        The stage of a log in which the specimen was sheared. By default it is found.
    failure : str
        Where a log fails: "peak", "stress-ratio", "critical" (its end), "residual", "strain=15" (%) or
        "displacement=5" (mm).
    failure_at : dict
        A specimen's own strain (%) or displacement (mm) at failure.
    decimal : {"point", "comma"}, optional
        The decimal mark, where 1,234 could be read both ways.
    encoding : str, optional
        The code page of a file that is not Unicode, such as "cp1253".
    pq : {"lambe", "cambridge"}, optional
        Whose p and q the columns hold.
    suction_sign : {"flip", "keep"}, optional
        What to do with negative suctions.
    compression : {"positive", "negative"}, optional
        The sign of compressive stresses, strains and forces in the file.
    layout : {"results", "log"}, optional
        Whether the rows are tests at failure, or the readings of a raw log.
    stresses : {"net", "total", "consolidation"}, optional
        Whether the stresses are net at failure, total, or effective before shearing.
    loading : {"compression", "extension"}, optional
        Which way triaxial specimens were sheared.
    strength : {"peak", "residual", "critical", "both"}, optional
        Which strength to read.
    area : {"initial", "corrected"}, optional
        The area that a force acts on.
    branch : {"drying", "wetting"}, optional
        Which branch to fit, of retention data that have both.
    undrained : bool
        Whether the tests are unconfined or UU.
    values : dict
        What the file lacks, in kPa, mm or percent: one for all specimens, a list with one for each, or a dict by name.
    drop : tuple of str
        Specimens to pass over.
    each : dict
        The fields that differ for one file or sheet, by its label.
    header_row : int, optional
        The row that names the columns, counted from 1, or 0 if none does. By default it is found.
    first_row, last_row : int, optional
        The first and last row of numbers to read. By default, all under the header.
    test : str, optional
        "triaxial" or "shear-box", where the columns could be either's.
    against : str, optional
        "water-content" or "saturation": the third axis of tests that measured no suction. They are in total stress.
    group : str, optional
        The name of the set that logs belong to. In `each`, it sorts files into sets.
    """

    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    by: str | None = None
    sheet: str | None = None
    failure: str = "peak"
    decimal: str | None = None
    pq: str | None = None
    suction_sign: str | None = None
    strength: str | None = None
    layout: str | None = None
    stresses: str | None = None
    loading: str | None = None
    undrained: bool = False
    values: dict[str, Any] = field(default_factory=dict)
    compression: str | None = None
    area: str | None = None
    stage: str | None = None
    branch: str | None = None
    encoding: str | None = None
    drop: tuple[str, ...] = ()
    failure_at: dict[str, float] = field(default_factory=dict)
    each: dict[str, dict[str, Any]] = field(default_factory=dict)
    header_row: int | None = None
    group: str | None = None
    first_row: int | None = None
    last_row: int | None = None
    test: str | None = None
    against: str | None = None

    def __post_init__(self) -> None:
        for role in (*self.columns, *self.units.keys() - {EVERY_COLUMN}):
            choose(role, ROLES, "column role")
        for name, choices in CHOICES.items():
            if getattr(self, name) is not None:
                choose(getattr(self, name), choices, name.replace("_", " "))
        units = {role: with_scale(*split_scale(str(unit))) for role, unit in self.units.items()}
        for role, unit in units.items():
            plain = unit if role == EVERY_COLUMN else split_scale(unit)[1]
            choose(plain, (*SUCTION_UNITS, *SHARE_UNITS, *FORCE_UNITS, *LENGTH_UNITS, *VOLUME_UNITS), "unit")
        object.__setattr__(self, "units", units)
        object.__setattr__(self, "undrained", bool(self.undrained))
        object.__setattr__(self, "columns", {role: str(header) for role, header in self.columns.items()})
        object.__setattr__(self, "values", {name: _values(name, given) for name, given in self.values.items()})
        self._check_rows()
        object.__setattr__(self, "failure_at", {str(k): _numbers(k, at, 0)[0] for k, at in self.failure_at.items()})
        object.__setattr__(self, "drop", (self.drop,) if isinstance(self.drop, str) else tuple(map(str, self.drop)))
        object.__setattr__(self, "stage", None if self.stage is None else str(self.stage))
        if self.failure not in ("peak", "stress-ratio", "critical", "residual") and not (
            self.failure_strain or self.failure_displacement
        ):
            raise InputError(
                "Failure is peak, ",
                STRESS_RATIO,
                ", critical, residual, a strain in percent (strain=15) or a displacement in mm (displacement=5), "
                f"not {self.failure!r}.",
            )
        for label in self.each:
            self.for_source(label)

    def _check_rows(self) -> None:
        for name, title, least in (("header_row", "header's", 0), ("first_row", "first", 1), ("last_row", "last", 1)):
            if (row := getattr(self, name)) is not None:
                if not re.fullmatch(r"[0-9]{1,7}", str(row).strip()) or int(row) < least:
                    raise InputError(f"The {title} row is a whole number from {least} up, not {row!r}.")
                object.__setattr__(self, name, int(row))
        header, first, last = self.header_row, self.first_row, self.last_row
        if first and last and last < first:
            raise InputError(f"The last row, {last}, is above the first, {first}. Change one of them.")
        if header and (start := first or last) and start <= header:
            raise InputError(f"Row {start} is not under the header, which is row {header}. Change one of them.")

    def _failure_at(self, quantity: str, unit: str) -> float | None:
        found = re.fullmatch(rf"{quantity}=\s*(\d+\.?\d*)\s*({unit})?", str(self.failure))
        return float(found[1]) if found else None

    @property
    def failure_strain(self) -> float | None:
        return self._failure_at("strain", "%")

    @property
    def failure_displacement(self) -> float | None:
        return self._failure_at("displacement", "mm")

    @property
    def state(self) -> str:
        """Which strength is asked for, by `strength` or by `failure`: "residual", "critical", or else "peak"."""
        return next((state for state in ("residual", "critical") if state in (self.strength, self.failure)), "peak")

    def answered(self, answers: Mapping[str, Any]) -> "Reading":
        """With more of its fields given. Columns, units and values are added to those that it has."""
        merged = {
            name: getattr(self, name) | answer if isinstance(answer, dict) else answer
            for name, answer in answers.items()
        }
        return replace(self, **merged)

    def for_source(self, label: str) -> "Reading":
        """How one file or sheet is read."""
        own = replace(self, each={}).answered(self.each[label]) if label in self.each else self
        if own.pq == "cambridge" and "q" in own.columns and "deviator" not in own.columns:
            own = replace(own, columns=_q_as_deviator(own.columns), units=_q_as_deviator(own.units))
        return replace(own, by=None) if own.by == BY_FILE else own


def _q_as_deviator(by_role: Mapping[str, str]) -> dict[str, str]:
    """Cambridge's q is the whole deviator stress."""
    return {"deviator" if role == "q" else role: each for role, each in by_role.items()}


def _values(name: str, given: Any) -> list[float] | dict[str, float]:
    if isinstance(given, Mapping):
        return {str(specimen): _numbers(name, number)[0] for specimen, number in given.items()}
    return _numbers(name, given)


def _numbers(name: str, given: Any, above: float | None = None) -> list[float]:
    """One of `VALUES`, or else any numbers `above` a limit."""
    if above is None:
        above = 0 if choose(name, VALUES, "value") in SIZES else -math.inf
        name = role_term(name)
    if isinstance(given, str):
        parts: Any = given.split(",")
    else:
        parts = given if hasattr(given, "__iter__") else [given]
    try:
        found = [float(part) for part in parts]
    except (TypeError, ValueError):
        found = []
    if not found or not all(above < number < math.inf for number in found):
        kind = "numbers over zero" if above == 0 else "numbers"
        raise InputError(name, f" takes {kind} with a decimal point, such as 37.5, not {given!r}.")
    return found
