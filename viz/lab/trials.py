"""A file is read again with each guess and each remedy, so that only those that work are offered."""

import dataclasses
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from viz.errors import InputError
from viz.lab.options import Reading
from viz.lab.questions import Question, Questions
from viz.lab.sets import Sets
from viz.messages import Message, Part, Remedy
from viz.soil.tests import Tests

T = TypeVar("T")
_MOST_QUESTIONS, _MOST_SETS_FITTED = 12, 3
_FIELDS = {each.name for each in dataclasses.fields(Reading)}
_TRIED_IN_VAIN = " (tried: that alone does not make it readable)"
# Each gives the doubts of a fit to some tests. Reading knows nothing of fitting, so the package `viz` supplies them.
FIT_CHECKS: list[Callable[[Tests], Sequence[Message]]] = []


@dataclass
class _Course:
    """What comes of taking every guess: the questions, each with the reading that raised it, and how it ends."""

    asked: list[tuple[Question, Reading]] = field(default_factory=list)
    result: Any = None
    error: InputError | None = None


def _doubt_of(result: Any) -> Message | None:
    """Why a result speaks against the guesses that led to it. One odd set among several is the soil's doing."""
    if not isinstance(result, Sets) or not result:
        return None
    if misreadings := [note for tests in result for note in tests.misreadings]:
        return misreadings[0]
    doubts = [[doubt for check in FIT_CHECKS for doubt in check(tests)] for tests in result[:_MOST_SETS_FITTED]]
    return doubts[0][0] if all(doubts) else None


class _Trials(Generic[T]):
    def __init__(self, read: Callable[[Reading], T]) -> None:
        self._read = read
        self._outcomes: dict[str, T | InputError] = {}

    def outcome(self, reading: Reading) -> T | InputError:
        key = repr(reading)
        if key not in self._outcomes:
            try:
                self._outcomes[key] = self._read(reading)
            except InputError as error:
                self._outcomes[key] = error
        return self._outcomes[key]

    def course(self, reading: Reading) -> _Course:
        course = _Course()
        while len(course.asked) < _MOST_QUESTIONS:
            outcome = self.outcome(reading)
            if not isinstance(outcome, InputError):
                course.result = outcome
                break
            if not isinstance(outcome, Question):
                course.error = outcome
                break
            if outcome.rivals:
                self._choose_among_rivals(outcome, reading)
            if any(outcome.guess == earlier.guess for earlier, _ in course.asked):
                break
            course.asked.append((outcome, reading))
            reading = reading.answered(outcome.guess.options)
        return course

    def _choose_among_rivals(self, question: Question, reading: Reading) -> None:
        """One is our guess only if the numbers speak against all the others."""
        rivals, question.rivals = question.rivals, ()
        courses = [(rival, self.course(reading.answered(rival.options))) for rival in rivals]
        readable = [(rival, course) for rival, course in courses if not course.error]
        sound = [rival for rival, course in readable if not _doubt_of(course.result)]
        question.guess = next(iter([*sound, *(rival for rival, _ in readable)]), question.guess)
        if readable and len(sound) != 1:
            question.withhold_guess()

    def _leads_on(self, remedy: Remedy, reading: Reading, refusal: InputError) -> bool:
        """A remedy with a blank cannot be tried, and nor can one that is no choice of a reading."""
        if not remedy.is_complete or not remedy.options.keys() <= _FIELDS:
            return True
        try:
            outcome = self.outcome(reading.answered(remedy.options))
        except InputError:
            return False
        if isinstance(outcome, Question):
            return not isinstance(refusal, Question) or outcome.message != refusal.message
        return not isinstance(outcome, InputError) and bool(outcome)

    def tried(self, refusal: InputError, reading: Reading) -> Message:
        """The refusal's message, with only those remedies that read the file or lead on to another question."""
        parts: list[Part] = []
        for are_remedies, run in itertools.groupby(refusal.message.parts, lambda part: isinstance(part, Remedy)):
            kept = [part for part in run if not isinstance(part, Remedy) or self._leads_on(part, reading, refusal)]
            parts += kept if kept or not are_remedies else [_TRIED_IN_VAIN]
        return Message(*parts, kind=refusal.message.kind)


def _reworded(error: InputError, message: Message) -> InputError:
    error.message, error.args = message, (message,)
    return error


def asking_once(read: Callable[[Reading], T], reading: Reading) -> T:
    """What `read` gives. If it has a question, it goes on with our guess to find the rest, and then asks them all."""
    trials = _Trials(read)
    first = trials.outcome(reading)
    if not isinstance(first, InputError):
        return first
    course = trials.course(reading)
    questions = [question for question, _ in course.asked]
    if not questions:
        raise _reworded(first, trials.tried(first, reading))
    if course.error and (otherwise := questions[0].otherwise):
        raise _reworded(otherwise, trials.tried(otherwise, reading))
    obstacle, doubt = Message(), None
    if not any(question.is_blind for question in questions):
        doubt = _doubt_of(course.result)
        if course.error:
            last, before_last = course.asked[-1]
            obstacle = trials.tried(course.error, before_last.answered(last.guess.options))
    messages = [trials.tried(question, raised_by) for question, raised_by in course.asked]
    for question, message in zip(questions, messages, strict=True):
        _reworded(question, message)
        if doubt:
            question.withhold_guess()
    raise Questions(questions, obstacle, doubt.text if doubt else "")
