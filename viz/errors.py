"""The errors and the notice channel that every layer shares."""

import logging
from collections.abc import Collection
from typing import Any, ClassVar

from viz.messages import Kind, Message, Part

notices = logging.getLogger("viz")


class InputError(ValueError):
    """Input that cannot give an answer. The message names the cause and the remedy.

    Parameters
    ----------
    *parts : str or Remedy
        The message's text, with each remedy where it belongs in it.

    Attributes
    ----------
    message : str
        The text, which also has a `kind` and a list of `remedies`.
    """

    kind: ClassVar[Kind] = "error"

    def __init__(self, *parts: Part | BaseException) -> None:
        self.message = Message(*parts, kind=self.kind)
        super().__init__(self.message)

    def __reduce__(self) -> tuple[Any, ...]:
        """Subclasses take other arguments, and one that cannot be unpickled would break a pool of processes."""
        return type(self).__new__, (type(self), *self.args), vars(self)


class ExportError(InputError):
    """A figure that could not be drawn or written. It is a kind of `InputError`.

    Parameters
    ----------
    *parts : str or Remedy
        The message's text, with each remedy where it belongs in it.
    """


def choose(value: str, choices: Collection[str], what: str) -> str:
    """Return `value` if it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"There is no {what} {value!r}. Choose from: {', '.join(choices)}.")
    return value
