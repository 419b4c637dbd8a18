"""A table of results that falls into blocks, such as peak and residual strengths, which may not share an envelope."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from viz.lab.grid.numbers import is_bare_number
from viz.lab.meaning.columns import NO_COLUMN
from viz.lab.meaning.soils import SOIL
from viz.lab.meaning.stated import states_a_quantity
from viz.lab.notes import misreading, row_ranges
from viz.lab.records.record import Record, Specimen
from viz.lab.records.stresses import Stresses
from viz.messages import Blank, Message, Remedy
from viz.significance import chance_of_gain
from viz.soil.arrays import Array
from viz.soil.names import first_few

_MOST_TESTS, _MOST_OFFERED, _LONGEST_TITLE = 300, 4, 60
# Blocks differ if chance would part them so far less often than this, and they lie this share of the strength apart.
_CHANCE, _LEAST_SHARE = 0.02, 0.02


def _partings(record: Record) -> dict[int, str]:
    """The rows among the tests that are empty, a header or a title, each with its text if it is a title."""
    table, tests = record.cells, set(record.table.rows.tolist())
    first_test, last_test = min(tests), max(tests)
    headings = [[cell.strip() for cell in row if cell.strip()] for row in table.heading_rows]
    partings = {}
    for first, chunk in table.chunks():
        for number, row in enumerate(chunk, first):
            if number in tests or not first_test < number < last_test:
                continue
            if not any(is_bare_number(row[index]) for index in record.used_columns if index < len(row)):
                cells = [cell.strip() for cell in row if cell.strip()]
                partings[number] = "" if cells in headings else " ".join(cells)[:_LONGEST_TITLE]
    return partings


def _rounds(keys: Sequence[object]) -> Array:
    """A new block starts where a key comes round again. Neighbours with one key are stages or replicates."""
    seen: set[object] = set()
    starts = np.zeros(len(keys), int)
    for at, key in enumerate(keys):
        if key and key in seen and key != keys[at - 1]:
            starts[at], seen = 1, set()
        seen.add(key)
    return np.cumsum(starts)


def _repeats(keys: Sequence[object]) -> Array:
    """How often each has come before."""
    counts: Counter[object] = Counter()
    repeats = []
    for key in keys:
        repeats.append(counts[key])
        counts[key] += 1
    return np.array(repeats)


def _lines(labels: Array, confining: Array) -> Array:
    """The terms of a straight line for each label."""
    members = (labels[:, None] == np.unique(labels)).astype(float)
    return np.hstack([members, members * confining[:, None]])


def _differ(blocks: Array, confining: Array, suction: Array, strength: Array) -> bool | None:
    """An F test of a line for each block, beyond a line for each suction. None if the tests cannot tell."""
    if 2 * len(np.unique(suction)) <= len(suction):
        shared = _lines(suction, confining)
    else:
        shared = np.column_stack([np.ones(len(suction)), confining, suction, np.sqrt(np.abs(suction))])
    misfits, ranks = [], []
    for terms in (shared, np.hstack([shared, _lines(blocks, confining)])):
        weights, _, rank, _ = np.linalg.lstsq(terms, strength, rcond=1e-9)
        misfits.append(float(np.sum((strength - terms @ weights) ** 2)))
        ranks.append(int(rank))
    added, spare, gain = ranks[1] - ranks[0], len(strength) - ranks[1], misfits[0] - misfits[1]
    if added <= 0:
        return None
    if gain < len(strength) * (_LEAST_SHARE * np.abs(strength).mean()) ** 2:
        return False
    if not spare:
        return None
    return True if chance_of_gain(misfits[1] + gain, misfits[1], added, spare) < _CHANCE else None


def _marked_rows(record: Record, numbers: Array) -> Iterator[tuple[int, str]]:
    """The place and text of each test that alone has other words in some column, such as a remark."""
    for cells in record.table.labels.values():
        texts = [cells.get(number, "") for number in numbers.tolist()]
        words = [" ".join(re.findall(r"[^\W\d]{2,}", text)) for text in texts]
        counts = Counter(words)
        if len(counts) == 2 and len(words) > 3:
            yield from ((at, texts[at]) for at, each in enumerate(words) if each and counts[each] == 1)


def _ways_to_part(record: Record, blocks: Array, numbers: Array) -> Message:
    runs = [numbers[blocks == block].tolist() for block in np.unique(blocks)]
    ways = [
        Message(row_ranges(range(run[0], run[-1] + 1)), Remedy(first_row=run[0], last_row=run[-1]))
        for run in runs[:_MOST_OFFERED]
        if len(run) > 1
    ]
    for key, cells in record.table.labels.items():
        texts = [{cells.get(number, "") for number in run} for run in runs]
        names_the_blocks = all(len(each) == 1 for each in texts) and len(set().union(*texts) - {""}) == len(runs)
        if names_the_blocks and not record.reading.by and record.cells.find(key) not in record.used_columns:
            return Message(f"Split them by {key!r}", Remedy(by=key), ".")
    if record.ledger.is_turned or not ways:
        return Message("Give each block a sheet of its own.")
    return Message("Fit one block at a time: ", Message.joined(ways, ", ", last=" or "), ".")


def doubt_blocks(record: Record, stresses: Stresses, specimens: Sequence[Specimen]) -> Iterator[Message]:
    """Blocks that differ are in doubt. So are those under a title that is not understood, unless they agree."""
    table = record.table
    has_soils = bool(table.soil_column) and not record.reading.by and len(set(table.texts[SOIL])) > 1
    if len(table.rows) > _MOST_TESTS or has_soils:  # Several soils raise a doubt of their own.
        return
    rows = np.concatenate([specimen.rows for specimen in specimens])
    numbers, names = record.table.rows[rows], [specimen.name for specimen in specimens]
    confining, suction, strength = stresses.confining[rows], stresses.suction[rows], stresses.measured[rows]
    waters = [table.values[role][rows] for role in ("water_content", "saturation") if role in table.values]
    if waters and "suction" not in table.values and not suction.any() and np.isfinite(waters[0]).all():
        suction = waters[0]  # A retention curve may yet turn it into the suction.
    if not np.isfinite([confining, suction, strength]).all():
        return
    partings, states = _partings(record), list(zip(confining.tolist(), suction.tolist(), strict=True))
    titles = [text for row, text in partings.items() if text and numbers[0] < row < numbers[-1]]
    are_numbered = bool(titles) and all(any(map(str.isdigit, title)) for title in titles)
    if are_numbered and record.reading.columns.get("suction") == NO_COLUMN:
        return  # The user has answered the doubt on these titles.
    under = f" (under {first_few([repr(title) for title in titles], 3)})" if titles else ""
    has_unknown_title = not all(map(states_a_quantity, titles))
    for blocks, what, is_suspect in (
        (np.searchsorted(list(partings), numbers), f"The table falls into blocks{under}", has_unknown_title),
        (_rounds(names), "The names of the specimens start again, which makes blocks", False),
        (_rounds(states), "The stresses start again, which makes blocks", False),
    ):
        differ = _differ(blocks, confining, suction, strength) if np.ptp(blocks) else False
        if differ or (differ is None and is_suspect):
            verdict = "do not lie" if differ else "may not lie"
            ways = _ways_to_part(record, blocks, numbers)
            yield misreading(f"{what} that {verdict} on one envelope, and they are fitted together. ", ways)
            return
    repeats = _repeats(list(zip(names, states, strict=True)))
    if repeats.any() and _differ(repeats, confining, suction, strength):
        yield misreading(
            "Specimens are listed again at the same stresses with other strengths, such as peak and residual, and all "
            "are fitted together. Split them by a column that tells them apart",
            Remedy(by=Blank("HEADER")),
            ".",
        )
        return
    for at, text in dict(_marked_rows(record, numbers)).items():
        if _differ(np.arange(len(rows)) == at, confining, suction, strength):
            yield misreading(
                f"Row {numbers[at]} ({record.name_of(specimens[at])}) says {text[:_LONGEST_TITLE]!r}, and lies off the "
                "envelope of the others. If it is no sound test, leave it out",
                Remedy(drop=record.names_of(specimens[at])[-1]),
                ".",
            )
