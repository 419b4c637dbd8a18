"""Files that were opened but cannot be read as the flags stand, with all that is needed to go on from there."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import click

from viz.errors import InputError
from viz.lab.gathering import retention_from
from viz.lab.grid.sources import Source, path_of
from viz.lab.meaning.columns import RETENTION_ROLES, STRENGTH_ROLES
from viz.lab.options import Reading
from viz.messages import Remedy
from viz.study.remembered import Files, sets_in


@dataclass(frozen=True)
class Unread:
    """`paths` are as they were typed. `as_flags` gives a remedy the flags that reach these files.

    A retention file `beside` the paths of some tests has flags for only a few choices.
    """

    paths: Sequence[str]
    sources: tuple[Source, ...]
    reading: Reading
    is_retention: bool = False
    beside: Sequence[str] = ()
    as_flags: Callable[[Remedy], Remedy] = lambda remedy: remedy

    @property
    def roles(self) -> tuple[str, ...]:
        return RETENTION_ROLES if self.is_retention else STRENGTH_ROLES

    @property
    def can_be_opened_again(self) -> bool:
        """A pipe, such as standard input, gives its data only once."""
        paths = [path_of(each) for each in (*self.paths, *self.beside)]
        is_input = any(path.as_posix() == "/dev/stdin" for path in paths)
        return not is_input and all(path.is_file() or path.is_dir() or not path.exists() for path in paths)

    def trouble(self, reading: Reading) -> InputError | None:
        """What stops this reading, if anything does."""
        try:
            if self.is_retention:
                retention_from(self.sources, reading)
            else:
                sets_in([Files(self.sources, reading)])
        except InputError as error:
            return error
        return None

    def refuse_if_unreadable(self) -> None:
        if error := self.trouble(self.reading):
            raise RefusedError(self, error)


class RefusedError(InputError):
    """`cause` is the reader's own error, and `context` that of the command that was running."""

    def __init__(self, files: Unread, cause: InputError) -> None:
        super().__init__(cause.message.with_remedies(files.as_flags))
        self.files, self.cause, self.context = files, cause, click.get_current_context(silent=True)
