"""Questions at a terminal. They go to standard error, a bad answer is asked again, and q gives up."""

import contextlib
import shutil
import sys
import textwrap
from collections.abc import Callable, Mapping
from typing import TypeVar

import click

from viz.errors import InputError

T = TypeVar("T")
GIVE_UP = "q"


def has_terminal() -> bool:
    """Whether someone can see a question and answer it."""
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def say(text: str = "") -> None:
    """A file's own text may hold codes that a terminal would obey."""
    print("".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text), file=sys.stderr)


def explain(text: str) -> None:
    say("\n" + textwrap.fill(text, min(shutil.get_terminal_size().columns, 110) - 1))


def ask(question: str, understand: Callable[[str], T], default: str | None = None) -> T:
    """`understand` refuses an answer with an `InputError`. Giving up raises `click.Abort`."""

    def understood(answer: str) -> T:
        if answer.strip().lower() == GIVE_UP:
            raise click.Abort
        if not answer.strip():
            raise click.UsageError(f"Enter alone chooses nothing here. Type your answer, or {GIVE_UP} to give up.")
        try:
            return understand(answer.strip())
        except InputError as error:
            raise click.UsageError(error.message.text) from None

    with contextlib.redirect_stdout(sys.stderr):  # Click writes the end of a prompt to standard output.
        return click.prompt(
            question, default=default or "", show_default=bool(default), value_proc=understood, err=True
        )


def pick(question: str, choices: Mapping[str, T], *, has_default: bool = False) -> T:
    """One of a numbered list. The default is the first."""
    by_number = {str(number): choice for number, choice in enumerate(choices.values(), 1)}
    say(question)
    for number, label in enumerate(choices, 1):
        say(f"  {number}  {label}")

    def chosen(answer: str) -> T:
        if answer not in by_number:
            raise InputError(f"Type a number from 1 to {len(choices)}, or {GIVE_UP} to give up.")
        return by_number[answer]

    return ask("Its number", chosen, "1" if has_default else None)
