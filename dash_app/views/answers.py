"""The reader's questions and choices, in the page's words."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from dash import html

from dash_app import words
from dash_app.actions.data import choose_reading
from dash_app.actions.import_panel import offer_other_value
from dash_app.importing.outcome import other_values
from dash_app.views import widgets as w
from viz.lab.meaning.encodings import PAGES
from viz.lab.options import CHOICES, ROLES, VALUES
from viz.lab.questions import Question, ValueQuestion
from viz.messages import EVERY_COLUMN

LABELS = {
    "decimal": "Decimal mark",
    "suction_sign": "Sign of suction",
    "stresses": "Stresses are",
    "loading": "Loading",
    "pq": "p and q are",
    "layout": "Rows are",
    "strength": "Shear box strength",
    "compression": "Compression is",
    "area": "Specimen's area",
    "branch": "Branch",
    "stage": "Shear stage",
    "encoding": "Alphabet",
    "sheet": "Sheet",
    "by": "Split into sets by",
    "failure": "Failure is at",
    "undrained": "Unconfined or UU tests",
}
_FLAGS = "|".join(name.replace("_", "-") for name in ("column", "unit", "stage", "encoding", *CHOICES))
_REMEDY = re.compile(rf'--({_FLAGS}) (?:"([^"]+)"|([^\s)]+))')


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


def said(message: str) -> list[w.Component]:
    return w.said(message.replace("by its number from 1", "in the menu over it"))


def remedies(kind: str, message: str) -> list[w.Component]:
    """A button for each answer that a message offers."""
    found = {}
    for flag, quoted, bare in _REMEDY.findall(message) if "by its number" not in message else ():
        name, value = flag.replace("-", "_"), quoted or bare.rstrip(",")
        key, sign, text = value.partition("=")
        is_pattern = re.search("HEADER|UNIT|NAME|NUMBER", value) or (name == "column" and key not in ROLES)
        if not is_pattern and value in CHOICES.get(name, (value,)):
            label = _worded(name, key, text) if sign else _worded(name, EVERY_COLUMN, value)
            found[label] = w.button(label, choose_reading, f"{kind} {name}", **{"data-value": value})
    if "--undrained" in message:
        found["undrained"] = w.button(
            "They are unconfined", choose_reading, f"{kind} undrained", **{"data-value": "yes"}
        )
    return list(found.values())


def _text(asked: Question) -> str:
    """The table of specimens says whose a missing value is, and takes it."""
    if not isinstance(asked, ValueQuestion):
        return str(asked)
    text = str(asked).replace(f", one for all or one for each of {', '.join(asked.specimens)}", "")
    text = text.replace(f"Give it in {VALUES[asked.name][1]}", "Type it beside the specimens")
    return re.sub(r"^.*: (no column gives|a force needs)", lambda found: found[1].capitalize(), text)


def question(kind: str, asked: Question) -> w.Component:
    guess = [] if asked.is_blind else [" ", html.B(f"Our guess: {'; '.join(_guessed(asked.guess.options))}.")]
    buttons = remedies(kind, str(asked))
    buttons += [w.button(f"Give the {VALUES[name][0]}", offer_other_value, name) for name in other_values(asked)]
    return html.Li([*said(_text(asked)), *guess, *([html.Div(buttons, className="answers")] if buttons else [])])
