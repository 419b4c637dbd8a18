"""The sizes that turn a force into a stress, checked against those that the file states."""

import math
import re
from collections.abc import Iterator

from viz.lab.meaning.stated import stated_sides, stated_sizes, width_from_area
from viz.lab.notes import misreading
from viz.lab.records.forces import box_area
from viz.lab.records.record import Record
from viz.messages import Message

# A size may be rounded, or measured again after consolidation.
_SAME_AREA = 0.05
_ROUND = re.compile(r"\b(?:circular|round|cylindrical)\b", re.I)


def _stated_areas(record: Record) -> dict[str, float]:
    """In mm², by the words for each."""
    remarks = record.remarks
    areas = {f"a diameter of {size:g} mm": math.pi / 4 * size**2 for size in stated_sizes("diameter", remarks)}
    if not record.is_shear_box:
        return areas
    if sides := stated_sides(remarks):
        return areas | {f"sides of {sides[0]:g} and {sides[1]:g} mm": sides[0] * sides[1]}
    if side := width_from_area(remarks):
        return areas | {f"an area of {side**2:.0f} mm²": side**2}
    widths = stated_sizes("width", remarks)
    if any(map(_ROUND.search, remarks)) and not any("square" in text.lower() for text in remarks):
        return areas or {f"a round box, {size:g} mm across": math.pi / 4 * size**2 for size in widths}
    return areas or {f"a side of {size:g} mm": size**2 for size in widths}


def _disagreements(record: Record) -> Iterator[Message]:
    sized = [each for each in record.specimens if each.sizes.keys() & {"width", "diameter"}]
    stated = _stated_areas(record) if sized else {}
    for specimen in sized:
        area = float(box_area(specimen.sizes))
        agrees = any(math.isclose(area, other, rel_tol=_SAME_AREA) for other in stated.values())
        if stated and not agrees and not record.is_dropped(specimen):
            yield misreading(
                f"The forces are divided by {area:.0f} mm², but the file states {' and '.join(stated)}. "
                "Check the size, and the shape. A size that you give is used in place of the file's."
            )


def doubt_sizes(record: Record) -> None:
    record.table.notes += dict.fromkeys(_disagreements(record))
