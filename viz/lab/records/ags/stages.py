"""One row of results to its stresses at failure."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from viz.lab.notes import doubt
from viz.lab.options import Reading
from viz.lab.records.ags.batches import EFFECTIVE, PEAK, RESIDUAL, UNCONFINED
from viz.lab.records.ags.procedure import Procedure
from viz.lab.records.ags.records import Record
from viz.lab.records.ags.values import Values
from viz.lab.records.stresses import triaxial_stresses
from viz.messages import Message, Part, Remedy
from viz.soil.terms import C_U


class Stage(NamedTuple):
    """In kPa. `confining` is the radial or normal stress; `strength` is the deviator, negative in extension, or τ."""

    confining: float
    strength: float
    water: float = math.nan
    excess: float = math.nan


class UnusableError(Exception):
    """Why a row gives no stage, as a clause."""


def keywords_of(kind: str, stages: Sequence[Stage]) -> dict[str, Any]:
    """The stresses, as `Tests` takes them."""
    confining, strength, water, excess = np.array(stages).T
    if kind in (PEAK, RESIDUAL):
        return {"net_stress": confining, "shear_stress": strength}
    return triaxial_stresses(confining, strength) | {"pore_pressure": water, "excess_pore_pressure": excess}


@dataclass
class Row:
    """A row of results and how to read it. `instead` maps a heading to the one that is read in its place."""

    record: Record
    kind: str
    procedure: Procedure
    values: Values
    reading: Reading
    instead: Mapping[str, str] = field(default_factory=dict)
    from_cu: bool = False  # Whether c_u may stand in for a blank deviator.
    notes: list[str] = field(default_factory=list)

    def get(self, suffix: str) -> float | None:
        return self.values.stress(self.record, self.instead.get(suffix, suffix))

    def heading(self, suffix: str) -> str:
        return f"{self.record.group}_{suffix}"

    def assume(self, *parts: Part) -> None:
        self.notes.append(doubt(*parts))

    def need(self, suffix: str) -> float:
        value = self.get(suffix)
        if value is None:
            raise UnusableError(f"{self.heading(suffix)} holds no number")
        return value

    def strength(self, suffix: str) -> float:
        value = self.get(suffix)
        if not value:
            raise UnusableError(f"{self.heading(suffix)} is {self.record.text(suffix)[:40] or 'blank'}")
        return value


def stage_of(row: Row) -> Stage:
    if row.record.fault:
        raise UnusableError(row.record.fault)
    if row.kind in (PEAK, RESIDUAL):
        return _shear_box(row)
    if row.kind == UNCONFINED:
        return _unconfined(row)
    if row.kind == EFFECTIVE:
        return _effective(row)
    return _undrained(row)


def _shear_box(row: Row) -> Stage:
    shear, normal = ("RES", "RVST") if row.kind == RESIDUAL else ("PEAK", "PVST")
    strength = row.strength(shear)
    # At constant volume the normal stress moves away from the one that was applied.
    if at_failure := row.get(normal):
        row.notes.append(f"The normal stress is {row.heading(normal)}, the one at failure.")
        return Stage(at_failure, strength)
    applied = row.need("NORM")
    if any(record.text(normal).strip("0.") for record in row.values.records):
        row.assume(f"Where {row.heading(normal)} holds no number, the normal stress is assumed to be SHBT_NORM.")
    elif row.kind == RESIDUAL and _differ(row.get("PVST") or applied, applied):
        row.assume("The normal stress moved before the peak, and is assumed to be SHBT_NORM at the residual.")
    return Stage(applied, strength)


def _unconfined(row: Row) -> Stage:
    strength = row.strength("UCS")
    if strength < 0:
        raise UnusableError("LUCT_UCS is negative")
    return Stage(0.0, strength)


def _signed(row: Row, deviator: float) -> float:
    if row.procedure.extension or row.reading.loading == "extension":
        row.notes.append("In the extension tests, the cell pressure is the major principal stress.")
        return -abs(deviator)
    if deviator < 0:
        row.assume(f"A negative {row.heading('DEVF')} is assumed to mark an extension test.")
    return deviator


def _undrained(row: Row) -> Stage:
    if row.from_cu and not row.record.text("DEVF"):
        deviator = 2 * row.strength("CU")
        row.notes.append(
            Message("No deviator stress is given, so it is twice the laboratory's ", C_U, f", {row.heading('CU')}.")
        )
    else:
        deviator = row.strength("DEVF")
    cell = (row.get("CELL") or 0.0) if row.procedure.unconfined else row.need("CELL")
    if row.procedure.consolidated:
        row.assume(f"The type says consolidated, but {row.record.group} is assumed to hold total stress tests.")
    return Stage(cell, _signed(row, deviator))


def _effective(row: Row) -> Stage:
    deviator = _signed(row, row.strength("DEVF"))
    cell = row.heading("CELL")
    if row.procedure.drained and not row.get("PWPF") and (stage := _drained(row, deviator)):
        return stage
    water, start = row.get("PWPF"), row.get("PWPI")
    if row.reading.stresses == "net":
        row.notes.append(f"{cell} is taken as σ3′ at failure.")
        confining = row.need("CELL")
    elif row.reading.stresses == "consolidation":
        row.notes.append(f"{cell} is taken as σ3′ before shearing, and reduced by the rise in pore pressure.")
        if start is None:
            start = row.get("BACK")
        confining = row.need("CELL") - row.need("PWPF") + (row.need("PWPI") if start is None else start)
    else:
        confining = row.need("CELL") - row.need("PWPF")
        row.notes.append(f"σ3′ is {cell} less the pore pressure at failure.")
        if water == 0 and start:
            row.assume(f"A {row.heading('PWPF')} of zero is assumed to be a measurement, and not a blank.")
    if water is None:
        return Stage(confining, deviator)
    if start is None:
        return Stage(confining, deviator, water)
    if _is_anisotropic(row):  # Tests takes Ā over the whole deviator, part of which was there before shearing.
        row.notes.append("Consolidation was anisotropic, so Skempton's Ā is not given.")
        return Stage(confining, deviator, water)
    return Stage(confining, deviator, water, water - start)


def _drained(row: Row, deviator: float) -> Stage | None:
    """A drained test with no pore pressure at failure. Its σ3′ stays as it was when shearing began."""
    said = "Drained, with no pore pressure at failure: σ3′ is"
    if row.reading.stresses in ("net", "consolidation") and (given := row.get("CELL")) is not None:
        row.notes.append(f"{said} {row.heading('CELL')}, taken as effective.")
        return Stage(given, deviator)
    back = next((suffix for suffix in ("PWPI", "BACK") if _peek(row, suffix)), None)
    cell = _peek(row, "CELL")
    difference = cell - (_peek(row, back) or 0.0) if back and cell is not None else None
    # After anisotropic consolidation CONP may be the vertical or the mean stress.
    suffix = "CRP" if row.get("CRP") else "CONP"
    is_unsure = suffix == "CONP" and _is_anisotropic(row)
    prefers_cell = difference is not None and (is_unsure or row.reading.stresses == "total")
    if not prefers_cell and (radial := row.get(suffix)) is not None and (radial or difference is None):
        row.notes.append(f"{said} {row.heading(suffix)}.")
        if is_unsure:
            row.assume(f"Consolidation was anisotropic, and {row.heading(suffix)} is assumed to be radial.")
        elif difference is not None and _differ(radial, difference):
            row.assume(
                f"{row.heading(suffix)} differs from {row.heading('CELL')} less {row.heading(str(back))}, and is "
                "assumed to be right. If it is not, take the cell pressure",
                Remedy(stresses="total"),
                ".",
            )
        return Stage(radial, deviator)
    if back is None:
        return None
    row.notes.append(f"{said} {row.heading('CELL')} less {row.heading(back)}.")
    water = row.need(back)
    return Stage(row.need("CELL") - water, deviator, water, 0.0)


def _is_anisotropic(row: Row) -> bool:
    vertical, radial = _peek(row, "CVP"), _peek(row, "CRP")
    if vertical and radial:
        return _differ(vertical, radial)
    return row.procedure.anisotropic


def _peek(row: Row, suffix: str) -> float | None:
    """A stress that is only checked, and so is not listed as read."""
    return Values(row.values.records, row.reading).stress(row.record, row.instead.get(suffix, suffix))


def _differ(first: float, second: float) -> bool:
    """By more than rounding and a transducer's drift."""
    return abs(first - second) > 2 + 0.05 * max(abs(first), abs(second))
