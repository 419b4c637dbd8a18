"""The values that a file's columns lack: taken from the user or from its settings, or else offered and asked for."""

import functools
from collections.abc import Mapping, Sequence

import numpy as np

from viz.errors import InputError
from viz.lab.meaning.columns import NO_COLUMN
from viz.lab.meaning.headers import parse_header
from viz.lab.meaning.quantities import unused_note
from viz.lab.meaning.spare import spare_stresses
from viz.lab.meaning.stated import (
    any_stress,
    bare_stress,
    differing_numbers,
    stated_percent,
    stated_sides,
    stated_sizes,
    stated_stress,
    width_from_area,
)
from viz.lab.notes import doubt, row_ranges, skipped
from viz.lab.options import SHARES, SIZES, VALUES, Reading, role_term
from viz.lab.questions import ValueQuestion, give_value, name_column
from viz.lab.records.captions import (
    Member,
    doubt_stated_pressure,
    doubt_unused_titles,
    stresses_in_headers,
    stresses_in_table,
    stresses_written,
)
from viz.lab.records.record import Record
from viz.lab.records.sizes import doubt_sizes
from viz.messages import Message, Remedy
from viz.soil.names import first_few

# The commonest specimens, in mm. They are only ever offered.
_USUAL_SIZES = {"diameter": 38.0, "height": 76.0, "width": 60.0}
_ANY_STRESS = 1000.0
_NO_SUCTIONS = ("sigma3", "net_stress", "pore_pressure")
_MOST_LISTED, _MOST_TRIED = 12, 3
_ALTERNATIVES = {
    "sigma3": Message(", unless the tests are unconfined", Remedy(undrained=True)),
    "suction": Message(", or say that the tests are saturated", Remedy(columns={"suction": NO_COLUMN})),
    "width": Message(", or a round box's diameter", give_value("diameter")),
}


def _box_size(record: Record) -> str:
    is_round = "diameter" in record.reading.values or stated_sizes("diameter", record.remarks)
    return "diameter" if is_round and "width" not in record.reading.values else "width"


def lacks(record: Record) -> list[str]:
    """The values without which the record cannot be read."""
    roles, found = record.table.values.keys(), []
    if record.is_shear_box:
        if not roles & {"net_stress", "normal_force"}:
            found.append("net_stress")
        if roles & {"force", "normal_force"}:
            found.append(_box_size(record))
        return found
    has_sigma3 = roles & {"sigma3", "p"} or roles >= {"sigma1", "deviator"}
    if not (has_sigma3 or record.is_unconfined or record.reading.undrained):
        found.append("sigma3")
    if "force" in roles:
        found.append("diameter")
        if "displacement" in roles and "strain" not in roles:
            found.append("height")
    return found


def _could_use(record: Record, name: str) -> bool:
    roles = record.table.values.keys()
    if name == "suction":
        return not roles & {"suction", "air_pressure"} and record.reading.columns.get("suction") != NO_COLUMN
    if name in SHARES:
        return name not in roles
    if name == "height":
        return not record.is_shear_box and "displacement" in roles and "strain" not in roles
    if name == "sigma3" and record.reading.undrained:
        return not record.is_shear_box and not roles & {"sigma3", "p"}
    is_corrected = record.is_shear_box and record.reading.area == "corrected" and name == _box_size(record)
    return is_corrected or name in lacks(record)


def _sizes_stated(name: str, members: Sequence[Member]) -> list[list[float]]:
    """For each member, the sizes of this name that are written around its table."""
    search = functools.cache(lambda remarks: stated_sizes(name, remarks))
    return [search(tuple(record.remarks)) for record, _ in members]


def _names(members: Sequence[Member]) -> list[str]:
    """Names that repeat are told apart by their sheet or file."""
    names = [record.name_of(specimen) for record, specimen in members]
    if len(set(names)) == len(names) or len({record.title for record, _ in members}) == 1:
        return names
    return [f"{name} of {record.title}" for name, (record, _) in zip(names, members, strict=True)]


def _is_filled_down(name: str, member: Member) -> bool:
    record, specimen = member
    return record.table.rows[specimen.rows[0]] in record.table.filled_down.get(name, ())


def _unnamed_suctions(members: Sequence[Member]) -> list[float | None]:
    """A stress in a block's title or a header may be a suction, if it is not the confining stress."""
    stresses = stresses_in_table(members, any_stress)
    if len(set(stresses) - {None}) < 2:  # A lone remark is as likely to give a result, such as a cohesion.
        stresses = stresses_in_headers(members)
    named = [stresses_in_table(members, functools.partial(stated_stress, name)) for name in _NO_SUCTIONS]
    is_confining = all(
        stress is None or record.confining is None or np.allclose(record.confining[specimen.rows], stress, rtol=0.02)
        for stress, (record, specimen) in zip(stresses, members, strict=True)
    )
    return [] if is_confining or any(record.is_log for record, _ in members) or stresses in named else stresses


def _offers(name: str, members: Sequence[Member]) -> list[float] | None:
    """A value for each member, if the texts around the table suggest them."""
    if name in SIZES:
        by_area = functools.cache(lambda remarks: name == "width" and width_from_area(remarks))
        return [
            sizes[-1] if sizes else by_area(tuple(record.remarks)) or _USUAL_SIZES[name]
            for sizes, (record, _) in zip(_sizes_stated(name, members), members, strict=True)
        ]
    if name in SHARES:
        percents = [stated_percent(name, record.remarks) for record, _ in members]
        return None if None in percents else [percent or 0.0 for percent in percents]
    if all(_is_filled_down(name, member) for member in members):
        return [float(record.table.values[name][specimen.rows[0]]) for record, specimen in members]
    found = stresses_written(members, functools.partial(stated_stress, name))
    if name == "suction":  # Beside a suction, the test that names none is the saturated one.
        found = found if any(found) else _unnamed_suctions(members)
        return [value or 0.0 for value in found] if any(found) else None
    if None in found:
        bare = stresses_written(members, bare_stress)
        found = [unnamed if named is None else named for named, unnamed in zip(found, bare, strict=True)]
    if None not in found:
        return [value or 0.0 for value in found]
    # The digits in the names of a table's rows count its specimens, where those of logs' files often give a stress.
    return differing_numbers(_names(members)) if members[0][0].is_log else None


def _guess(offers: list[float] | None, first: Record, count: int) -> list[float]:
    """One value for all of `count` specimens, or one for each. With no offers, it only shows how many to give."""
    if offers:
        return offers[:1] if len(set(offers)) == 1 else offers
    if first.is_log and count <= _MOST_LISTED:
        return [_ANY_STRESS] * count
    return [_ANY_STRESS]


def _what_is_lacking(name: str, first: Record, guess: list[float], *, is_offered: bool) -> Message:
    what, unit = VALUES[name]
    if name in SIZES:
        caution = f" {_USUAL_SIZES[name]:g} mm is only the commonest." if guess == [_USUAL_SIZES[name]] else ""
        if name == "width" and guess[0] == width_from_area(first.remarks):
            caution = f" The area in the file suggests {guess[0]:g} mm."
        return Message(f"a force needs the {what}.{caution}")
    text = f"no column gives the {what}."
    if is_offered:
        return Message(
            text, f" The name, title or header suggests {', '.join(f'{value:g}' for value in guess)} {unit}."
        )
    if unused := first.table.unused:
        spare = [Remedy(columns={name: column.key}) for column in spare_stresses(first.cells, first.used_columns)]
        remedies = spare[:_MOST_TRIED] + [name_column(name)] * (not 0 < len(spare) <= _MOST_TRIED)
        return Message(text, f" {unused_note(unused)} If one of those is it, name it", *remedies, ".")
    return Message(text)


def _question(name: str, members: Sequence[Member]) -> ValueQuestion:
    first, _ = members[0]
    specimens, offers = _names(members), _offers(name, members)
    guess = _guess(offers, first, len(members))
    request = f"Give it in {VALUES[name][1]}"
    if 1 < len(specimens) <= _MOST_LISTED:
        request += f", one for all or one for each of {', '.join(specimens)}"
    alternatives = _ALTERNATIVES.get(name, Message())
    if name == "sigma3" and "force" in first.table.values:
        alternatives += Message(" or from a shear box", give_value("net_stress"))
    problem = _what_is_lacking(name, first, guess, is_offered=bool(offers))
    if all(_is_filled_down(name, member) for member in members):
        problem = Message(
            f"the {VALUES[name][0]} is empty in {row_ranges(first.table.filled_down[name])}. If that means "
            f"'as above', filling down gives {', '.join(f'{value:g}' for value in guess)} kPa."
        )
        dropped = tuple(record.names_of(specimen)[-1] for record, specimen in members)
        alternatives = Message(", or leave those tests out", Remedy(drop=(*first.reading.drop, *dropped)))
        alternatives = alternatives if len(members) <= _MOST_LISTED else Message()
    return ValueQuestion(
        name,
        specimens,
        guess,
        places=[record.place_of(specimen) for record, specimen in members],
        files=first_few(list(dict.fromkeys(record.source.label for record, _ in members)), 3),
        problem=problem,
        request=Message(request, give_value(name)),
        alternatives=alternatives,
        is_blind=offers is None,
    )


def _give(name: str, members: Sequence[Member], numbers: Sequence[float], how: str) -> None:
    if len(numbers) not in (1, len(members)):
        names = ", ".join(_names(members[:_MOST_LISTED]))
        raise InputError(
            role_term(name),
            f" has {len(numbers)} values for {len(members)} specimens ({names}). Give one for all, or one for each.",
        )
    what, unit = VALUES[name]
    each = np.broadcast_to(numbers, len(members))
    if len(set(numbers)) == 1:
        note = f"The {what} is {numbers[0]:g} {unit}, {how}."
    elif len(members) <= _MOST_LISTED:
        values = (f"{number:g} {unit} in {own}" for own, number in zip(_names(members), each, strict=True))
        note = f"The {what} is {', '.join(values)}, {how}."
    else:
        note = f"The {what} is {how}."
    for (record, specimen), number in zip(members, each, strict=True):
        table = record.table
        if name in SIZES:
            specimen.sizes[name] = float(number)
        else:
            table.values.setdefault(name, np.zeros(len(table.rows)))[specimen.rows] = (
                number / 100 if name in SHARES else number
            )
            table.headers.setdefault(name, parse_header(name))
            record.supplied.add(name)
        if note not in table.notes:
            table.notes.append(note)


def _compare_with_offers(name: str, members: Sequence[Member], given: Sequence[float]) -> None:
    """A shell lists 120 before 60, so the right values are easily given in the wrong order."""
    offers = None if name in SIZES else _offers(name, members)
    if offers and not np.allclose(offers, given, rtol=0.02):
        listed = ", ".join(f"{value:g}" for value in offers[:_MOST_LISTED])
        members[0][0].table.notes.append(
            doubt(
                f"The {VALUES[name][0]} is assumed to be as given, though the names, titles or headers suggest "
                f"{listed} {VALUES[name][1]}. Check the values and their order."
            )
        )


def _kept(name: str, members: list[Member]) -> list[Member]:
    """Those that are not dropped. The others are given a number that is never used."""
    kept = []
    for record, specimen in members:
        if not record.is_dropped(specimen):
            kept.append((record, specimen))
        elif name in SIZES:
            specimen.sizes[name] = _USUAL_SIZES[name] * 10
        else:
            record.table.values.setdefault(name, np.zeros(len(record.table.rows)))[specimen.rows] = (
                np.nan if name in SHARES else _ANY_STRESS
            )
            record.table.headers.setdefault(name, parse_header(name))
    return kept or members


def _supply(name: str, members: list[Member], given: Sequence[float] | Mapping[str, float] | None) -> None:
    if isinstance(given, Mapping):
        members = _kept(name, members)
        plain = [record.name_of(specimen) for record, specimen in members]
        whole = [specimen.name or record.title for record, specimen in members]  # One value for all its stages.
        names = next((names for names in (_names(members), plain, whole) if set(names) <= given.keys()), [])
        given = [given[specimen] for specimen in names]
    if given:
        tables = list(dict.fromkeys(id(record) for record, _ in members))
        if 1 < len(given) == len(tables):  # One for each sheet or file.
            given = [given[tables.index(id(record))] for record, _ in members]
        _give(name, members, given, "as given")
        _compare_with_offers(name, members, given)
        return
    if name in SIZES:
        stated = _sizes_stated(name, members)
        sides = [stated_sides(record.remarks) if name == "width" else None for record, _ in members]
        if all(len(sizes) == 1 for sizes in stated) and not all(sides):
            _give(name, members, [sizes[0] for sizes in stated], "as the file says")
            return
        if all(sides):
            for (record, specimen), (width, length) in zip(members, filter(None, sides), strict=True):
                specimen.sizes |= {"width": width, "length": length}
                note = f"The box is {width:g} mm wide and {length:g} mm long, as the file says."
                record.table.notes += [note] * (note not in record.table.notes)
            return
    is_needed = any(name in lacks(record) or (name != "height" and name in SIZES) for record, _ in members)
    if (
        is_needed
        or any(_is_filled_down(name, member) for member in members)
        or (name == "suction" and _offers(name, members))
        or (name == (members[0][0].reading.against or "").replace("-", "_") and _offers(name, members))
    ):
        raise _question(name, members)


def supply_values(records: Sequence[Record], reading: Reading) -> None:
    """A list of values runs through all the specimens that lack it, but for the files that have their own."""
    for name in VALUES:
        groups: dict[str, list[Member]] = {}
        for record in records:
            wanting = [(record, specimen) for specimen in record.specimens]
            if not _could_use(record, name):
                wanting = [
                    m
                    for m in wanting
                    if name not in SHARES and _is_filled_down(name, m) and not record.is_dropped(m[1])
                ]
            if wanting:
                has_own = name in reading.each.get(record.source.label, {}).get("values", {})
                groups.setdefault(record.source.label if has_own else "", []).extend(wanting)
        for label, members in groups.items():
            _supply(name, members, reading.for_source(label).values.get(name))
        if name in reading.values and not groups and records:
            records[0].table.notes.append(skipped(f"the {VALUES[name][0]} that was given: the file has no need of it."))
    for record in records:
        doubt_unused_titles(record)
        doubt_stated_pressure(record)
        doubt_sizes(record)
