"""A user's own Python: running the file that they name, and telling where it failed."""

import inspect
import os
import re
import sys
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

from viz.errors import InputError
from viz.files import with_home
from viz.messages import Blank, Remedy

LOAD = Remedy(load=Blank("FILE.py")).in_python('viz.load("FILE.py")')


def is_ours(thing: Any) -> bool:
    """Whether a function or a class is a part of unsatviz."""
    return str(thing.__module__).partition(".")[0] == "viz"


def file_of(thing: Any) -> Path | None:
    """The file that defines a function or a class. One from a notebook or a prompt has none."""
    try:
        path = Path(inspect.getfile(thing))
    except (TypeError, OSError):
        return None
    return path.resolve() if path.is_file() else None


def failure(error: BaseException, file: str) -> str:
    """An exception in words, with the last line of `file` that it passed through."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    cause = str(error)
    if isinstance(error, SyntaxError) and error.filename == file:
        lines, cause = [error.lineno], error.msg
    if not isinstance(error, InputError):
        cause = f"{type(error).__name__}: {cause}"
    place = f" at line {lines[-1]} of {Path(file).name}" if lines and lines[-1] else ""
    return f"{place}. {cause.rstrip('.: ')}."


def load(path: str | os.PathLike[str]) -> ModuleType:
    """Run a Python file of your own, so that its figures and models can be used by name.

    The file is run as `import` would run it, so its ``if __name__ == "__main__"`` part is passed over. Load only a
    file that you trust.

    Parameters
    ----------
    path : str or path
        The file. It may import others that lie beside it.

    Returns
    -------
    module
        What the file defines.
    """
    file = with_home(path).resolve()
    if not file.is_file() or file.suffix.lower() != ".py":
        raise InputError(
            f"There is no Python file {os.fspath(path)}. Give the .py file that defines your figure or model."
        )
    # The prefix keeps a file such as random.py from taking a library's place.
    module = ModuleType("loaded_" + re.sub(r"\W", "_", file.stem))
    module.__file__ = str(file)
    sys.modules[module.__name__] = module  # A dataclass looks its module up.
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))
    try:
        exec(compile(file.read_bytes(), str(file), "exec"), vars(module))
    except Exception as error:
        raise InputError(f"{file.name} could not be loaded. It failed{failure(error, str(file))}") from error
    return module
