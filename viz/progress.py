"""Long work says how far it has got. The command and the page each listen in their own way."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
# What is being done, how many steps are done, and how many there are.
Listener = Callable[[str, int, int], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextlib.contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tell(what: str, done: int, total: int) -> None:
    if listener := _listener.get():
        listener(what, done, total)


def counted(items: Sequence[T], what: str) -> Iterator[T]:
    """Each item in turn, with word of how many are done.

    >>> with listening(print):
    ...     letters = list(counted("a", "Reading"))
    Reading 0 1
    Reading 1 1
    """
    for done, item in enumerate(items):
        tell(what, done, len(items))
        yield item
    tell(what, len(items), len(items))
