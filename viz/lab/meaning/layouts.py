"""Tables that are not one column for each quantity: specimens in columns, curves side by side, other matter beside."""

import dataclasses
import itertools
import re
from dataclasses import dataclass, field

import numpy as np

from viz.errors import InputError
from viz.lab.grid.numbers import is_number
from viz.lab.grid.rows import Row, find_separator, head_rows
from viz.lab.grid.sources import Source, table_text
from viz.lab.meaning.columns import MEASURED, STRENGTH_ROLES, Columns, meanings
from viz.lab.meaning.guessing import guess_log, offer_log, offer_strength
from viz.lab.meaning.headers import meaning_of, parse_header, same_header
from viz.lab.meaning.ledger import Ledger
from viz.lab.meaning.settling import settled
from viz.lab.meaning.stated import BARE_STRESS, any_stress, stated_stress
from viz.lab.meaning.table import Table, table_of
from viz.lab.options import Reading
from viz.lab.questions import Question
from viz.soil.names import first_few
from viz.soil.units import find_unit

_MOST_TURNED_ROWS = 200
_CURVE_LABEL = re.compile(
    rf"[(\[]?(?:\b(?:at|for|@)\s*)?(?:(?:σ|sigma|s)\s?[3cnv]?['′]?\s*=\s*)?{BARE_STRESS.pattern}[)\]]?"
    r"|[(\[]?\b(?:test|specimen|sample|run|cp)[ _#-]*(?:\d+|[A-Z])\b[)\]]?|#\d+",
    re.I,
)


@dataclass(frozen=True)
class View:
    """The columns of a table that make one record. One of several curves has a `label`, from the text over it."""

    table: Table
    roles: dict[str, int]
    reading: Reading
    notes: list[str] = field(default_factory=list)
    label: str = ""
    # That of the whole table, which curves side by side share.
    ledger: Ledger | None = None


def _names_a_quantity(cell: str, reading: Reading) -> bool:
    is_named = any(same_header(cell, wanted) for wanted in reading.columns.values())
    return is_named or (bool(set(meaning_of(cell)) - {"name", "stage"}) and not find_unit(cell))


def turned(source: Source, reading: Reading) -> Source | None:
    """A table with a row for each quantity and a column for each specimen, the usual way round."""
    if source.text.count("\n") > _MOST_TURNED_ROWS:
        return None
    lines = source.text.splitlines(keepends=True)
    rows = [
        row for row in head_rows(lines, "\t" if source.exact else find_separator(lines)) if any(map(str.strip, row))
    ]
    if any(sum(_names_a_quantity(cell, reading) for cell in row) > 2 for row in rows):
        return None
    body = {at: row for at, row in enumerate(rows) if sum(map(is_number, row)) > 1}
    labelled = {at: list(itertools.takewhile(lambda cell: not is_number(cell), row)) for at, row in body.items()}
    named = [at for at, cells in labelled.items() if any(_names_a_quantity(cell, reading) for cell in cells)]
    if len(named) < 2 or 2 * sum(not any(map(str.strip, cells)) for cells in labelled.values()) > len(body):
        return None
    # S1 and S3 may be σ1 and σ3, but under a header that names quantities they are specimens or soils.
    has_header = any(sum(_names_a_quantity(cell, reading) for cell in row) > 1 for row in rows[: named[0]])
    labels = [cell.strip() for at in named for cell in labelled[at] if _names_a_quantity(cell, reading)]
    if has_header and all(re.fullmatch(r"[A-Za-z][-_ ]?\d*", label) for label in labels):
        return None
    start = min(len(labelled[at]) for at in named)
    count = max(len(body[at]) for at in named) - start
    columns = [[_header(row[:start], reading), *row[start:]] for row in body.values()]
    over = [row for row in rows[: named[0]] if sum(map(bool, row[start:])) > 1]
    # The names are in the row that says so, or else in the nearest row of words.
    over.sort(key=lambda row: (meaning_of(_header(row[:start], reading)) == ("name",), sum(map(is_number, row)) < 2))
    if over and not any(meaning_of(column[0]) == ("name",) for column in columns):
        columns.insert(0, ["Specimen", *over[-1][start:]])
    others = [row for at, row in enumerate(rows) if at not in body]
    titles = [_title(row) for row in others if any(map(is_number, row)) or not any(row[start + 1 :])]
    grid = list(itertools.zip_longest(*columns, fillvalue=""))
    grid[count + 1 :] = [row for row in grid[count + 1 :] if any(map(is_number, row))]
    return dataclasses.replace(source, text=table_text([*titles, *grid]))


def _title(row: Row) -> Row:
    """One text, or a setting's name and value."""
    return [cell for cell in row if cell.strip()] if any(map(is_number, row)) else [" ".join(row)]


def _header(cells: Row, reading: Reading) -> str:
    """From a row's name, and any symbol and unit that stand beside it."""
    words = [cell.strip() for cell in cells if cell.strip() and not find_unit(cell)]
    units = [f"({cell.strip(' ()[]')})" for cell in cells if find_unit(cell) and cell.strip() != "-"]
    name = next((word for word in words if _names_a_quantity(word, reading)), " ".join(words))
    return " ".join([name, *units[:1]])


def _without_other_matter(table: Table, reading: Reading) -> Table:
    """Past an empty column, a much shorter table that repeats a header is a summary."""
    runs = [list(run) for is_headed, run in itertools.groupby(enumerate(table.headers), _is_headed) if is_headed]
    blocks = [[index for index, _ in run] for run in runs]
    found = meanings(table, reading)
    if len(blocks) < 2 or not any(meaning and found.count(meaning) > 1 for meaning in found):
        return table
    lengths = [np.isfinite(table.sample(block, reading.decimal)).any(axis=1).sum() for block in blocks]
    main = [found[index] for index in blocks[int(np.argmax(lengths))]]
    short = [
        block
        for block, length in zip(blocks, lengths, strict=True)
        if length < max(lengths) / 2 and [found[index] for index in block] != main
    ]
    return _with_headers(table, {index: "" for block in short for index in block})


def _is_headed(column: tuple[int, str]) -> bool:
    return bool(column[1].strip())


def _with_headers(table: Table, changes: dict[int, str]) -> Table:
    return dataclasses.replace(table, headers=[changes.get(i, header) for i, header in enumerate(table.headers)])


def _text_over(table: Table, first: int, last: int) -> str:
    rows = [row for row in table.above[-2:] if sum(bool(cell.strip()) for cell in row) > 1]
    return " ".join(cell.strip() for row in rows for cell in row[first : last + 1] if cell.strip())


def _curves(table: Table, reading: Reading) -> list[tuple[Table, str]]:
    """Curves that stand side by side, each as the table with only its own headers, and its label."""
    labels = [" ".join(found[0].strip("()[] ") for found in _CURVE_LABEL.finditer(h)) for h in table.headers]
    plain = [" ".join(_CURVE_LABEL.sub(" ", header).split()).strip(",:- ") for header in table.headers]
    for index, (header, label) in enumerate(zip(plain, labels, strict=True)):
        if label and not meaning_of(header):  # It is headed only by its stress, and the quantity is named above.
            plain[index] = next(
                (cell for row in table.above[-1:] for cell in row[index::-1] if meaning_of(cell)), header
            )
    found = meanings(dataclasses.replace(table, headers=plain), reading)
    alike: dict[str, list[int]] = {}
    for index, meaning in enumerate(found):
        if meaning:
            alike.setdefault(repr(parse_header(plain[index])) + str("corr" in plain[index].lower()), []).append(index)
    repeated = [each for each in alike.values() if len(each) > 1 and set(found[each[0]]) & set(MEASURED)]
    if not repeated or not {("strain",), ("displacement",)} & set(found):
        return []
    count, curves = len(repeated[0]), []
    groups = [each for each in alike.values() if len(each) == count]
    for number in range(count):
        own = [each[number] for each in groups]
        others = {index: "" for each in groups for index in each if index not in own}
        others |= {index: "" for index, meaning in enumerate(found) if not meaning and labels[index]}
        label = next((labels[index] for index in own if labels[index]), "") or _text_over(table, min(own), max(own))
        label = re.sub(r"^(at|for|@)\s*", "", label)
        curves.append((_with_headers(table, {i: plain[i] for i in own} | others), label or f"Curve {number + 1}"))
    return curves


def _roles(table: Table, reading: Reading) -> dict[str, int]:
    """Where the names leave out the strength or the confining stress, the numbers may show them."""
    columns = Columns(table, reading, STRENGTH_ROLES)
    try:
        roles = columns.for_strength()
    except Question:
        raise
    except InputError as error:
        guessed = guess_log(columns)
        raise (offer_log(columns, guessed, error) if guessed else offer_strength(columns, error) or error) from None
    confining = {"sigma3", "net_stress", "normal_force", "p", "sigma1"}
    if not (reading.undrained or confining & {*roles, *reading.values, *reading.columns}):
        guessed = guess_log(columns)
        if guessed.keys() & confining:
            raise offer_log(columns, guessed)
    return roles


def _refuse_strengths_side_by_side(table: Table, reading: Reading) -> None:
    """Headers that each state another stress stand over strengths, so no guess at one column would be right."""
    stresses = {}
    for index, header in enumerate(table.headers):
        stress = stated_stress("suction", [header]) if "=" in header else None
        if (stress := any_stress([header]) if stress is None else stress) is not None:
            stresses[stress] = table.label(index)
    if len(stresses) > 1 and not {("strain",), ("displacement",)} & set(meanings(table, reading)):
        raise InputError(
            f"{first_few(list(stresses.values()), 3)} seem to hold a strength for each suction or confining stress. "
            "Put those columns one under another, so that each test has a row, with a column each for its suction, "
            "its normal or confining stress, and its strength."
        ) from None


def views_of(source: Source, reading: Reading) -> list[View]:
    """The records of strength in a file or sheet."""
    other_way = turned(source, reading)
    table = table_of(other_way or source, reading)
    ledger = Ledger(table, reading, is_turned=other_way is not None)
    notes = ["Each column is a specimen, and is counted as a row."] if other_way else []
    is_chosen = any(role in reading.columns for role in MEASURED)
    curves = []
    if table.has_header and not is_chosen:
        table = _without_other_matter(table, reading)
        curves = _curves(table, reading)
        if curves:
            notes.append(f"The table holds {len(curves)} curves side by side.")
    views = []
    for own, label in curves or [(table, "")]:
        try:
            answered, reasons = settled(own, reading)
            roles = _roles(own, answered)
        except InputError:
            if not is_chosen:
                _refuse_strengths_side_by_side(own, reading)
            raise
        views.append(View(own, roles, answered, notes + reasons, label, ledger))
    return views
