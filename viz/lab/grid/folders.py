"""A folder or a wildcard as its files, and the files among them that hold no data."""

import codecs
import glob
import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path

from viz.errors import InputError, notices
from viz.lab.notes import skipped
from viz.soil.names import listed

# Beside the logs in a laboratory's folder lie photographs, reports and notes.
_NEVER_DATA = "bmp gif heic jpeg jpg png svg tif tiff eps pdf doc docx ppt pptx htm html py db lnk zip"
_OWN_HEADER = re.compile(
    rb"Set,(Kind,)?Model,(In doubt|Tests),|Set,Model,Parameters,|(Set,)?Parameter,Name,Unit,Value|Doubts\r\n"
)
_MOST_TEXT_BYTES = 20_000_000


def is_never_data(name: str) -> bool:
    return Path(name).suffix.lower().lstrip(".") in _NEVER_DATA.split()


def is_own_output(data: bytes) -> bool:
    """Whether it is a workbook or a table of results that this program wrote."""
    if not data.startswith(b"PK"):
        return data.startswith(codecs.BOM_UTF8) and bool(_OWN_HEADER.match(data[3:300]))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as book, book.open("xl/sharedStrings.xml") as texts:
            return b">Made by unsatviz " in texts.read(_MOST_TEXT_BYTES)
    except (KeyError, zipfile.BadZipFile, zlib.error, OSError, ValueError, RuntimeError, EOFError):
        return False


def is_lock_file(path: Path) -> bool:
    """Excel keeps one beside each workbook that is open."""
    return path.name.startswith("~$")


def in_counting_order(paths: Sequence[Path]) -> list[Path]:
    """test2 comes before test10."""

    def key(path: Path) -> list[str]:
        return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(path).casefold())]

    return sorted(paths, key=key)


def _files_in(folder: Path) -> list[Path]:
    """Without hidden files, Excel's lock files, and any study or style that was saved there."""
    try:
        shown = [path for path in folder.iterdir() if not (path.name.startswith(".") or is_lock_file(path))]
        inside = in_counting_order(shown)
    except OSError as error:
        raise InputError(f"{folder} cannot be opened: {error.strerror}. Give its files instead.") from None
    files = [path for path in inside if path.is_file() and path.suffix.lower() != ".json"]
    inner = [path.name for path in inside if path.is_dir()]
    if not files:
        remedy = f"Give the folders inside it: {listed(inner)}." if inner else "Check its name."
        raise InputError(f"The folder {folder} holds no files of data. {remedy}")
    if inner:
        notices.warning(skipped(f"the folders inside {folder}: {listed(inner)}. To read them, give them too."))
    return files


def _matches(path: Path) -> list[Path]:
    """What a wildcard stands for, since Python and some shells pass it on as it is."""
    if not re.search(r"[*?]", str(path)) or path.exists():
        return [path]
    # Brackets are more often part of a name, such as a unit, than a pattern.
    names = glob.glob(str(path).replace("[", "[[]"))  # noqa: PTH207 - Path.glob takes no absolute pattern.
    found = in_counting_order([Path(name) for name in names])
    if not found:
        raise InputError(f"No file matches {path}. Check the name and folder.")
    return [each for each in found if not is_lock_file(each)]


def named_files(paths: Sequence[Path]) -> list[tuple[str, Path]]:
    """Each file, with its name. Those of several folders have their folder's name too, which tells them apart."""
    given = [match for path in paths for match in _matches(path)]
    folders = [path for path in given if path.is_dir()]
    found = []
    for path in given:
        if path not in folders:
            found.append((path.name, path))
            continue
        prefix = f"{path.resolve().name}/" if len(folders) > 1 else ""
        found += [(prefix + file.name, file) for file in _files_in(path)]
    return found
