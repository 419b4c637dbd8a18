"""What the command prints. Results go to standard output, and all else to standard error, with remedies as flags."""

import io
import logging
import sys

from viz import streams
from viz.errors import notices
from viz.messages import Message, Part


def show(*parts: Part | BaseException) -> None:
    # Not click.echo, which takes a stream in ASCII for a mistake and writes UTF-8 to it.
    print(Message(*parts).for_command, flush=True)


def show_error(*parts: Part | BaseException) -> None:
    print(Message("Error: ", *parts).for_command, file=sys.stderr)


def tell(*parts: Part | BaseException) -> None:
    """A notice. The parts keep their remedies, which an f-string would turn into Python's keywords."""
    notices.warning(Message(*parts))


class NoticePrinter(logging.Handler):
    """Prints each notice once."""

    def __init__(self) -> None:
        super().__init__()
        self._printed: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = Message(record.getMessage() if record.args else record.msg).for_command
        if text not in self._printed:
            self._printed.add(text)
            print(text, file=sys.stderr, flush=True)


def set_encodings() -> None:
    """UTF-8, which holds every name and symbol, unless PYTHONIOENCODING asks for another."""
    encoding, errors = streams.asked_for()
    encoding = encoding or "utf-8"
    usual = streams.spelling_handler() if streams.is_narrow(encoding) else "replace"
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=encoding, errors=errors or usual)
    if isinstance(sys.stderr, io.TextIOWrapper):
        # An error must be told, whatever its letters.
        sys.stderr.reconfigure(encoding=encoding, errors=usual if errors in ("", *streams.RAISING) else errors)
