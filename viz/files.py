"""Name a file, and write it whole or not at all."""

import contextlib
import os
import re
import uuid
from pathlib import Path

from viz.errors import ExportError


def file_stem(name: str, longest: int) -> str:
    """A name with nothing that a file system would refuse. It may come out empty."""
    return re.sub(r"[^\w.]+", "-", name).strip("-.")[:longest]


def write_file(path: str | os.PathLike[str], data: bytes) -> Path:
    """Any missing folders are made. If the writing fails, a file that was there stays as it was."""
    target = Path(path).expanduser()
    temporary = target.resolve().with_name(f".{uuid.uuid4().hex}.part")
    try:
        temporary.parent.mkdir(parents=True, exist_ok=True)
        temporary.write_bytes(data)
        temporary.replace(target.resolve())
    except OSError as error:
        raise ExportError(
            f"{target} cannot be written: {error.strerror}. Close it in other programs, or choose another place."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
    return target
