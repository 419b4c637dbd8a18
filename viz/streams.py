"""Standard output that survives a narrow encoding, such as the code page that Windows gives a pipe or a file."""

import codecs
import io
import os
import sys
import unicodedata

# The name of our error handler, for the `errors` of any stream or `str.encode`.
SPELL = "unsatviz-spell"
RAISING = ("strict", "surrogateescape", "surrogatepass")
_SIGNS = {
    "′": "'",
    "″": "''",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
    "−": "-",
    "–": "-",
    "—": "--",
    "⁻": "^-",
    "ᵇ": "_b",
    "°": "deg",
    "×": "x",
    "·": "*",
    "†": "*",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "→": "->",
    "√": "sqrt",
    "∞": "inf",
    "…": "...",
    "µ": "u",
    "Ā": "A-bar",
    "λ": "lambda",  # Unicode's own name for it is LAMDA.
    "\N{NO-BREAK SPACE}": " ",
    "\N{THIN SPACE}": " ",
    "\N{NARROW NO-BREAK SPACE}": " ",
}
_GREEK = "αβγδεθκμνρστφχψωΔΘΣΨ"


def _spelling(letter: str) -> str:
    """
    >>> "".join(map(_spelling, "σ₃−φ′土"))
    "sigma3-phi'\\\\u571f"
    """
    if letter in _SIGNS:
        return _SIGNS[letter]
    if letter in _GREEK:
        name = unicodedata.name(letter).split()[-1]
        return name.title() if letter.isupper() else name.lower()
    if unicodedata.decomposition(letter).startswith(("<sub>", "<super>")):
        letter = unicodedata.normalize("NFKC", letter)
    return letter.encode("ascii", "backslashreplace").decode()


def _spell(error: UnicodeError) -> tuple[str | bytes, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter, after = error.object[error.start], error.start + 1
    if "\udc80" <= letter <= "\udcff":  # A byte of a file's name that Python could not decode goes back out as it came.
        return letter.encode("ascii", "surrogateescape"), after
    if letter == "°" and error.object[error.start - 1 : error.start].isdigit():
        return " deg", after
    return _spelling(letter), after


def spelling_handler() -> str:
    """The name of the error handler that spells what an encoding lacks, for a stream's `errors`."""
    codecs.register_error(SPELL, _spell)
    return SPELL


def asked_for() -> tuple[str, str]:
    """The encoding and the error handler that PYTHONIOENCODING names. Either may be empty."""
    setting = "" if sys.flags.ignore_environment else os.environ.get("PYTHONIOENCODING", "")
    encoding, _, errors = setting.partition(":")
    return encoding, errors


def is_narrow(encoding: str) -> bool:
    return not codecs.lookup(encoding).name.startswith("utf")


def _would_fail(stream: object) -> bool:
    """Whether it raises an error at a letter that it lacks. If the user asked for that, it is left so."""
    encoding = getattr(stream, "encoding", None)
    return bool(encoding and is_narrow(encoding) and getattr(stream, "errors", None) in RAISING and not asked_for()[1])


def as_printed(text: str) -> str:
    """The text with each letter that standard output cannot write spelled out."""
    if not (_would_fail(sys.stdout) or getattr(sys.stdout, "errors", None) == SPELL):
        return text
    return text.encode(sys.stdout.encoding, spelling_handler()).decode(sys.stdout.encoding, "surrogateescape")


def spell_what_would_fail() -> None:
    """For a script that prints symbols of its own. Only output that would have raised an error changes."""
    # A notebook's stream is of another class, and pythonw has none.
    if isinstance(sys.stdout, io.TextIOWrapper) and _would_fail(sys.stdout):
        sys.stdout.reconfigure(errors=spelling_handler())
