"""A shear box test from start to finish."""

from dataclasses import dataclass

from viz.soil.arrays import Array


@dataclass(frozen=True, eq=False)
class ShearRecord:
    """One specimen's readings in a shear box.

    Parameters
    ----------
    name : str
        The specimen's.
    displacement, vertical_displacement : array
        In mm. The first is the travel so far, also through reversals. The second has the file's own sign.
    shear_stress, net_stress, suction : array
        In kPa.
    failure : int
        The index of the reading at failure.
    void_ratio, saturation, water_content : array, optional
        The last two are fractions.
    """

    name: str
    displacement: Array
    shear_stress: Array
    net_stress: Array
    suction: Array
    vertical_displacement: Array | None = None
    failure: int = -1
    void_ratio: Array | None = None
    saturation: Array | None = None
    water_content: Array | None = None
