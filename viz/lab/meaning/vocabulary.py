"""A header in other languages, put word by word into English by the table in vocabulary.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

# The order in which English says them. Other words, such as symbols, come after these.
_ORDER = """
    net effective total excess residual failure peak max initial specimen sample test stage matric osmotic major minor
    principal mean consolidation confining cell normal axial radial lateral vertical horizontal deviator shear
    unconfined vol volumetric gravimetric back pore air water content stress pressure strength suction potential head
    strain deform deformation force load displacement name number
"""
_RANKS = {word: rank for rank, word in enumerate(_ORDER.split())}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@dataclass(frozen=True)
class Language:
    english: dict[str, str]
    phrases: re.Pattern[str]


def without_accents(text: str) -> str:
    """Japanese voicing marks stay, since they make other words."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text.replace("ß", "ss")))
    return unicodedata.normalize("NFC", bare)


def _language(table: dict[str, Any], shared: dict[str, str]) -> Language:
    is_joined = table.pop("joined", False)
    entries = [*table.items()] if is_joined else [*shared.items(), *table.items()]
    english = {
        without_accents(spelling): "" if words == "ignored" else words
        for words, phrases in entries
        for phrase in phrases.split(", ")
        for spelling in (phrase, phrase.translate(_UMLAUTS))
    }
    either = "|".join(map(re.escape, sorted(english, key=len, reverse=True)))
    # An elided article, as in "d'eau", runs into the next word.
    return Language(english, re.compile(either if is_joined else rf"(?<![a-z])(?:{either})(?:(?<=')|(?![a-z]))"))


@cache
def languages() -> dict[str, Language]:
    tables = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {name: _language(table, tables["English"]) for name, table in tables.items()}


def translations(text: str) -> Iterator[str]:
    """A lower-case header in English, once for each language that knows some word of it.

    >>> "net normal stress" in translations("tensão normal líquida")
    True
    """
    text = re.sub(r"[.()\[\]]|(?<=[a-z]{3})-(?=[a-z]{2}\b)(?!u[aw])", " ", without_accents(text))
    text = " ".join(text.split())
    for language in languages().values():
        if any(language.english[phrase] for phrase in language.phrases.findall(text)):
            yield _in_english(text, language)


def _in_english(text: str, language: Language) -> str:
    english = language.phrases.sub(lambda found: f" {language.english[found[0]]} ", text)
    words = re.sub(r"(?<=[a-z]{3}) *- *(?=[a-z]{3})(?!sig)", " ", english).split()
    known = sorted({word for word in words if word in _RANKS}, key=_RANKS.__getitem__)
    return " ".join(known + [word for word in words if word not in _RANKS])
