"""What a file leaves open, and the asking of it all at once."""

from collections.abc import Iterable, Sequence
from typing import Any

from viz.errors import InputError
from viz.messages import Blank, Message, Part, Remedy, quoted

# The label of a specimen's file or sheet, and where the specimen is in it.
Place = tuple[str | int, ...]
UNKNOWN = Blank("?")
ANY_COLUMN = Remedy(columns={Blank("ROLE"): Blank("HEADER")})


def either(field: str, *answers: str) -> list[Remedy]:
    return [Remedy(**{field: answer}) for answer in answers]


def in_units(role: str, *units: str) -> list[Remedy]:
    return [Remedy(units={role: unit}) for unit in units]


def name_column(role: str) -> Remedy:
    return Remedy(columns={role: Blank("HEADER")})


def give_value(name: str, blank: str = "NUMBER") -> Remedy:
    return Remedy(values={name: Blank(blank)})


class Question(InputError):
    """One thing that a file does not settle. `guess` is our best answer, as fields of a `Reading`.

    Where nothing speaks for any answer, the guess `is_blind`: it only lets the later questions be found.
    `source` is the label of the file or sheet that raised it. `otherwise` is the error to give in its place, if the
    guess is tried and fails. `rivals` are answers of equal standing, which are all tried to find the guess.
    A guess `is_withheld`, and so blind, if another answer does as well or if its own result is in doubt.
    """

    kind = "question"
    is_blind = is_withheld = False

    def __init__(
        self,
        *parts: Part,
        guess: Remedy,
        source: str = "",
        otherwise: InputError | None = None,
        rivals: Sequence[Remedy] = (),
    ) -> None:
        super().__init__(*parts)
        self.guess, self.source, self.otherwise, self.rivals = guess, source, otherwise, rivals

    def withhold_guess(self) -> None:
        self.is_blind = self.is_withheld = True

    def about(self, source: str) -> "Question":
        otherwise = self.otherwise and InputError(f"{source}: ", self.otherwise)
        return Question(
            f"{source}: ", self.message, guess=self.guess, source=source, otherwise=otherwise, rivals=self.rivals
        )

    @property
    def shown_guess(self) -> Remedy:
        return self.guess

    @property
    def arguments(self) -> list[str]:
        """The guess as a command's arguments."""
        return [] if self.is_withheld else self.shown_guess.arguments()


class ValueQuestion(Question):
    """A value that some `specimens` lack. Our guess at its `numbers` is one for all of them, or one for each.

    The `problem` says what is lacking. The `alternatives` are clauses, each after a comma, with the other ways out.
    The `places` tell the specimens apart, and stay as they are when other rows of the table are edited.
    """

    def __init__(
        self,
        name: str,
        specimens: Sequence[str],
        numbers: Sequence[float],
        *,
        places: Sequence[Place],
        files: str,
        problem: Message,
        request: Message,
        alternatives: Message,
        is_blind: bool,
    ) -> None:
        guess = Remedy(values={name: list(numbers)})
        super().__init__(f"{files}: ", problem, " ", request, alternatives, ".", guess=guess)
        self.name, self.specimens, self.numbers, self.is_blind = name, list(specimens), list(numbers), is_blind
        opening, *rest = problem.parts
        self.problem = Message(str(opening)[0].upper(), str(opening)[1:], *rest, kind="question")
        self.alternatives, self.places = alternatives, list(places)

    @property
    def other_names(self) -> list[str]:
        """The values that would serve in its place, as a round box's diameter does for a width."""
        return [name for remedy in self.alternatives.remedies for name in remedy.options.get("values", ())]

    @property
    def shown_guess(self) -> Remedy:
        return Remedy(values={self.name: [UNKNOWN] * len(self.numbers)}) if self.is_blind else self.guess


def _together(remedies: Iterable[Remedy]) -> Remedy:
    options: dict[str, Any] = {}
    for remedy in remedies:
        for name, value in remedy.options.items():
            options[name] = options.get(name, {}) | value if isinstance(value, dict) else value
    return Remedy(**options)


class Questions(InputError):
    """Every open question. `obstacle` is what would still stop the reading once they were answered as guessed.

    `doubt` is why the result of our guesses is not to be trusted.
    """

    kind = "question"

    def __init__(self, questions: Sequence[Question], obstacle: str = "", doubt: str = "") -> None:
        self.questions, self.obstacle, self.doubt = list(questions), Message(obstacle), doubt
        self.arguments = [argument for question in questions for argument in question.arguments]
        super().__init__(self.asked())

    def asked(self, command: Sequence[str] = (), other_way: str = "") -> Message:
        """With the `command` that was run, the guesses make a whole one to paste, after any `other_way`."""
        lines: list[str] = [self.questions[0].message]
        if len(self.questions) > 1:
            lines = [f"There are {len(self.questions)} questions."]
            lines += [Message(f"{number}. ", question) for number, question in enumerate(self.questions, 1)]
        if self.obstacle:
            lines.append(Message("After that: ", self.obstacle))
        if self.doubt:
            lines.append(f"We offer no guess, since the likeliest one gives a result in doubt. {self.doubt}")
        lines += filter(None, [other_way])
        is_blind = any(question.is_blind for question in self.questions)
        # A guess that was tried and failed is not offered as a way out.
        if self.obstacle or any(question.is_withheld for question in self.questions):
            return Message(Message.joined(lines, "\n"), kind="question")
        if command:
            advice = f"fill in each {UNKNOWN}" if is_blind else "check it"
            lines.append(f"Our best guess is below; {advice} before you run it.")
            lines.append("  " + " ".join(map(quoted, [*command, *self.arguments])))
        else:
            guesses = _together(question.shown_guess for question in self.questions)
            lines.append(Message("Complete" if is_blind else "Check", " our best guess", guesses, "."))
        return Message(Message.joined(lines, "\n"), kind="question")
