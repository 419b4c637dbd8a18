"""The reader's questions and choices, in the page's words."""

from collections.abc import Iterator, Mapping
from typing import Any

from dash import html

from dash_app import words
from dash_app.actions.data import choose_reading
from dash_app.actions.import_panel import offer_other_value
from dash_app.views import widgets as w
from viz.lab.meaning.encodings import PAGES
from viz.lab.options import CHOICES, ROLES, VALUES
from viz.lab.questions import Question, ValueQuestion
from viz.messages import EVERY_COLUMN, Message, Remedy

LABELS = {
    "decimal": "Decimal mark",
    "suction_sign": "Sign of suction",
    "stresses": "Stresses are",
    "loading": "Loading",
    "pq": "p and q are",
    "layout": "Rows are",
    "strength": "Strength",
    "compression": "Compression is",
    "area": "Specimen's area",
    "branch": "Branch",
    "stage": "Shear stage",
    "encoding": "Alphabet",
    "sheet": "Sheet",
    "header_row": "Header row",
    "first_row": "First row",
    "last_row": "Last row",
    "test": "Kind of test",
    "group": "This log's set",
    "by": "Split into sets by",
    "failure": "Failure is at",
    "against": "With no suction, plot against",
    "undrained": "Unconfined or UU tests",
}
_ONE_CLICK = ("columns", "units", "stage", "encoding", "undrained", "sheet", *CHOICES)


def alphabet(encoding: str) -> str:
    return PAGES.get(encoding, encoding)


def _worded(name: str, key: str, value: Any) -> str:
    """One answer. `key` is the role or the value that it is about."""
    if name == "column":
        header = f"Column {value.lstrip('#')}" if value.lstrip("#").isdecimal() else value
        return f"There is no {ROLES[key]}" if value == "none" else f"{header} is the {ROLES[key]}"
    if name == "unit":
        return f"The {ROLES[key]} is in {value}" if key in ROLES else f"It is in {value}"
    if name == "value":
        return f"{', '.join(f'{number:g}' for number in value)} {VALUES[key][1]}"
    label = LABELS.get(name, name.replace("_", " ").capitalize())
    answer = alphabet(value) if name == "encoding" else words.choice(str(value))
    return label if value is True else f"{label}: {answer}"


def _guessed(guess: Mapping[str, Any]) -> Iterator[str]:
    for field, answer in guess.items():
        if field == "each":
            yield from (text for own in answer.values() for text in _guessed(own))
        elif field in ("columns", "units", "values"):
            yield from (_worded(field[:-1], key, value) for key, value in answer.items())
        else:
            yield _worded(field, "", answer)


def _button(kind: str, remedy: Remedy) -> w.Component:
    [(name, answer)] = remedy.options.items()
    [label] = _guessed(remedy.options)
    if isinstance(answer, Mapping):
        [(role, text)] = answer.items()
        name, answer = name.removesuffix("s"), text if role == EVERY_COLUMN else f"{role}={text}"
    label = "They are unconfined" if name == "undrained" else label
    return w.button(label, choose_reading, f"{kind} {name}", **{"data-value": str(answer)})


def remedies(kind: str, message: str) -> list[w.Component]:
    """A button for each answer that a message offers, and that needs nothing typed."""
    offered = {repr(remedy): remedy for remedy in Message(message).remedies if remedy.is_complete}
    single = [remedy for remedy in offered.values() if len(list(_guessed(remedy.options))) == 1]
    return [_button(kind, remedy) for remedy in single if remedy.options.keys() <= set(_ONE_CLICK)]


def question(kind: str, asked: Question) -> w.Component:
    guess = [] if asked.is_blind else [" ", html.B(f"Our guess: {'; '.join(_guessed(asked.guess.options))}.")]
    text, buttons = asked.message, remedies(kind, asked.message)
    if isinstance(asked, ValueQuestion):  # The table of specimens says whose a missing value is, and takes it.
        text = Message(asked.problem, " Type it beside the specimens", asked.alternatives, ".")
        buttons += [w.button(f"Give the {VALUES[name][0]}", offer_other_value, name) for name in asked.other_names]
    return html.Li([*w.said(text), *guess, *([html.Div(buttons, className="answers")] if buttons else [])])
