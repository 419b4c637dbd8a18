"""Questions about q, p and the axial stress that the numbers themselves answer."""

import contextlib
import dataclasses

import numpy as np

from viz.errors import InputError
from viz.lab.meaning.columns import STRENGTH_ROLES, Columns, column_key
from viz.lab.meaning.headers import parse_header
from viz.lab.meaning.table import Table
from viz.lab.options import Reading
from viz.soil.arrays import Array
from viz.soil.units import STRESS_UNITS, find_unit

# Two things are equal if they differ by this share of the greatest q, and plainly not if by several times as much.
_EQUAL, _PLAINLY_NOT = 0.02, 5
_FEWEST_READINGS, _STEP = 8, 2


def _misfit(values: Array, scale: Array) -> float:
    return float(np.percentile(np.abs(values), 90) / np.abs(scale).max())


def _only(misfits: dict[str, float]) -> str | None:
    """The one choice that holds, where the others plainly do not."""
    (best, least), (_, second) = sorted(misfits.items(), key=lambda pair: pair[1])[:2]
    return best if least < _EQUAL and second > max(_PLAINLY_NOT * least, 2 * _EQUAL) else None


def _sample(table: Table, indices: dict[str, int], reading: Reading) -> dict[str, Array]:
    found = table.sample(list(indices.values()), reading.decimal)
    found = found[np.isfinite(found).all(axis=1)]
    units = [find_unit(parse_header(table.headers[i]).unit or table.units[i]) or "" for i in indices.values()]
    sizes = [STRESS_UNITS.get(unit, 1.0) for unit in units]
    return dict(zip(indices, (found * sizes).T, strict=True)) if len(found) > 1 else {}


def _axes(found: dict[str, Array], is_deviator: bool) -> tuple[str, str] | None:
    """Whose p and q they are, and the reason: under one cell pressure, p less a share of q stays as it is."""
    p, q = found["p"], found["q"]
    if p.max() <= 0:  # Compression is negative.
        p, q = -p, np.abs(q)
    if len(p) < _FEWEST_READINGS or np.ptp(q) < 0.5 * np.abs(q).max():
        return None
    shares = {"cambridge": (1 / 3, "q/3"), "lambe": (1 / 2, "half the deviator") if is_deviator else (1, "q")}
    usual_step = np.median(np.abs(q[_STEP:] - q[:-_STEP]))
    totals = {"p": p}
    if "pore_pressure" in found:
        totals["p + u"] = p + found["pore_pressure"]
    for symbol, total in totals.items():
        rests = {name: total - share * q for name, (share, _) in shares.items()}
        name = _only({name: _misfit(rest - np.median(rest), q) for name, rest in rests.items()})
        if name is None and usual_step:  # A table of several specimens is constant only from row to row.
            steps = {name: np.median(np.abs(rest[_STEP:] - rest[:-_STEP])) for name, rest in rests.items()}
            name = _only({name: float(step / usual_step) for name, step in steps.items()})
        if name:
            return name, f"{symbol} − {shares[name][1]} is constant"
    return None


def settled(table: Table, reading: Reading) -> tuple[Reading, list[str]]:
    """The reading with what the numbers settle, and a note of each."""
    with contextlib.suppress(InputError):
        columns = Columns(table, reading, STRENGTH_ROLES)
        if not columns.has_pair(("sigma3", "deviator"), ("sigma3", "sigma1"), ("sigma1", "deviator")):
            return _settled(table, reading, columns)
    return reading, []


def _settled(table: Table, reading: Reading, columns: Columns) -> tuple[Reading, list[str]]:
    at: dict[str, int] = {role: columns.pick(role) for role in ("sigma3", "p", "pore_pressure") if role in columns.sure}
    for name, meaning in (("q", ("deviator", "q")), ("axial", ("sigma1", "deviator"))):
        for index, own in columns.unsure.items():
            if own == meaning:
                at[name] = index
    is_deviator = "q" not in at and "deviator" in columns.sure
    at |= {"q": columns.pick("deviator")} if is_deviator else {}
    if "q" not in at or not (found := _sample(table, at, reading)) or not found["q"].any():
        return reading, []
    q, label = found["q"], table.label(at["q"])
    differences: dict[str, tuple[Array, Array]] = {}
    if {"sigma3", "axial"} <= at.keys():
        difference = found["axial"] - found["sigma3"]
        differences[f"{table.label(at['axial'])} and σ3"] = difference, difference / 2
    if {"sigma3", "p"} <= at.keys():
        differences["p and σ3"] = 3 * (found["p"] - found["sigma3"]), found["p"] - found["sigma3"]
    for reason, (whole, half) in differences.items():
        if role := _only({"deviator": _misfit(whole - q, q), "q": _misfit(half - q, q)}):
            what = "the deviator stress" if role == "deviator" else "half the deviator stress"
            answer = {"columns": {role: column_key(table, at["q"])}}
            return reading.answered(answer), [f"{label} is {what}: {reason} show it."]
    if "p" in at and "sigma3" not in at and reading.pq is None and (axes := _axes(found, is_deviator)):
        return dataclasses.replace(reading, pq=axes[0]), [f"{axes[1]}, which settles whose p and q they are."]
    return reading, []
