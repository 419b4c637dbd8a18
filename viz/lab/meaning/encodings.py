"""Which legacy code page a file is in, judged by the headers and the words that each would give."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from viz.errors import InputError
from viz.lab.grid.decoding import WESTERN, code_page, recode
from viz.lab.grid.sources import Source
from viz.lab.meaning.headers import meaning_of, parse_header
from viz.lab.options import Reading
from viz.lab.questions import Question, either
from viz.messages import Blank, Message, Remedy
from viz.soil.units import find_unit

# Among equals the first is taken. UTF-8 is here for a file that has a stray byte in it.
PAGES = {
    WESTERN: "Western European",
    "utf-8": "Unicode",
    "cp1250": "Central European",
    "cp1253": "Greek",
    "cp1251": "Cyrillic",
    "gbk": "Simplified Chinese",
    "cp932": "Japanese, Shift-JIS",
    "cp950": "Traditional Chinese, Big5",
    "cp949": "Korean",
}
# The first bytes of the punctuation and the everyday characters, in the pages that take two bytes for one.
_COMMON = {"gbk": range(0xA1, 0xD8), "cp932": range(0x81, 0x99), "cp950": range(0xA1, 0xC7), "cp949": range(0xA1, 0xC9)}
_OTHER_PAGE = Remedy(encoding=Blank("NAME"))
_SIGNS = "°²³µ±·×–—‘’“”«»ºª½¼¾€£§©®…\xa0"
_SEPARATORS = re.compile(r"[\t;,|]| {2,}")
# The byte of Ø is that of Ψ in Greek, and a diameter is no evidence of a suction.
_DIAMETER = re.compile(r"[Øø]\W*mm\b")


@dataclass(frozen=True)
class _Candidate:
    page: str
    columns: dict[str, tuple[object, ...]]  # What each header that is understood means.
    evidence: int
    plausibility: float


def in_encoding(source: Source, reading: Reading) -> tuple[Source, list[str]]:
    """The source in the code page that the user names or its headers speak for, and notes for the user."""
    named = code_page(reading.encoding) if reading.encoding else ""
    if not source.encoding:
        is_overruled = named and not named.startswith("utf") and not source.text.isascii()
        return source, [f"The text is Unicode, so the encoding {named} was not used."] if is_overruled else []
    if named:
        return _recoded(source, named), []
    if source.encoding != WESTERN:  # It has been chosen already.
        return source, []
    lines = [line[:2000] for line in source.text[:1_000_000].split("\n") if not line.isascii()]
    best, rival = _choose("\n".join(lines[:40]))
    if rival:
        raise Question(
            f"the text is not Unicode, and its columns depend on its code page: {_shown(best, rival)}, but "
            f"{_shown(rival, best)}. Say which",
            *either("encoding", best.page, rival.page),
            ".",
            guess=Remedy(encoding=best.page),
        )
    if best.page == WESTERN and best.plausibility == 1:
        return source, []
    how = "is read as" if best.columns else "is assumed to be"
    note = Message(
        f"The text {how} {best.page} ({PAGES[best.page]}). If its letters are wrong, choose another alphabet",
        _OTHER_PAGE,
        ".",
        kind="note" if best.columns else "doubt",
    )
    # Only its start was tried, so a later byte may not fit. In a number, its stand-in stops the reading.
    return _recoded(source, best.page, "replace"), [note]


def _recoded(source: Source, page: str, errors: str = "strict") -> Source:
    is_unicode = page.startswith("utf")
    try:
        text = recode(source.text, code_page(source.encoding), page, "replace" if is_unicode else errors)
    except UnicodeError:
        raise InputError(
            f"the text is not in {page}. Choose another alphabet", _OTHER_PAGE, ", or save the file as UTF-8."
        ) from None
    return replace(source, text=text, encoding="" if is_unicode else page)


def _shown(candidate: _Candidate, other: _Candidate) -> str:
    own = [header for header, meaning in candidate.columns.items() if meaning not in other.columns.values()]
    found = f"the header {own[0]!r}" if own else "no such header"
    return f"{candidate.page} ({PAGES[candidate.page]}) gives {found}"


@lru_cache(maxsize=64)
def _choose(sample: str) -> tuple[_Candidate, _Candidate | None]:
    """The likeliest page, and any other that cannot be ruled out and would give other columns."""
    sample = _DIAMETER.sub("", sample)
    candidates = [found for page in PAGES if (found := _candidate(sample, page))]
    best = max(candidates, key=lambda found: (found.evidence, found.plausibility))
    # Any one byte is a letter in Greek, so a single symbol there may be chance.
    lead = 2 if best.page == "cp1253" else 0
    rivals = (
        found
        for found in candidates
        if found.evidence >= best.evidence - lead and list(found.columns.values()) != list(best.columns.values())
    )
    return best, next(rivals, None)


def _candidate(sample: str, page: str) -> _Candidate | None:
    try:
        text = recode(sample, WESTERN, page, "replace" if page == "utf-8" else "strict")
    except UnicodeError:
        return None
    cells = [cell for line in text.split("\n") for cell in _cells(line)]
    columns: dict[str, tuple[object, ...]] = {}
    evidence = 0
    for cell in list(dict.fromkeys(cell for cell in cells if not cell.isascii()))[:200]:
        header, roles = parse_header(cell), meaning_of(cell)
        has_unit = bool(find_unit(header.unit or cell))
        if header.unit and not has_unit:  # Such as the angle "ø (°)", which in Greek would be a suction.
            roles = ()
        if has_unit:
            evidence += 1
        if roles:
            evidence += 2 if len(roles) == 1 else 1
            if header.is_net:
                evidence += 1
            columns[cell] = (roles, find_unit(header.unit or ""), header.is_net, header.is_excess)
    return _Candidate(page, columns, evidence, _plausibility(text, page))


def _cells(line: str) -> list[str]:
    cells = [cell.strip(' "') for cell in _SEPARATORS.split(line)]
    if len(cells) > 1:
        return cells
    # Headers may be set out with single spaces, but so are the words of a title.
    words = re.split(r"\s+(?![(\[])", line)[:50]
    return words if sum(bool(meaning_of(word)) for word in words) > len(words) / 2 else cells


def _plausibility(text: str, page: str) -> float:
    """The share of the characters beyond ASCII that stand as they would in real words."""
    runs = list(re.finditer(r"[^\x00-\x7f]+", text))
    good = 0
    for run in runs:
        before, after = text[run.start() - 1 : run.start()], text[run.end() : run.end() + 1]
        good += len(run[0]) * _is_plausible(run[0], before, after, page)
    return good / sum(len(run[0]) for run in runs) if runs else 1


def _is_plausible(run: str, before: str, after: str, page: str) -> bool:
    if page == "utf-8":
        return "\ufffd" not in run
    if page in _COMMON:
        codes = [letter.encode(page, errors="replace") for letter in run]
        lowest = 0xA1 if page in ("gbk", "cp949") else 0x40
        return all(len(code) == 2 and code[0] in _COMMON[page] and code[1] >= lowest for code in codes)
    letters = "".join(letter for letter in run if letter not in _SIGNS)
    if not letters:
        return len(run) < 3 and not (before.isalpha() and after.isalpha() and run in "²³¼½¾£")
    has_case = letters.isalpha() and (letters[1:] == letters[1:].lower() or letters.isupper())
    in_latin_word = before.isalpha() or after.isalpha()
    if page in (WESTERN, "cp1250"):
        return has_case and (len(letters) == 1 or (in_latin_word and len(letters) <= 3))
    return has_case and not in_latin_word and not re.search(r"[ΰΐ]|ς\w", letters)
