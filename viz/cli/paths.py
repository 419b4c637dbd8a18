"""Arguments that name files. cmd and PowerShell pass on ~ and wildcards as they were typed, so we expand them here.

Click would expand every argument on Windows, and so turn a title such as "~5 m depth" into a path.
"""

import glob
import os
from pathlib import Path

import click

from viz.errors import InputError
from viz.files import with_home
from viz.lab.grid.folders import in_counting_order, is_lock_file
from viz.soil.names import listed

IS_WINDOWS = os.name == "nt"


def _expanded(name: str) -> str:
    if IS_WINDOWS and not os.path.lexists(name):
        name = os.path.expandvars(name)
    return str(with_home(name)) if name.startswith("~") else name


def _matches(name: str) -> list[str]:
    """With no match the name is kept, so that the reader can say what is wrong with it."""
    name = _expanded(name)
    if not IS_WINDOWS or os.path.lexists(name):
        return [name]
    paths = map(Path, glob.glob(name, recursive=True))  # noqa: PTH207 - Path.glob takes no absolute pattern.
    return [str(path) for path in in_counting_order(list(paths)) if not is_lock_file(path)] or [name]


def plain_path(_: click.Context, __: click.Parameter, name: str | None) -> str | None:
    """For a file to write, and for one whose wildcard is left to the reader."""
    return name and _expanded(name)


def input_paths(_: click.Context, __: click.Parameter, names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(match for name in names for match in _matches(name))


def input_path(_: click.Context, parameter: click.Parameter, name: str | None) -> str | None:
    if not name:
        return name
    matches = _matches(name)
    if len(matches) > 1:
        raise InputError(f"{parameter.opts[-1]} takes one file, and {name} matches {listed(matches)}. Name one.")
    return matches[0]
