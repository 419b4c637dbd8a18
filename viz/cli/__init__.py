"""The `unsatviz` command. Results go to standard output; notes, warnings and progress go to standard error."""

import codecs
import io
import logging
import sys
from collections.abc import Sequence

import click

from viz import streams
from viz.cli import drawing, fitting, serving
from viz.errors import InputError, notices
from viz.lab.questions import Questions
from viz.messages import Message, for_command
from viz.version import __version__

COMMANDS = (serving.demo, fitting.fit, drawing.plot, fitting.swcc, drawing.report, serving.app, serving.examples)
_ASCII = "unsatviz_ascii"


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_Commands, commands=COMMANDS, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(__version__, prog_name="unsatviz")
def command() -> None:
    """Fit and draw the shear strength of unsaturated soil. Stresses are kPa and angles are degrees.

    FILE is a table, a workbook, an AGS file, a saved study, or example:NAME. To begin, try: unsatviz demo
    """


class _Once(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.told: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (
            message := for_command(record.msg if isinstance(record.msg, Message) else record.getMessage())
        ) not in self.told:
            self.told.add(message)
            click.echo(message, err=True)


def _ascii_by_another_name(name: str) -> codecs.CodecInfo | None:
    if name != _ASCII:
        return None
    real = codecs.lookup("ascii")
    return codecs.CodecInfo(real.encode, real.decode, incrementalencoder=real.incrementalencoder, name=_ASCII)


def _set_encoding(stream: io.TextIOWrapper) -> None:
    """UTF-8, which holds every name and symbol, unless PYTHONIOENCODING asks for another."""
    encoding, errors = streams.asked_for()
    if stream is sys.stderr and errors in streams.RAISING:
        errors = ""  # An error must still be told.
    if not encoding:
        stream.reconfigure(encoding="utf-8", errors=errors or "replace")
        return
    if codecs.lookup(encoding).name == "ascii":
        # click takes a stream in ASCII for a mistake, and would write UTF-8 to it.
        codecs.register(_ascii_by_another_name)
        encoding = _ASCII
    usual = streams.SPELL if streams.is_narrow(encoding) else "replace"
    stream.reconfigure(encoding=encoding, errors=errors or usual)


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            _set_encoding(stream)
    handler = _Once()
    notices.addHandler(handler)
    try:
        command.main(arguments, prog_name="unsatviz")
    except Questions as questions:
        typed = sys.argv[1:] if arguments is None else arguments
        click.echo(f"Error: {questions.asked(['unsatviz', *typed])}", err=True)
        sys.exit(2)
    except InputError as error:
        click.echo(f"Error: {error.message.for_command}", err=True)
        sys.exit(2)
    except UnicodeEncodeError as error:
        encoding, errors = streams.asked_for()
        if not encoding or errors not in streams.RAISING:
            raise
        letter = error.object[error.start]
        click.echo(f"Error: {encoding} cannot write {letter}. Take :{errors} out of PYTHONIOENCODING.", err=True)
        sys.exit(2)
    finally:
        notices.removeHandler(handler)
