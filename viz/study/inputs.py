"""Files, as a user names or drops them, to a study."""

import os
from collections.abc import Sequence

from viz.errors import InputError
from viz.lab.grid.sources import files_at, from_files
from viz.study.storage import is_study
from viz.study.study import Study


def study_from(files: Sequence[tuple[str, bytes]]) -> tuple[Study, bool]:
    """From names and contents: a saved study, or a new one of laboratory files. Also says which of the two."""
    studies = [(name, data) for name, data in files if is_study(name, data)]
    if not studies:
        return Study(tuple(from_files(files))), False
    if len(files) > 1:
        raise InputError(f"{studies[0][0]} is a study, which holds its own data. Open it alone.")
    return Study.from_json(files[0][1], files[0][0]), True


def study_of(paths: Sequence[str | os.PathLike[str]]) -> Study:
    return study_from(files_at(paths))[0]
