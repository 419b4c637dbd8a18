"""The values that a file's columns lack: taken from the user or from its settings, or else offered and asked for."""

from collections.abc import Sequence

import numpy as np

from viz.errors import InputError
from viz.lab.meaning.columns import NO_COLUMN
from viz.lab.meaning.headers import parse_header
from viz.lab.meaning.stated import bare_stress, differing_numbers, stated_sizes, stated_stress
from viz.lab.options import SIZES, VALUES, Reading
from viz.lab.questions import ValueQuestion
from viz.lab.records.record import Record, Specimen

Member = tuple[Record, Specimen]
# The commonest specimens, in mm. They are only ever offered.
_USUAL_SIZES = {"diameter": 38.0, "height": 76.0, "width": 60.0}
_ANY_STRESS = 1000.0
_MOST_LISTED = 12


def _box_size(record: Record) -> str:
    is_round = "diameter" in record.reading.values or stated_sizes("diameter", record.remarks)
    return "diameter" if is_round and "width" not in record.reading.values else "width"


def lacks(record: Record) -> list[str]:
    """The values without which the record cannot be read."""
    roles, found = record.table.values.keys(), []
    if record.is_shear_box:
        found += [] if roles & {"net_stress", "normal_force"} else ["net_stress"]
        return found + ([_box_size(record)] if roles & {"force", "normal_force"} else [])
    has_sigma3 = roles & {"sigma3", "p"} or roles >= {"sigma1", "deviator"}
    found += [] if has_sigma3 or record.is_unconfined or record.reading.undrained else ["sigma3"]
    if "force" in roles:
        found += ["diameter"] + (["height"] if "displacement" in roles and "strain" not in roles else [])
    return found


def _could_use(record: Record, name: str) -> bool:
    roles = record.table.values.keys()
    if name == "suction":
        return not roles & {"suction", "air_pressure"} and record.reading.columns.get("suction") != NO_COLUMN
    if name == "height":
        return not record.is_shear_box and "displacement" in roles and "strain" not in roles
    if name == "sigma3" and record.reading.undrained:
        return not record.is_shear_box and not roles & {"sigma3", "p"}
    is_corrected = record.is_shear_box and record.reading.area == "corrected" and name == _box_size(record)
    return is_corrected or name in lacks(record)


def _texts(member: Member) -> list[str]:
    """What is written of one specimen, nearest first."""
    record, specimen = member
    own = [specimen.name, specimen.group, record.label]
    return [*own, *record.remarks, record.source.sheet, record.source.title]


def _offers(name: str, members: Sequence[Member]) -> list[float] | None:
    if name in SIZES:
        stated = [stated_sizes(name, record.remarks) for record, _ in members]
        return [sizes[-1] if sizes else _USUAL_SIZES[name] for sizes in stated]
    found = [stated_stress(name, _texts(member)) for member in members]
    if name == "suction":  # Beside a suction, the test that names none is the saturated one.
        return [value or 0.0 for value in found] if any(found) else None
    found = [bare_stress(_texts(m)) if value is None else value for value, m in zip(found, members, strict=True)]
    if None not in found:
        return [value or 0.0 for value in found]
    return differing_numbers([record.name_of(specimen) for record, specimen in members])


def _question(name: str, members: Sequence[Member]) -> ValueQuestion:
    what, unit = VALUES[name]
    names, offers = [record.name_of(specimen) for record, specimen in members], _offers(name, members)
    sources = list(dict.fromkeys(record.source.label for record, _ in members))
    place = ", ".join(sources[:3]) + f" and {len(sources) - 3} more" * (len(sources) > 3)
    guess = offers or [_ANY_STRESS] * min(len(members), _MOST_LISTED if members[0][0].is_log else 1)
    guess = guess[:1] if offers and len(set(offers)) == 1 else guess
    guess = guess if len(guess) in (1, len(members)) else guess[:1]
    text = f"{place}: no column gives the {what}."
    if name in SIZES:
        text = f"{place}: a force needs the {what}." + f" {guess[0]:g} mm is only the commonest." * (
            guess == [_USUAL_SIZES[name]]
        )
    elif offers:
        text += f" The name, title or header suggests {', '.join(f'{value:g}' for value in guess)} kPa."
    elif unused := [note for note in members[0][0].table.notes if note.startswith("Not used")]:
        text += f" {unused[0]} If one of those is it, name it (--column {name}=HEADER)."
    order = f", one for all or one for each of {', '.join(names)}" if 1 < len(names) <= _MOST_LISTED else ""
    text += f" Give it in {unit}{order} (--value {name}=NUMBER)"
    others = {
        "sigma3": ", unless the tests are unconfined (--undrained)",
        "suction": ", or say that the tests are saturated (--column suction=none)",
        "width": ", or a round box's diameter (--value diameter=NUMBER)",
    }
    text += others.get(name, "")
    if name == "sigma3" and "force" in members[0][0].table.values:
        text += " or from a shear box (--value net_stress=NUMBER)"
    return ValueQuestion(f"{text}.", name, names, guess, is_blind=offers is None)


def _give(name: str, members: Sequence[Member], numbers: Sequence[float], how: str) -> None:
    if len(numbers) not in (1, len(members)):
        names = ", ".join(record.name_of(specimen) for record, specimen in members[:_MOST_LISTED])
        raise InputError(
            f"{name} has {len(numbers)} values for {len(members)} specimens ({names}). "
            "Give one for all, or one for each."
        )
    what, unit = VALUES[name]
    each = np.broadcast_to(numbers, len(members))
    for (record, specimen), number in zip(members, each, strict=True):
        table = record.table
        if name in SIZES:
            specimen.sizes[name] = float(number)
        else:
            table.values.setdefault(name, np.zeros(len(table.rows)))[specimen.rows] = number
            table.headers[name] = parse_header(name)
        whose = f" of {record.name_of(specimen)}" if len(set(numbers)) > 1 and len(members) <= _MOST_LISTED else ""
        note = f"The {what}{whose} is {f'{number:g} {unit}, ' if whose or len(set(numbers)) == 1 else ''}{how}."
        if note not in table.notes:
            table.notes.append(note)


def _compare_with_offers(name: str, members: Sequence[Member], given: Sequence[float]) -> None:
    """A shell lists 120 before 60, so the right values are easily given in the wrong order."""
    offers = None if name in SIZES else _offers(name, members)
    if offers and not np.allclose(offers, given, rtol=0.02):
        listed = ", ".join(f"{value:g}" for value in offers[:_MOST_LISTED])
        members[0][0].table.notes.append(
            f"The {VALUES[name][0]} is assumed to be as given, though the names, titles or headers suggest {listed} "
            "kPa. Check the values and their order."
        )


def _supply(name: str, members: list[Member], given: Sequence[float] | None) -> None:
    if given:
        _give(name, members, given, "as given")
        _compare_with_offers(name, members, given)
        return
    if name in SIZES:
        stated = [stated_sizes(name, record.remarks) for record, _ in members]
        if all(len(sizes) == 1 for sizes in stated):
            _give(name, members, [sizes[0] for sizes in stated], "as the file says")
            return
    is_needed = any(name in lacks(record) or (name != "height" and name in SIZES) for record, _ in members)
    if is_needed or (name == "suction" and _offers(name, members)):
        raise _question(name, members)


def supply_values(records: Sequence[Record], reading: Reading) -> None:
    """A list of values runs through all the specimens that lack it, but for the files that have their own."""
    for name in VALUES:
        groups: dict[str, list[Member]] = {}
        for record in records:
            if _could_use(record, name):
                has_own = name in reading.each.get(record.source.label, {}).get("values", {})
                members = groups.setdefault(record.source.label if has_own else "", [])
                members += [(record, specimen) for specimen in record.specimens]
        for label, members in groups.items():
            _supply(name, members, reading.for_source(label).values.get(name))
        if name in reading.values and not groups and records:
            records[0].table.notes.append(f"Skipped the {VALUES[name][0]} that was given: the file has no need of it.")
