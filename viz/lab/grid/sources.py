"""Bytes, paths and in-memory tables to text: the one place where files are opened, limited and decoded."""

import csv
import io
import json
import os
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from viz.errors import InputError, choose
from viz.files import protect, with_home
from viz.lab.grid.decoding import decode
from viz.lab.grid.folders import is_never_data, is_own_output, named_files
from viz.lab.grid.lists import tables_of_lists
from viz.lab.grid.numbers import is_number

MAX_FILE_BYTES = 250_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 3_000_000
_WORKBOOK_SECONDS = 120
_LONGEST_NOTE = 20_000
_ALWAYS_DATA = (".csv", ".tsv", ".dat", ".ags")

EXAMPLE_FOLDER = Path(__file__).parents[2] / "examples"
EXAMPLE_PREFIX = "example:"
# The text that stands in for a file of our own results, among the data that it was made from.
OWN_OUTPUT = "This file holds results, and is not read as data."


@dataclass(frozen=True)
class Source:
    """The text of a file or of one sheet.

    Parameters
    ----------
    name, sheet : str
        The file's name, and the sheet's if it is one.
    text : str
        Its contents.
    exact : bool
        Whether a program wrote its numbers, with a decimal point.
    hidden : bool
        Whether the sheet is hidden in its workbook.
    encoding : str
        The code page that it was decoded from, if it was not Unicode.
    """

    name: str
    text: str
    sheet: str = ""
    exact: bool = False
    hidden: bool = False  # A sheet that its workbook hides is read only when it is named.
    encoding: str = ""  # The code page that gave the text, if the file was not Unicode. It may not be the true one.

    @property
    def label(self) -> str:
        return f"{self.name}, sheet {self.sheet}" if self.sheet else self.name

    @property
    def digits(self) -> int:
        """How many stand near its start. The sheet with the most is the likeliest to be the data, and not a cover."""
        return 0 if self.hidden else sum(map(str.isdigit, self.text[:9999]))

    @property
    def is_prose(self) -> bool:
        """Whether it is a file of words, such as a note on the tests, with no line that could be a row of numbers."""
        if self.sheet or self.name.lower().endswith(_ALWAYS_DATA) or len(self.text) > _LONGEST_NOTE:
            return False
        lines = (re.findall(r'[^\s,;"]+', line) for line in self.text.splitlines())
        return not any(3 * sum(map(is_number, words)) >= max(len(words), 4) for words in lines)

    @property
    def title(self) -> str:
        stem, dot, suffix = self.name.rpartition(".")
        return stem if dot and stem and len(suffix) <= 4 and not suffix.isdigit() else self.name


def _example_files() -> dict[str, Path]:
    """An example is a file, or a folder of logs."""
    paths = sorted(EXAMPLE_FOLDER.iterdir())
    return {path.stem: path for path in paths if path.suffix in (".csv", ".ags") or any(path.glob("*.csv"))}


def example_names() -> list[str]:
    return sorted(_example_files())


def example_name(sources: Sequence[Source]) -> str | None:
    """The example that these sources are, whole and unchanged."""
    for name, path in _example_files().items():
        is_likely = sources and (path.name == sources[0].name or sources[0].name in (p.name for p in path.glob("*")))
        if is_likely and load(EXAMPLE_PREFIX + name) == list(sources):
            return name
    return None


def path_of(item: str | os.PathLike[str]) -> Path:
    if isinstance(item, str) and item.startswith(EXAMPLE_PREFIX):
        name = item.removeprefix(EXAMPLE_PREFIX).removesuffix(".csv").removesuffix(".ags")
        return _example_files()[choose(name, example_names(), "example")]
    return with_home(item)


def is_path(item: Any) -> bool:
    return isinstance(item, os.PathLike) or (isinstance(item, str) and "\n" not in item.strip())


def files_at(paths: Sequence[str | os.PathLike[str]]) -> list[tuple[str, bytes]]:
    """The name and content of each file. Among several, one that is never data is not opened."""
    files = named_files([path_of(path) for path in paths])
    found = []
    for name, path in files:
        data = b"" if len(files) > 1 and is_never_data(name) else read_bytes(path)
        if data and not (len(files) > 1 and is_own_output(data)):
            protect(path, is_our_own=name.lower().endswith(".json"))
        found.append((name, data))
    return found


def _is_only_settings(name: str, data: bytes) -> bool:
    """Such as the desktop.ini that Windows leaves in a folder."""
    try:
        return name.lower().endswith(".ini") and not tables_of_lists(decode(name, data)[0])
    except InputError:
        return True


def from_files(files: Sequence[tuple[str, bytes]]) -> list[Source]:
    """A picture or a report among several files keeps its place as text, so that the reader says it was skipped."""
    found = []
    for name, data in files:
        if len(files) > 1 and (is_never_data(name) or _is_only_settings(name, data)):
            found.append(Source(name, "This file is not a table."))
        elif len(files) > 1 and is_own_output(data):
            found.append(Source(name, OWN_OUTPUT))
        else:
            found += from_bytes(name, data)
    return found


def load(item: Any) -> list[Source]:
    """A file, a folder, a wildcard, "example:NAME", pasted text, a dict of columns, a DataFrame or a list of these."""
    if isinstance(item, Source):
        return [item]
    if isinstance(item, list | tuple | Iterator):
        parts = list(item)
        if all(map(is_path, parts)):
            return from_files(files_at(parts))
        return [source for part in parts for source in load(part)]
    if is_path(item):
        return from_files(files_at([item]))
    if isinstance(item, bytes):
        return from_bytes("data", item)
    if isinstance(item, str):
        return from_bytes("pasted cells", item.encode(errors="replace"))
    if isinstance(item, Mapping) or hasattr(item, "columns"):
        return [_from_columns(item)]
    raise InputError(
        f"A {type(item).__name__} cannot be read. Give a path or a list of them, a dict of columns or a DataFrame."
    )


def read_bytes(path: Path) -> bytes:
    try:
        _check_size(path.name, path.stat().st_size)
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1) if not path.is_file() else file.read()
    except OSError as error:
        remedy = "Close it in other programs." if isinstance(error, PermissionError) else "Check the name and folder."
        raise InputError(f"{path} cannot be opened: {error.strerror}. {remedy}") from None


def _check_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_FILE_BYTES / 1e6:.0f} MB. Split it, or thin its rows.")


def from_bytes(name: str, data: bytes) -> list[Source]:
    _check_size(name, len(data))
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        sources = [Source(name, text, sheet, exact=True, hidden=hidden) for sheet, text, hidden in _sheets(name, data)]
    else:
        sources = _from_text(name, *decode(name, data))
    sources = [source for source in sources if source.text and not source.text.isspace()]
    if not sources:
        raise InputError(f"{name} is empty. Give a table with a header row and a row for each test.")
    if any(source.text.count("\n") > MAX_ROWS for source in sources):
        raise InputError(f"{name} is over the limit of {MAX_ROWS:,} rows. Split it, or thin its rows.")
    return sources


def _from_text(name: str, text: str, encoding: str) -> list[Source]:
    """The sections of a file of lists are as a workbook's sheets."""
    tables = tables_of_lists(text)
    return [
        Source(name, table_text(rows), section if len(tables) > 1 else "", exact=True, encoding=encoding)
        for section, rows in tables.items()
    ] or [Source(name, text, encoding=encoding)]


def _sheets(name: str, data: bytes) -> list[tuple[str, str, bool]]:
    remedy = "Remove any password and stray far-off cells, or save the sheet as CSV."
    try:
        if data.startswith(b"PK"):
            _check_unpacked(name, data)
        # A damaged or sparse workbook can abort the reader's whole process, so it gets one of its own.
        command = [sys.executable, "-P", str(Path(__file__).with_name("workbook.py"))]
        done = subprocess.run(command, input=data, capture_output=True, timeout=_WORKBOOK_SECONDS, check=True)
        return json.loads(done.stdout)
    except InputError:
        raise
    except subprocess.TimeoutExpired:
        raise InputError(f"{name} takes over {_WORKBOOK_SECONDS} s to read. Save the sheet as CSV.") from None
    except (subprocess.CalledProcessError, zipfile.BadZipFile, zlib.error, OSError, ValueError, RuntimeError, EOFError):
        raise InputError(f"{name} is damaged, locked or too large to read as a workbook. {remedy}") from None


def _check_unpacked(name: str, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > MAX_UNPACKED_BYTES or size > max(200 * len(data), 20_000_000):
            raise InputError(
                f"{name} unpacks to {size / 1e6:.0f} MB, over the limit of {MAX_UNPACKED_BYTES / 1e6:.0f} MB or 200 "
                "times its size. Save the sheet as CSV."
            )
        if archive.testzip():  # Also catches a member that is larger than it declares.
            raise zipfile.BadZipFile


def table_text(rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue()


def _from_columns(table: Any) -> Source:
    headers = list(table if isinstance(table, Mapping) else table.columns)
    columns = [table[header] for header in headers]
    lengths = {len(c) for c in columns if hasattr(c, "__len__") and not isinstance(c, str)}
    if len(lengths) != 1:
        raise InputError(f"The columns must all have one length, not {sorted(lengths)}.")
    count = lengths.pop()
    full = [c if hasattr(c, "__len__") and not isinstance(c, str) else [c] * count for c in columns]
    rows = (["" if cell is None else str(cell) for cell in row] for row in zip(*full, strict=True))
    return Source("table", table_text([headers, *rows]), exact=True)
