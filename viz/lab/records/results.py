"""A table of results, with a row for each test at failure."""

from typing import Any

from viz.errors import InputError
from viz.lab.meaning.quantities import Quantities
from viz.lab.options import Reading
from viz.lab.records.stresses import Stresses, triaxial_stresses
from viz.soil.arrays import Array
from viz.soil.tests import MAX_TESTS, Tests


def results(name: str, table: Quantities, stresses: Stresses, rows: Array, reading: Reading) -> Tests:
    if len(rows) > MAX_TESTS:
        raise InputError(
            f"a set holds at most {MAX_TESTS:,} tests. If this is a raw log, name its strain (--column strain=HEADER)."
        )
    confining, measured = stresses.confining[rows], stresses.measured[rows]
    columns: dict[str, Any]
    if not stresses.is_triaxial:
        columns = {"net_stress": confining, "shear_stress": measured}
    elif reading.loading == "extension":
        columns = triaxial_stresses(confining, measured)
    else:  # Unless extension was named, a negative deviator is a mistake, which Tests reports.
        columns = {"sigma3": confining, "deviator": measured}
    if stresses.is_triaxial and len(rows) > 10 and columns["deviator"][0] <= 0.01 * columns["deviator"].max():
        raise InputError(
            f"row {table.rows[rows[0]]} has next to no deviator stress. If this is a raw log, name its strain "
            "(--column strain=HEADER --layout log); if not, correct the row."
        )
    names = table.texts["name"][rows] if "name" in table.texts else [""] * len(rows)
    pressures = {"pore_pressure": stresses.pore_pressure, "excess_pore_pressure": stresses.excess}
    columns |= {key: values[rows] for key, values in pressures.items() if values is not None}
    return Tests(
        name=name,
        names=[text or f"Test {number}" for number, text in enumerate(names, 1)],
        rows=table.rows[rows].tolist(),
        suction=stresses.suction[rows],
        undrained=stresses.undrained,
        notes=table.notes,
        **columns,
    )
