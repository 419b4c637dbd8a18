"""A small set in a few lines, for a report on many."""

from collections.abc import Iterator, Sequence

from viz.reporting import tables
from viz.reporting.contents.blocks import Block, Bullets, Heading, Paragraph
from viz.reporting.markup import Markup, without_remedies
from viz.reporting.tables import Table
from viz.study.results import Result

# A report on this many sets gives the small ones compact blocks.
MANY_SETS = 6
_MOST_TESTS = 6
_SHARED_BY = 3


def is_small(result: Result) -> bool:
    """Whether a block has room for all there is to say. Suction, logs and ranked models need a whole section."""
    tests = result.tests
    if tests is None:
        return True
    is_plain = not (tests.members or tests.has_suction or tests.paths or tests.shear_records)
    is_ranked = result.comparison is not None and len(result.comparison.fits) > 1
    knows_suction = result.fit is not None and result.fit.model.knows_suction
    return is_plain and len(tests) <= _MOST_TESTS and not is_ranked and not knows_suction


def _notes(result: Result) -> Sequence[str]:
    return [without_remedies(note) for note in result.tests.notes] if result.tests else ()


class SharedNotes:
    """The notes on reading that many sets have. Those of the same sets go under one number."""

    def __init__(self, results: Sequence[Result]) -> None:
        owners: dict[str, list[int]] = {}
        for place, result in enumerate(results):
            for note in _notes(result):
                owners.setdefault(note, []).append(place)
        self._groups: dict[tuple[int, ...], list[str]] = {}
        for note, places in owners.items():
            if len(places) >= _SHARED_BY:
                self._groups.setdefault(tuple(places), []).append(note)
        self._numbers = {note: n for n, notes in enumerate(self._groups.values(), 1) for note in notes}

    def blocks(self) -> list[Block]:
        lines = [
            f"Note {n}, on {len(places)} sets. {' '.join(notes)}"
            for n, (places, notes) in enumerate(self._groups.items(), 1)
        ]
        return [Heading("How the input was read", 3), Bullets(lines)] if lines else []

    def of(self, result: Result) -> list[str]:
        """A reference to those that it shares, and then its own."""
        numbers = sorted({self._numbers[note] for note in _notes(result) if note in self._numbers})
        own = [note for note in _notes(result) if note not in self._numbers]
        if not numbers:
            return own
        word = "note" if len(numbers) == 1 else "notes"
        return [f"See {word} {', '.join(map(str, numbers))}.", *own]


def _parameters(result: Result) -> Table:
    """With each unit beside its symbol, and no row for what saturated tests cannot give."""
    assert result.fit is not None
    whole = tables.parameter_table(result.fit, by_hand=result.by_hand)
    rows = [
        [Markup(f"{symbol} ({unit})" if unit else str(symbol)), *rest]
        for symbol, name, unit, *rest in whole.rows
        if name != "phi_b"
    ]
    symbol_header, _name, _unit, *other_headers = whole.headers
    headers = [symbol_header, *other_headers]
    if not any(row[-1] for row in rows):
        headers, rows = headers[:-1], [row[:-1] for row in rows]
    return Table("", headers, rows)


def compact_block(result: Result, notes: SharedNotes, stratum: str) -> Iterator[Block]:
    """Its tables have no captions: they stand under the set's name, and nothing refers to them."""
    yield Heading(result.name, 3, is_compact=True)
    fit, tests = result.fit, result.tests
    words = [f"Stratum {stratum}."] if stratum else []
    if fit:
        words.append(f"{tables.basis_line(fit, by_hand=result.by_hand)}, in {tables.stress_kind(fit.tests)} stress:")
        words.append(f"{tables.goodness_line(fit)}.")
    else:
        words.append(tables.laboratory_line(result))
        words += [f"The tests are in {tables.stress_kind(tests)} stress."] if tests else []
    if line := " ".join(filter(None, [*words, *notes.of(result)])):
        yield Paragraph(line, is_small=True)
    if result.doubts:
        yield Bullets(result.doubts, is_doubt=True, is_small=True)
    if warnings := fit.cautions if fit else ["Not fitted. " + result.error]:
        yield Bullets(warnings, is_warning=True, is_small=True)
    if fit:
        yield _parameters(result)
    for table in tables.printed_tests_tables(result) if tests else ():
        yield Table("", table.headers, table.rows)
        if table.note:
            yield Paragraph(table.note, is_small=True)
