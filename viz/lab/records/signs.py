"""Records in which compression is negative, as some machines and most finite element programs write them."""

import numpy as np

from viz.lab.notes import doubt
from viz.lab.questions import Question
from viz.lab.records.record import Record
from viz.messages import Remedy
from viz.soil.arrays import Array

_NORMAL_STRESSES = ("sigma3", "sigma1", "p", "net_stress", "normal_force")
_STRAINS = ("strain", "volume_strain")


def _is_negative(values: Array) -> bool:
    values = np.nan_to_num(values)
    return bool(values.min() < 0 and values.max() <= -0.05 * values.min())


def make_compression_positive(record: Record) -> None:
    values, reading, notes = record.table.values, record.reading, record.table.notes
    normal = [role for role in _NORMAL_STRESSES if role in values]
    is_shown = bool(normal) and all(values[role].max() <= 0 for role in normal) and values[normal[-1]].any()
    if reading.compression == "positive" or not (reading.compression or is_shown):
        _ask_about_a_negative_force(record)
        return
    reason = "" if reading.compression else "Every normal stress is negative. "
    notes.append(f"{reason}Compression is negative in the file, and its sign was changed.")
    # A machine's load and stroke may be negative beside a cell pressure that is not.
    changed = [role for role in normal if _is_negative(values[role])] + [role for role in _STRAINS if role in values]
    if not record.is_shear_box:
        # q may be an invariant, which is positive in either convention.
        changed += [role for role in ("deviator", "q") if role in values and _is_negative(values[role])]
        changed += [role for role in ("force", "displacement") if role in values]
    for role in ("pore_pressure", "back_pressure", "air_pressure"):
        if role in values and _is_negative(values[role]) and "suction" not in values and is_shown:
            notes.append(doubt("A negative pore pressure is assumed to be compressive too."))
            changed.append(role)
    for role in changed:
        values[role] = 0.0 - values[role]
    if (
        values.keys() >= {"sigma1", "sigma3"}
        and _is_negative(values["sigma1"] - values["sigma3"])
        and not reading.loading
    ):
        notes.append("σ3 is the most compressive stress in that convention, so σ1 and σ3 were exchanged.")
        values["sigma1"], values["sigma3"] = values["sigma3"], values["sigma1"]


def _ask_about_a_negative_force(record: Record) -> None:
    force, reading = record.table.values.get("force"), record.reading
    if force is None or record.is_shear_box or reading.loading or reading.compression or not _is_negative(force):
        return
    raise Question(
        "the force is negative. Say whether that is compression, or the test was one of extension",
        Remedy(compression="negative"),
        Remedy(loading="extension"),
        ".",
        guess=Remedy(compression="negative"),
    )
