"""Name a file, and write it whole or not at all."""

import contextlib
import os
import re
import unicodedata
import uuid
from pathlib import Path

from viz.errors import ExportError

_WINDOWS_DEVICE = re.compile(r"^(con|prn|aux|nul|(com|lpt)[\d¹²³])(?=\.|$)", re.I)
_MOST_BYTES = 200  # Of the 255 that a file system allows, which leaves room for a figure's name and a suffix.


def file_stem(name: str, longest: int) -> str:
    """A name with its letters, in any script, and nothing that a file system would refuse. It may come out empty."""
    # Vowel signs and accents are marks, which a pattern's \w leaves out.
    kept = (c if c in "_." or unicodedata.category(c)[0] in "LMN" else " " for c in unicodedata.normalize("NFC", name))
    stem = "-".join("".join(kept).split()).strip("-.")[:longest]
    stem = stem.encode()[:_MOST_BYTES].decode(errors="ignore").rstrip("-.")
    return _WINDOWS_DEVICE.sub(r"\1_", stem)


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
