"""What we tell a user, as data: a kind, a text, terms and remedies. No code reads or rewrites the English.

The command prints a remedy as a flag, Python as a keyword and the page as a button. A report leaves it out.
The command and Python print a term's code name, and the page its symbol or title.
"""

import html
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal

from viz.streams import as_printed

# A misreading is a doubt about how a file was read, which every fit of its tests shares.
Kind = Literal["note", "warning", "doubt", "misreading", "question", "error"]
# The key of `units` that stands for every stress column that names no unit.
EVERY_COLUMN = "all"
# Keywords whose flag has another name. `parameters` are a typed model's own keywords.
_FLAGS = {
    "columns": "--column",
    "units": "--unit",
    "values": "--value",
    "hold": "--param",
    "parameters": "--param",
    "sliders": "--slider",
    "retention": "--swcc",
    "retention_held": "--param",
    "retention_columns": "--swcc-column",
    "retention_units": "--swcc-unit",
}


class Blank(str):
    """A value that only the user can fill in, such as Blank("HEADER"). The page has no one-click answer for it."""

    def __repr__(self) -> str:
        return str(self)


class Term(str):
    """A name that a script spells in one way and an engineer in another. As a string, it is the script's.

    It is kept only as a part of a `Message`: an f-string, `join` or `+` with plain text gives plain text.

    >>> message = Message(Term("phi_b", "<i>φ</i><sup>b</sup>"), " is < 0 in phi.csv.")
    >>> message, message.markup
    ('phi_b is < 0 in phi.csv.', '<i>φ</i><sup>b</sup> is &lt; 0 in phi.csv.')
    """

    markup: str

    def __new__(cls, name: str, markup: str = "") -> "Term":
        term = super().__new__(cls, name)
        term.markup = markup or _as_markup(str(name))
        return term

    @classmethod
    def titled(cls, name: str, title: str) -> "Term":
        """One that the page says in words. The `title` is plain text or a message, and never markup."""
        return cls(name, Message(title).markup)


def _as_markup(text: str) -> str:
    return text.markup if isinstance(text, Term) else html.escape(text, quote=False)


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


def _typed(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_typed, value))
    if value is None:  # A parameter that is released.
        return "fit"
    return f"{value:g}" if isinstance(value, float) else str(value)


def _has_blank(value: Any) -> bool:
    if isinstance(value, Mapping):
        return any(map(_has_blank, [*value, *value.values()]))
    return any(map(_has_blank, value)) if isinstance(value, list | tuple) else isinstance(value, Blank)


class Remedy:
    """One thing to do about a message, as the Python keywords that do it. `...` names an option with no value.

    >>> remedy = Remedy(hold={"phi": 30}, log=False)
    >>> remedy.as_flags(), remedy.as_keywords()
    ('--param phi=30 --no-log', "hold={'phi': 30}, log=False")
    """

    def __init__(self, **options: Any) -> None:
        self.options = options
        self._code = ""

    def in_python(self, code: str) -> "Remedy":
        """The same remedy, where Python does it by a call and not by these keywords.

        >>> Remedy(model="all").in_python("viz.compare(tests)").as_keywords()
        'viz.compare(tests)'
        """
        remedy = Remedy(**self.options)
        remedy._code = code
        return remedy

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Remedy) and self.options == other.options

    def __repr__(self) -> str:
        return f"Remedy({self.as_keywords()})"

    @property
    def is_complete(self) -> bool:
        """Whether it can be applied as it stands."""
        return not any(value is ... or _has_blank(value) for value in self.options.values())

    def arguments(self) -> list[str]:
        """As a command's arguments."""
        found = []
        for name, value in self.options.items():
            flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
            if isinstance(value, Mapping):
                prefix = "swcc." if name == "retention_held" else ""
                for key, each in value.items():
                    found += [flag, _typed(each) if key == EVERY_COLUMN else f"{prefix}{key}={_typed(each)}"]
            elif name in ("drop", "leave_out") and isinstance(value, tuple | list):  # A name may hold a comma.
                found += [part for each in value for part in (flag, each)]
            elif value is True or value is ...:
                found.append(flag)
            elif value is False:
                found.append(f"--no-{flag[2:]}")
            else:
                found += [flag, _typed(value)]
        return found

    def as_flags(self) -> str:
        """For a sentence, where a list of numbers reads better with no quotes."""
        return " ".join(each if re.fullmatch(r"[\w.+=:/%,-]+", each) else quoted(each) for each in self.arguments())

    def as_keywords(self) -> str:
        if self._code:
            return self._code
        options = dict(self.options)
        options |= options.pop("parameters", {})
        return ", ".join(f"{name}={'...' if value is ... else repr(value)}" for name, value in options.items())


Part = str | Remedy


def _flattened(parts: Iterable[Any]) -> Iterator[Part]:
    for part in parts:
        if isinstance(part, BaseException):
            part = part.args[0] if len(part.args) == 1 else str(part)
        if isinstance(part, Message):
            yield from part.parts
        else:
            yield part if isinstance(part, Remedy | Term) else str(part)


def _written(parts: Sequence[Part], spell: Callable[[Remedy], str] | None) -> str:
    text = ""
    for are_remedies, run in itertools.groupby(parts, lambda part: isinstance(part, Remedy)):
        if not are_remedies:
            text += "".join(map(str, run))
        elif spell:
            text += f" ({' or '.join(spell(part) for part in run if isinstance(part, Remedy))})"
    return text


class Message(str):
    """Text with terms and remedies where they belong in it. As a string, it is worded for Python.

    Remedies side by side are alternatives. A part may be another message or an error, whose parts are kept.
    An f-string would lose them, so build one message from another with `Message(...)` or `+`.

    >>> message = Message("Say which", Remedy(pq="lambe"), Remedy(pq="cambridge"), ".", kind="question")
    >>> message
    "Say which (pq='lambe' or pq='cambridge')."
    >>> message.for_command, message.text
    ('Say which (--pq lambe or --pq cambridge).', 'Say which.')
    """

    parts: tuple[Part, ...]
    kind: Kind

    def __new__(cls, *parts: Part | BaseException, kind: Kind | None = None) -> "Message":
        flat = tuple(_flattened(parts))
        message = super().__new__(cls, _written(flat, Remedy.as_keywords))
        message.parts = flat
        message.kind = kind or next((part.kind for part in parts if isinstance(part, Message)), "note")
        return message

    def __str__(self) -> str:
        """As `print` can write it. That differs only where standard output lacks one of its letters."""
        return as_printed(super().__str__())

    def __repr__(self) -> str:
        return as_printed(super().__repr__())

    def __add__(self, other: str) -> "Message":
        return Message(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message(other, self)

    @classmethod
    def joined(cls, messages: Iterable[str], between: str = " ", last: str | None = None) -> "Message":
        """
        >>> Message.joined("abc", ", ", last=" and ")
        'a, b and c'
        """
        parts = [part for message in messages for part in (between, message)]
        if last and parts:
            parts[-2] = last
        return cls(*parts[1:])

    @property
    def text(self) -> str:
        """Plain text, with code names and no remedies."""
        return _written(self.parts, None)

    @property
    def markup(self) -> str:
        """For the page or a report: with each term's symbol or title, all other text escaped, and no remedies."""
        return "".join(_as_markup(part) for part in self.parts if isinstance(part, str))

    @property
    def for_command(self) -> str:
        return _written(self.parts, Remedy.as_flags)

    @property
    def remedies(self) -> list[Remedy]:
        return [part for part in self.parts if isinstance(part, Remedy)]

    def with_remedies(self, change: Callable[[Remedy], Remedy]) -> "Message":
        """The same message, with each remedy changed to suit where it will be applied."""
        return Message(*(change(part) if isinstance(part, Remedy) else part for part in self.parts), kind=self.kind)

    def with_symbols(self, symbols: Mapping[str, str]) -> "Message":
        """The same message, with other markup for the terms of these names."""
        parts = (Term(part, symbols.get(part, part.markup)) if isinstance(part, Term) else part for part in self.parts)
        return Message(*parts, kind=self.kind)


def of_kind(kind: Kind, texts: Iterable[str]) -> tuple[Message, ...]:
    """Each text as a message of this kind, with its remedies kept."""
    return tuple(Message(text, kind=kind) for text in texts)


def for_command(data: Any) -> Any:
    """Plain data, with every message in it worded for the command."""
    if isinstance(data, Mapping):
        return {key: for_command(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [for_command(value) for value in data]
    return data.for_command if isinstance(data, Message) else data
