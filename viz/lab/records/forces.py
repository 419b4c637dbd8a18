"""Forces and displacements to stresses and strains."""

import numpy as np

from viz.errors import InputError
from viz.lab.meaning.columns import NO_COLUMN
from viz.lab.meaning.headers import parse_header
from viz.lab.notes import doubt, misreading
from viz.lab.questions import name_column
from viz.lab.records.record import Record, Specimen
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.units import VOLUME_UNITS, find_unit

_KPA_IN_KN_PER_MM2 = 1e6
# A strain this large is a slip in the height or the units.
_MOST_STRAIN = 0.6
_STRESS_OF = {"force": "shear_stress", "normal_force": "net_stress"}


def _from_its_start(record: Record, specimen: Specimen) -> Array:
    """A gauge that was not set to zero still measures from its first reading."""
    travel = record.table.values["displacement"][specimen.rows]
    known = travel[np.isfinite(travel)]
    starts_off_zero = known.size and abs(known[0]) > 0.2 * np.ptp(known)
    return travel - known[0] if record.is_log and starts_off_zero else travel


def box_area(sizes: dict[str, float], displacement: Array | float = 0.0) -> Array:
    """In mm²: where the two halves of a rectangular or a round box still overlap."""
    size = sizes.get("width") or sizes["diameter"]
    length = sizes.get("length", size)
    share = np.abs(np.nan_to_num(displacement)) / length
    if np.max(share) >= 0.5:
        raise InputError(f"the displacement is over half the box's {length:g} mm. Check the units of both.")
    return size * length * (1 - share if "width" in sizes else (np.arccos(share) - share * np.sqrt(1 - share**2)) / 2)


def _shear_box(record: Record) -> None:
    values, notes, count = record.table.values, record.table.notes, len(record.table.rows)
    is_corrected = record.reading.area == "corrected"
    if is_corrected and "displacement" not in values:
        raise InputError("the area cannot be corrected with no displacement. Name it", name_column("displacement"), ".")
    initial, present = np.ones(count), np.ones(count)
    for specimen in record.specimens:
        initial[specimen.rows] = box_area(specimen.sizes)
        present[specimen.rows] = box_area(specimen.sizes, _from_its_start(record, specimen) if is_corrected else 0.0)
    for force, stress in _STRESS_OF.items():
        if force in values:
            values[stress], record.table.headers[stress] = (
                values.pop(force) * _KPA_IN_KN_PER_MM2 / initial,
                parse_header(stress),
            )
        values[stress] = values[stress] * initial / present
    if is_corrected:
        notes.append("Both stresses are on the area that is still in contact.")
    else:
        notes.append(Message("Both stresses are on the box's own area, uncorrected", Remedy(area="corrected"), "."))


def _strain(record: Record) -> None:
    values = record.table.values
    values["strain"], record.table.headers["strain"] = np.zeros(len(record.table.rows)), parse_header("strain")
    for specimen in record.specimens:
        height = specimen.sizes["height"]
        specimen.before_shear["strain"] = specimen.before_shear.get("displacement", 0) / height
        values["strain"][specimen.rows] = _from_its_start(record, specimen) / (
            height * (1 - specimen.before_shear["strain"])
        )
    record.table.notes.append("The strain is the displacement over the height at the start of shear.")


def _volume_strain(record: Record) -> None:
    for specimen in record.specimens:
        if not specimen.sizes.keys() >= {"diameter", "height"}:
            if "force" in record.table.values:
                raise InputError("a change of volume needs a displacement too. Give it in percent, or leave it out.")
            del record.table.values["volume_strain"]
            record.table.notes.append("The change of volume is not used, since the stresses are given and no size is.")
            return
        volume = np.pi / 4 * specimen.sizes["diameter"] ** 2 * specimen.sizes["height"]
        record.table.values["volume_strain"][specimen.rows] /= volume
        if "volume_strain" in specimen.before_shear:
            specimen.before_shear["volume_strain"] /= volume
    record.table.notes.append("The volume strain is the change of volume over the specimen's own. A loss is positive.")


def _unused_volumes(record: Record) -> list[Message]:
    """A column in cm³ may be the water's change of volume, and not the specimen's, so it is never taken unasked."""
    labels = [label for label in record.table.unused if find_unit(parse_header(label).unit or "") in VOLUME_UNITS]
    if not labels or "volume_strain" in record.reading.columns:
        return []
    return [
        misreading(
            f"The area is corrected at constant volume, though the log has {labels[0]}. If that is the specimen's "
            "change of volume, the stresses need it",
            *(Remedy(columns={"volume_strain": label.strip("'")}) for label in labels),
            "; if it is not, say so",
            Remedy(columns={"volume_strain": NO_COLUMN}),
            ".",
        )
    ]


def _deviator(record: Record) -> None:
    values, count = record.table.values, len(record.table.rows)
    is_corrected = record.reading.area != "initial" and "strain" in values
    strain = volume = np.zeros(count)
    if is_corrected:
        strain = np.nan_to_num(values["strain"])
        volume = np.nan_to_num(values.get("volume_strain", volume))
    if np.abs(strain).max() >= _MOST_STRAIN:
        raise InputError(f"the strain reaches {np.abs(strain).max():.0%}. Check the height, and the units.")
    area = np.ones(count)
    for specimen in record.specimens:
        before = specimen.before_shear
        at_start = (
            (1 - before.get("volume_strain", 0)) / (1 - before.get("strain", 0)) if "volume_strain" in before else 1
        )
        area[specimen.rows] = np.pi / 4 * specimen.sizes["diameter"] ** 2 * at_start
    values["deviator"] = values.pop("force") * _KPA_IN_KN_PER_MM2 / (area * (1 - volume) / (1 - strain))
    record.table.headers["deviator"] = parse_header("deviator")
    if not is_corrected:
        how = "the initial area" if record.reading.area else doubt("the initial area, which is assumed not to change")
    elif "volume_strain" in values:
        how = "the area A0 (1 − volume strain) / (1 − strain)"
    else:
        how = "the area A0 / (1 − strain), at constant volume"
        record.table.notes += _unused_volumes(record)
    record.table.notes.append(Message("The deviator stress is the force over ", how, "."))


def to_stresses(record: Record) -> None:
    values, has_sizes = record.table.values, bool(record.specimens[0].sizes)
    if record.is_shear_box:
        if has_sizes:
            _shear_box(record)
        return
    if "height" in record.specimens[0].sizes:
        _strain(record)
    if record.table.units.get("volume_strain") in VOLUME_UNITS and "volume_strain" in values:
        _volume_strain(record)
    if "force" in values:
        _deviator(record)
