"""The commands that we print for a user to paste: the one that was run with its answers, and the explorer's."""

import dataclasses
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import click

from viz.cli.refusal import Unread
from viz.lab.options import Reading
from viz.messages import Remedy, quoted

# The command's parameters that say how a file is read.
READING_FLAGS = frozenset(
    {field.name for field in dataclasses.fields(Reading)}
    | {"column", "unit", "value", "failure_at_each", "drop_each", "like", "swcc", "swcc_column", "swcc_unit"}
)
_KEYED = ("--column", "--unit", "--value", "--swcc-column", "--swcc-unit", "--failure-at")


class Flag(NamedTuple):
    name: str
    value: str | None = None

    @property
    def subject(self) -> tuple[str, str]:
        """Two flags with one subject contradict each other."""
        key, sign, _ = (self.value or "").partition("=")
        return self.name, key.strip() if sign and self.name in _KEYED else ""


def typed_flags(context: click.Context, only: Collection[str] | None = None) -> list[Flag]:
    flags = []
    for option in context.command.params:
        name = option.name or ""
        is_typed = context.get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE
        if not (is_typed and isinstance(option, click.Option)) or (only is not None and name not in only):
            continue
        value = context.params[name]
        if option.is_flag:
            flags.append(Flag((option.opts if value else option.secondary_opts)[0]))
        else:
            flags += [Flag(option.opts[0], str(each)) for each in (value if option.multiple else [value])]
    return flags


def _flags_of(answer: Remedy) -> Iterable[Flag]:
    for name, value in answer.options.items():
        words = Remedy(**{name: value}).arguments()
        yield from map(Flag, words[::2], [*words[1::2], None])


def with_answers(flags: Sequence[Flag], answers: Iterable[Remedy]) -> list[Flag]:
    """An answer takes the place of a flag that it contradicts."""
    for new in (flag for answer in answers for flag in _flags_of(answer)):
        flags = [*(flag for flag in flags if flag.subject != new.subject), new]
    return list(flags)


def _arguments(command: str, paths: Sequence[str], flags: Iterable[Flag]) -> list[str]:
    paths = [f"./{path}" if path.startswith("-") else path for path in paths]
    return [command, *paths, *(word for flag in flags for word in flag if word is not None)]


def repeated(context: click.Context, answers: Iterable[Remedy]) -> list[str]:
    paths = [context.params["file"]] if "file" in context.params else context.params["files"]
    return _arguments(str(context.command.name), paths, with_answers(typed_flags(context), answers))


def in_explorer(context: click.Context, files: Unread, answers: Iterable[Remedy] = ()) -> list[str]:
    flags = with_answers(typed_flags(context, READING_FLAGS | {"load"}), answers)
    if files.is_retention:
        return _arguments("app", files.beside, with_answers(flags, [Remedy(retention=files.paths[0])]))
    return _arguments("app", files.paths, flags)


def command_line(arguments: Sequence[str]) -> str:
    return " ".join(["unsatviz", *map(quoted, arguments)])
