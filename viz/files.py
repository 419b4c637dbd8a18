"""Name a file, and write it whole or not at all."""

import contextlib
import os
import re
import shutil
import stat
import unicodedata
import uuid
from pathlib import Path

from viz.errors import ExportError

_WINDOWS_DEVICE = re.compile(r"^(con|prn|aux|nul|(com|lpt)[\d¹²³])(?=\.|$)", re.I)
_MOST_BYTES = 200  # Of the 255 that a file system allows, which leaves room for a figure's name and a suffix.
# Each file that this process has read, and whether it is one of our own, a study or a style.
_read: dict[Path, bool] = {}


def file_stem(name: str, longest: int) -> str:
    """A name with its letters, in any script, and nothing that a file system would refuse. It may come out empty."""
    # Vowel signs and accents are marks, which a pattern's \w leaves out.
    kept = (c if c in "_." or unicodedata.category(c)[0] in "LMN" else " " for c in unicodedata.normalize("NFC", name))
    stem = "-".join("".join(kept).split()).strip("-.")[:longest]
    stem = stem.encode()[:_MOST_BYTES].decode(errors="ignore").rstrip("-.")
    return _WINDOWS_DEVICE.sub(r"\1_", stem)


def with_home(path: str | os.PathLike[str]) -> Path:
    """A leading ~ as the home folder. A name such as "~5 m.csv" is kept, which Windows would take for a user's."""
    if os.name == "nt" and Path(path).parts[:1] != ("~",):
        return Path(path)
    return Path(os.path.expanduser(path))  # noqa: PTH111 - Path.expanduser raises if there is no such user.


def protect(path: str | os.PathLike[str], *, is_our_own: bool = False) -> None:
    """Note that a file was read, so that nothing is written over it."""
    _read[with_home(path).resolve()] = is_our_own


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def check_writable(path: str | os.PathLike[str], *, may_update: bool = False) -> None:
    """A study or a style `may_update` the file that it was opened from. Nothing else replaces what was read."""
    target = with_home(path)
    try:
        written = target.resolve()  # As write_file does: "absent/../lab.csv" is no file, but lab.csv is written.
        if not written.is_file():
            return
    except OSError as error:
        raise ExportError(f"{target} cannot be written: {error.strerror}. Choose another name or place.") from None
    if any(_is_same(written, known) and not (may_update and is_ours) for known, is_ours in list(_read.items())):
        raise ExportError(f"{target} was read as input, and would be lost. Write to another name.")
    if not written.stat().st_mode & stat.S_IWUSR:
        raise ExportError(f"{target} is read-only. Write to another name, or make it writable.")


def write_file(path: str | os.PathLike[str], data: bytes, *, may_update: bool = False) -> Path:
    """Any missing folders are made. If the writing fails, a file that was there stays as it was."""
    target = with_home(path)
    check_writable(target, may_update=may_update)
    written = target.resolve()
    temporary = written.with_name(f".{uuid.uuid4().hex}.part")
    try:
        temporary.parent.mkdir(parents=True, exist_ok=True)
        temporary.write_bytes(data)
        if written.is_file():
            shutil.copymode(written, temporary)
        temporary.replace(written)
    except OSError as error:
        raise ExportError(
            f"{target} cannot be written: {error.strerror}. Close it in other programs, or choose another place."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
    return target
