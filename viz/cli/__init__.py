"""The `unsatviz` command. Results go to standard output; notes, warnings and progress go to standard error."""

import sys
from collections.abc import Sequence

import click

from viz import streams
from viz.cli import drawing, fitting, serving
from viz.cli.output import NoticePrinter, set_encodings, show_error
from viz.errors import InputError, notices
from viz.lab.questions import Questions
from viz.version import __version__

COMMANDS = (serving.demo, fitting.fit, drawing.plot, fitting.swcc, drawing.report, serving.app, serving.examples)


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


def main(arguments: Sequence[str] | None = None) -> None:
    set_encodings()
    handler = NoticePrinter()
    notices.addHandler(handler)
    try:
        command.main(arguments, prog_name="unsatviz")
    except Questions as questions:
        typed = sys.argv[1:] if arguments is None else arguments
        show_error(questions.asked(["unsatviz", *typed]))
        sys.exit(2)
    except InputError as error:
        show_error(error)
        sys.exit(2)
    except UnicodeEncodeError as error:
        encoding, errors = streams.asked_for()
        if not encoding or errors not in streams.RAISING:
            raise
        letter = error.object[error.start]
        show_error(f"{encoding} cannot write {letter}. Take :{errors} out of PYTHONIOENCODING.")
        sys.exit(2)
    finally:
        notices.removeHandler(handler)
