"""A shear box test from start to finish."""

from dataclasses import dataclass

from viz.soil.arrays import Array


@dataclass(frozen=True, eq=False)
class ShearRecord:
    """One specimen's readings. Displacements are in mm and stresses in kPa; `failure` is a row's index.

    `displacement` is the travel so far, also through reversals. `vertical_displacement` has the file's own sign.
    """

    name: str
    displacement: Array
    shear_stress: Array
    net_stress: Array
    suction: Array
    vertical_displacement: Array | None = None
    failure: int = -1
