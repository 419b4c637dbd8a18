"""The `unsatviz` command. Results go to standard output; notes, warnings and progress go to standard error."""

import sys
from collections.abc import Sequence

import click

from viz import streams
from viz.cli import drawing, fitting, serving
from viz.cli.asking import Interview
from viz.cli.output import NoticePrinter, set_encodings, show_error
from viz.cli.prompts import has_terminal, say
from viz.cli.refusal import RefusedError
from viz.cli.repeating import command_line, in_explorer, repeated
from viz.errors import InputError, notices
from viz.lab.questions import Questions
from viz.messages import Message, Remedy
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


def _explorer_offer(refused: RefusedError, answers: Sequence[Remedy] = ()) -> str:
    if not (refused.context and refused.files.can_be_opened_again):
        return ""
    opening = command_line(in_explorer(refused.context, refused.files, answers))
    return f"To see the cells and point at what they hold: {opening}"


def _answered(refused: RefusedError, arguments: Sequence[str]) -> list[str]:
    """The arguments with the user's answers. Where there are none to be had, the command ends."""
    files = refused.files
    if not (refused.context and files.can_be_opened_again and has_terminal()):
        if isinstance(refused.cause, Questions) and not files.beside:
            show_error(refused.cause.asked(["unsatviz", *arguments], _explorer_offer(refused)))
        else:
            show_error(Message.joined(filter(None, [refused.message, _explorer_offer(refused)]), "\n"))
        sys.exit(2)
    interview = Interview(files)
    try:
        interview.run()
    except click.Abort:
        say("\nThe files were not read.")
        say(_explorer_offer(refused, [*map(files.as_flags, interview.answers)]))
        sys.exit(2)
    say()
    return repeated(refused.context, map(files.as_flags, interview.answers))


def _run(arguments: Sequence[str] | None) -> None:
    """The work is done by the very command that is printed, so that it is sure to repeat it."""
    answered: Sequence[str] = ()
    try:
        while True:
            try:
                command.main(answered or arguments, prog_name="unsatviz", windows_expand_args=False)
            except RefusedError as refused:
                answered = _answered(refused, sys.argv[1:] if arguments is None else arguments)
            except InputError as error:
                show_error(error)
                sys.exit(2)
    finally:
        if answered:
            say(f"\nTo do this again with no questions:\n  {command_line(answered)}")


def main(arguments: Sequence[str] | None = None) -> None:
    set_encodings()
    handler = NoticePrinter()
    notices.addHandler(handler)
    try:
        _run(arguments)
    except UnicodeEncodeError as error:
        encoding, errors = streams.asked_for()
        if not encoding or errors not in streams.RAISING:
            raise
        letter = error.object[error.start]
        show_error(f"{encoding} cannot write {letter}. Take :{errors} out of PYTHONIOENCODING.")
        sys.exit(2)
    finally:
        notices.removeHandler(handler)
