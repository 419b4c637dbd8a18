"""What a file leaves open, and the asking of it all at once."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from viz.errors import InputError
from viz.lab.options import EVERY_COLUMN, Reading

T = TypeVar("T")
_MOST_QUESTIONS = 12
_FLAGS = {"columns": "--column", "units": "--unit", "values": "--value"}
UNKNOWN = "?"


class Question(InputError):
    """One thing that a file does not settle. `guess` is our best answer, as fields of a `Reading`.

    Where nothing speaks for any answer, the guess `is_blind`: it only lets the later questions be found.
    `source` is the label of the file or sheet that raised it.
    """

    def __init__(self, text: str, guess: Mapping[str, Any], *, is_blind: bool = False, source: str = "") -> None:
        super().__init__(text)
        self.guess, self.is_blind, self.source = dict(guess), is_blind, source

    def about(self, source: str) -> "Question":
        return Question(f"{source}: {self}", self.guess, is_blind=self.is_blind, source=source)

    @property
    def arguments(self) -> list[str]:
        """The guess as a command's arguments."""
        found = []
        for field, answer in self.guess.items():
            flag = _FLAGS.get(field, f"--{field.replace('_', '-')}")
            if not isinstance(answer, Mapping):
                found += [flag] if answer is True else [flag, str(answer)]
                continue
            for name, value in answer.items():
                if field == "values":
                    value = ",".join(UNKNOWN if self.is_blind else f"{number:g}" for number in value)
                found += [flag, value if name == EVERY_COLUMN else f"{name}={value}"]
        return found


class ValueQuestion(Question):
    """A value that some `specimens` lack. The guess is one number for all of them, or one for each."""

    def __init__(self, text: str, name: str, specimens: Sequence[str], guess: Sequence[float], is_blind: bool) -> None:
        super().__init__(text, {"values": {name: list(guess)}}, is_blind=is_blind)
        self.name, self.specimens = name, list(specimens)


def quoted(argument: str) -> str:
    """As cmd, PowerShell and a Unix shell all read it, as far as one form can serve them.

    >>> quoted("deviator=q"), quoted("sigma3=50,100")
    ('deviator=q', '"sigma3=50,100"')
    """
    if re.fullmatch(r"[\w.+=:/-]+", argument):
        return argument
    if re.search(r'["$`]', argument) and "'" not in argument:
        return f"'{argument}'"
    return f'"{argument}"'


class Questions(InputError):
    """Every open question. `obstacle` is what would still stop the reading once they were answered as guessed."""

    def __init__(self, questions: Sequence[Question], obstacle: str = "") -> None:
        self.questions, self.obstacle = list(questions), obstacle
        self.arguments = [argument for question in questions for argument in question.arguments]
        super().__init__(self.asked())

    def asked(self, command: Sequence[str] = ()) -> str:
        """With the `command` that was run, the guesses make a whole one to paste."""
        lines = [str(self.questions[0])]
        if len(self.questions) > 1:
            lines = [f"There are {len(self.questions)} questions."]
            lines += [f"{number}. {question}" for number, question in enumerate(self.questions, 1)]
        if self.obstacle:
            lines.append(f"After that: {self.obstacle}")
        advice = f"fill in each {UNKNOWN}" if any(question.is_blind for question in self.questions) else "check it"
        words = " ".join(map(quoted, [*command, *self.arguments]))
        if command:
            return "\n".join([*lines, f"Our best guess is below; {advice} before you run it.", f"  {words}"])
        return "\n".join([*lines, f"Our best guess; {advice} ({words})."])


def asking_once(read: Callable[[Reading], T], reading: Reading) -> T:
    """What `read` gives. If it has a question, it goes on with our guess to find the rest, and then asks them all."""
    questions: list[Question] = []
    obstacle = ""
    while len(questions) < _MOST_QUESTIONS:
        try:
            found = read(reading)
        except Question as question:
            if any(question.guess == earlier.guess for earlier in questions):
                break
            questions.append(question)
            reading = reading.answered(question.guess)
        except InputError as error:
            if not questions:
                raise
            obstacle = "" if any(question.is_blind for question in questions) else str(error)
            break
        else:
            if not questions:
                return found
            break
    raise Questions(questions, obstacle)
