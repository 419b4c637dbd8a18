"""At a terminal: ask about files that cannot be read, until they can."""

import dataclasses
import functools
from collections.abc import Callable, Iterator, Sequence

import click

from viz.cli.naming_columns import ask_unit, name_columns, show_columns
from viz.cli.prompts import GIVE_UP, ask, explain, pick, say
from viz.cli.refusal import Unread
from viz.errors import InputError
from viz.lab.editing import survey
from viz.lab.grid.sources import Source
from viz.lab.meaning.columns import NO_COLUMN
from viz.lab.meaning.quantities import allowed_units
from viz.lab.options import ROLES, SIZES, VALUES, Reading
from viz.lab.questions import Question, Questions, ValueQuestion
from viz.lab.raw_rows import raw_rows
from viz.lab.records.ags import is_ags
from viz.messages import Remedy
from viz.typed_numbers import parse_number

# A way on, which may ask more. It gives an answer, or None to take the last one back.
Way = Callable[[], Remedy | None]
_FIELDS = {field.name for field in dataclasses.fields(Reading)} - {"each", "group"}
# All that a flag can say of a retention file that is read beside tests.
_BESIDE_TESTS = {"columns", "units", "decimal", "suction_sign", "branch", "encoding"}
# A flag with no value does not explain itself, as `--decimal comma` does.
_IN_WORDS = {"--undrained": "The tests are unconfined or undrained ({})", "--drop": "Leave those tests out"}
_MOST_LISTED, _WIDEST_ROW = 12, 100


class Interview:
    """`answers` grow as it goes, so that those given before the user gives up are not lost."""

    def __init__(self, files: Unread) -> None:
        self.files = files
        self.answers: list[Remedy] = []
        self._fields = _BESIDE_TESTS if files.beside else _FIELDS
        self._shown: object = None

    @property
    def reading(self) -> Reading:
        return functools.reduce(Reading.answered, (each.options for each in self.answers), self.files.reading)

    def run(self) -> None:
        say(f"Some answers are needed. Enter takes what is in [brackets], and {GIVE_UP} gives up.")
        while trouble := self.files.trouble(self.reading):
            doubt = trouble.doubt if isinstance(trouble, Questions) else ""
            trouble = trouble.questions[0] if isinstance(trouble, Questions) else trouble
            source = self._source_of(trouble)
            self._show(source)
            explain(trouble.message.text)
            if doubt:
                explain(f"We offer no guess, since the likeliest one gives a result in doubt. {doubt}")
            ways = dict(self._ways(trouble, source))
            # A guess at what a file means is never taken by a bare Enter.
            asks_more = isinstance(trouble, ValueQuestion) or not (
                isinstance(trouble, Question) or any(each.is_complete for each in trouble.message.remedies)
            )
            self._take(pick("How shall we go on?", ways, has_default=asks_more)())

    def _take(self, answer: Remedy | None) -> None:
        if answer is None:
            self.answers.pop()
            return
        try:
            self.reading.answered(answer.options)
        except InputError as error:
            explain(error.message.text)
        else:
            self.answers.append(answer)

    def _source_of(self, trouble: InputError) -> Source:
        """The file or sheet that the trouble is about, or else the first that is likely to hold data."""
        sheet, about = (self.reading.sheet or "").casefold(), getattr(trouble, "source", "")
        sources = [each for each in self.files.sources if each.sheet.casefold() == sheet] or self.files.sources
        if not about and len(sources) > 1:  # A plain error is about the file that gives it when read alone.
            for source in sources:
                if str(dataclasses.replace(self.files, sources=(source,)).trouble(self.reading)) == str(trouble):
                    return source
        most = max(each.digits for each in sources)
        return max(sources, key=lambda each: (each.label == about, not each.is_prose, 2 * each.digits > most))

    def _show(self, source: Source) -> None:
        """Files of one layout are shown once."""
        columns = survey(source, self.reading, self.files.roles)
        layout = [column.label for column in columns], self.reading.first_row, self.reading.last_row
        if columns and layout != self._shown:
            show_columns(source, self.reading, columns)
        self._shown = layout

    def _ways(self, trouble: InputError, source: Source) -> Iterator[tuple[str, Way]]:
        remedies = [each for each in trouble.message.remedies if each.options.keys() <= self._fields]
        labels = [column.label for column in survey(source, self.reading, self.files.roles)]
        if isinstance(trouble, ValueQuestion):
            yield f"Type the {VALUES[trouble.name][0]}", functools.partial(_ask_value, trouble.name, trouble)
        elif isinstance(trouble, Question) and not trouble.is_blind and trouble.guess.options.keys() <= self._fields:
            yield f"{_worded(trouble.guess, labels)} (our guess)", functools.partial(_same, trouble.guess)
            remedies = [each for each in remedies if each != trouble.guess]
        for remedy in remedies:
            if remedy.is_complete:
                yield _worded(remedy, labels), functools.partial(_same, remedy)
                continue
            for name in remedy.options.get("values", {}).keys() & VALUES.keys() - {getattr(trouble, "name", "")}:
                yield f"Type the {VALUES[name][0]}", functools.partial(_ask_value, name)
            for role in remedy.options.get("units", {}).keys() & ROLES.keys():
                yield f"Give the unit of the {ROLES[role]}", functools.partial(_ask_role_unit, role)
        yield from self._general_ways(source)

    def _general_ways(self, source: Source) -> Iterator[tuple[str, Way]]:
        if survey(source, self.reading, self.files.roles):
            yield "Say what the columns hold", lambda: name_columns(self.files, source, self.reading)
        if "header_row" in self._fields and not is_ags(source):
            yield "Say which rows hold the table", lambda: _ask_rows(source, self.reading)
        sheets = {each.sheet: Remedy(sheet=each.sheet) for each in self.files.sources if each.sheet}
        if "sheet" in self._fields and len(sheets) > 1:
            yield "Choose one sheet", lambda: pick("Which sheet?", sheets)
        if self.answers:
            yield "Take back the last answer", lambda: None
        yield "Give up", _give_up


def _same(remedy: Remedy) -> Remedy:
    return remedy


def _give_up() -> None:
    raise click.Abort


def _column_named(key: str, labels: Sequence[str]) -> str:
    number = key.removeprefix("#")
    if key in labels or not (number.isdecimal() and 1 <= int(number) <= len(labels)):
        return f"'{key}'"
    label = labels[int(number) - 1]
    return f"column {number}" if label.lower() == f"column {number}" else f"column {number}, '{label}',"


def _worded(remedy: Remedy, labels: Sequence[str]) -> str:
    columns = remedy.options.get("columns", {})
    if remedy.options.keys() != {"columns"}:
        return _IN_WORDS.get(remedy.as_flags().split(" ")[0], "{}").format(remedy.as_flags())
    said = (
        f"there is no {ROLES[r]}" if key == NO_COLUMN else f"{_column_named(key, labels)} is the {ROLES[r]}"
        for r, key in columns.items()
    )
    return "; ".join(said)


def _ask_role_unit(role: str) -> Remedy:
    return Remedy(units={role: ask_unit(f"the {ROLES[role]}", allowed_units(role))})


def _ask_value(name: str, question: ValueQuestion | None = None) -> Remedy:
    """A few specimens are asked for by name, so that no value can land on the wrong one."""
    what, unit = VALUES[name]

    def numbers(answer: str) -> list[float]:
        return list(Reading(values={name: answer}).values[name])

    def number(answer: str) -> float:
        value = parse_number(answer, f"The {what}")
        return numbers(repr(value))[0]

    specimens = question.specimens if question else []
    guesses = [] if question is None or question.is_blind else [f"{each:g}" for each in question.numbers]
    if not 0 < len(specimens) <= _MOST_LISTED:
        text = f"The {what} in {unit}, one for all or a list with commas"
        return Remedy(values={name: ask(text, numbers, ",".join(guesses) or None)})
    given: list[float] = []
    for place, specimen in enumerate(specimens):
        usual = guesses[place % len(guesses)] if guesses else None
        if name in SIZES and given and len(guesses) < 2:
            usual = f"{given[-1]:g}"
        given.append(ask(f"The {what} of {specimen}, in {unit}", number, usual))
    return Remedy(values={name: given[:1] if len(set(given)) == 1 else given})


def _ask_rows(source: Source, reading: Reading) -> Remedy:
    rows = raw_rows(source, reading)
    say()
    for shown in sorted({*rows.around([1], 20), *rows.around([rows.first, rows.last, rows.count], 4)}):
        say(f"{shown:6}  {' | '.join(rows.cells(shown))}"[:_WIDEST_ROW])

    def row(question: str, least: int, usual: int | None) -> int:
        def number(answer: str) -> int:
            if not (answer.isdecimal() and least <= int(answer) <= rows.count):
                raise InputError(f"Type a number from {least} to {rows.count}, or {GIVE_UP} to give up.")
            return int(answer)

        return ask(question, number, None if usual is None else str(usual))

    header = row("The row that names the columns (0 if none does)", 0, None)
    after = min(header + 1, rows.count)
    first = row("The first row of numbers", after, after)
    last = row("The last row of numbers", first, rows.count)
    answers = {"header_row": header}
    answers |= {"first_row": first} if first != header + 1 or reading.first_row else {}
    return Remedy(**answers, **({"last_row": last} if last != rows.count or reading.last_row else {}))
