"""What the world's scripts need of a font."""

import locale
import re
import unicodedata
from collections.abc import Iterable

# Hebrew to Myanmar, Khmer, Mongolian, and the presentation forms: their letters join, stack or change places.
_SHAPED = re.compile("[\u0590-\u109f\u1780-\u18af\ufb1d-\ufdff\ufe70-\ufefc]")
_KANA = re.compile("[\u3040-\u30ff\uff66-\uff9f]")
_HANGUL = re.compile("[\u1100-\u11ff\u3130-\u318f\uac00-\ud7af]")
_HAN = re.compile("[\u2e80-\u303f\u3400-\u9fff\uf900-\ufaff\uff00-\uff65\U00020000-\U0003ffff]")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff\U000e0100-\U000e01ef]")
# The usual sans-serif families of Windows, macOS and Linux. Each language draws the Han letters in its own way.
_JAPANESE = ("Yu Gothic", "Meiryo", "MS Gothic", "Hiragino Sans", "Noto Sans CJK JP")
_KOREAN = ("Malgun Gothic", "Apple SD Gothic Neo", "Noto Sans CJK KR")
_SIMPLIFIED = ("Microsoft YaHei", "PingFang SC", "Hiragino Sans GB", "Noto Sans CJK SC")
_TRADITIONAL = ("Microsoft JhengHei", "PingFang TC", "Noto Sans CJK TC")
_BY_LOCALE = (("ja", _JAPANESE), ("ko", _KOREAN), (r"zh_(tw|hk)|chinese \(traditional", _TRADITIONAL))
_OTHERS = ("Arial", "Segoe UI", "Nirmala UI", "Leelawadee UI", "Noto Sans", "DejaVu Sans", "Segoe UI Symbol")


def is_shaped(text: str) -> bool:
    return bool(_SHAPED.search(text))


def needs_shaping(text: str) -> bool:
    """Whether the font's own rules must choose or place some glyph, as they place an accent on its letter."""
    return is_shaped(text) or any(map(unicodedata.combining, text))


def is_invisible(letter: str) -> bool:
    return bool(_INVISIBLE.match(letter))


def has_right_to_left(text: str) -> bool:
    return is_shaped(text) and any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text)


def starts_from_the_right(text: str) -> bool:
    """Whether the first letter that has a direction is written from the right."""
    directions = map(unicodedata.bidirectional, text)
    return is_shaped(text) and next((way for way in directions if way in ("L", "R", "AL")), "L") != "L"


def _local_han() -> tuple[str, ...]:
    try:
        language = locale.getlocale()[0] or ""
    except ValueError:
        language = ""
    return next((families for start, families in _BY_LOCALE if re.match(start, language, re.I)), _SIMPLIFIED)


def usual_families(letters: Iterable[str]) -> tuple[str, ...]:
    """The families that a reader of these letters expects, best first."""
    text = "".join(letters)
    if _KANA.search(text):
        return (*_JAPANESE, *_OTHERS)
    if _HANGUL.search(text):
        return (*_KOREAN, *_OTHERS)
    if _HAN.search(text):
        return (*_local_han(), *_JAPANESE, *_TRADITIONAL, *_OTHERS)
    return _OTHERS
