"""The part of TeX's mathematics that fits on one line, as Plotly markup. The rest is refused."""

import html
import re
import unicodedata

from viz.errors import ExportError

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξοπρςστυφχψω", strict=True))
GREEK |= {name.title(): letter.upper() for name, letter in GREEK.items() if name != "varsigma"}
GREEK |= {"varepsilon": "ε", "varphi": "φ", "vartheta": "θ", "varrho": "ρ"}
SIGNS = {
    **{"prime": "′", "circ": "°", "degree": "°", "infty": "∞", "partial": "∂", "sum": "∑", "ldots": "…", "dots": "…"},
    **{"times": "×", "cdot": "·", "pm": "±", "approx": "≈", "sim": "~", "to": "→", "rightarrow": "→"},
    **{"le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠"},
}
_SPACES = {",": " ", ";": " ", ":": " ", " ": " ", "!": "", "quad": "  ", "left": "", "right": ""}
_FUNCTIONS = ("sin", "cos", "tan", "arctan", "log", "ln", "exp", "min", "max")
_FACES = {"mathrm": "", "operatorname": "", "mathsf": "", "mathbf": "b", "mathit": "i"}
_TEXT_FACES = {"text": "", "textrm": "", "mbox": "", "textit": "i", "textbf": "b"}
_ACCENTS = {"bar": "\u0304", "overline": "\u0304", "hat": "\u0302", "dot": "\u0307", "tilde": "\u0303"}
_RELATIONS, _OPERATORS = "=<>≤≥≠≈→~", "+−×±"
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.S)
# As in Pandoc, "$5 and $6" is money and no formula.
FORMULA = re.compile(r"\$\$?(?=[^\s$])([^$]*[^\s$])\$\$?(?!\d)|^\$\$?([^$]+)\$\$?$")


def escaped(text: str) -> str:
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def _tagged(tag: str, markup: str) -> str:
    return f"<{tag}>{markup}</{tag}>" if tag and markup else markup


class _Reader:
    def __init__(self, formula: str) -> None:
        self.formula, self.tokens = formula, _TOKEN.findall(formula)[::-1]
        self.in_script = False

    def refusal(self, what: str) -> ExportError:
        return ExportError(
            f"{what} in ${self.formula}$ cannot be typeset. Use Greek letters, sub- and superscripts and common signs, "
            "or write the symbol itself."
        )

    def row(self, face: str | None, *, closed: bool) -> str:
        """Up to the end of the formula or of a group. With no `face`, letters are italic."""
        found = ""
        while self.tokens:
            token = self.tokens.pop()
            if token == "}" and closed:
                return found.strip()
            if not token.isspace():
                found += self._spaced(self.atom(token, face), found)
        if closed:
            raise self.refusal("An unclosed {")
        return re.sub(" {2}(?! )", " ", found).strip()

    def _spaced(self, piece: str, before: str) -> str:
        sign = html.unescape(piece)
        if self.in_script or len(sign) != 1:
            return piece
        is_binary = sign in _OPERATORS and before and before[-1] not in " ([,"
        if sign in _RELATIONS or is_binary:
            return f" {piece} "
        return ", " if sign == "," and not before[-1:].isdigit() else piece

    def argument(self, face: str | None) -> str:
        while self.tokens and self.tokens[-1].isspace():
            self.tokens.pop()
        if not self.tokens:
            raise self.refusal("The unfinished end")
        return self.atom(self.tokens.pop(), face)

    def atom(self, token: str, face: str | None) -> str:
        if token == "{":
            return self.row(face, closed=True)
        if token in ("}", "&", "\\"):
            raise self.refusal(f"A stray {token}")
        if token in "_^":
            return self._script("sub" if token == "_" else "sup", face)
        if token.startswith("\\"):
            return self._command(token[1:], face)
        return self._letter({"-": "−", "'": "′", "~": " "}.get(token, token), face)

    def _letter(self, letter: str, face: str | None) -> str:
        is_capital_greek = "Α" <= letter <= "Ω"
        if face is None:
            face = "i" if letter.isalpha() and not is_capital_greek else ""
        return _tagged(face, escaped(letter))

    def _script(self, tag: str, face: str | None) -> str:
        if self.in_script:
            raise self.refusal("A script inside a script")
        self.in_script = True
        inner = self.argument(face)
        self.in_script = False
        return inner if inner in ("′", "°") else _tagged(tag, inner)

    def _bracketed(self, face: str | None) -> str:
        inner = self.argument(face)
        is_one = re.fullmatch(r"[\d.]+|\w′?", re.sub(r"<su[bp]>.*?</su[bp]>|<.*?>", "", inner))
        return inner if is_one else f"({inner})"

    def _words(self, face: str) -> str:
        if not self.tokens or self.tokens.pop() != "{" or "}" not in self.tokens:
            raise self.refusal("Text with no braces around it")
        words = []
        while (token := self.tokens.pop()) != "}":
            is_plain = not token.startswith("\\")
            words.append(escaped(token) if is_plain else self._command(token[1:], face))
        # A space at either end is meant, and must outlast the trimming of a group.
        return _tagged(face, "".join(words).replace(" ", "&#32;"))

    def _command(self, name: str, face: str | None) -> str:
        if name in GREEK:
            return self._letter(GREEK[name], face)
        if name in SIGNS or name in _SPACES:
            return (SIGNS | _SPACES)[name]
        if name in "%&#_{}$":
            return escaped(name)
        if name in _FUNCTIONS:
            return name if self.in_script or self.tokens[-1:] in (["("], ["^"], ["_"]) else f" {name} "
        if name in _FACES:
            return self.argument(_FACES[name])
        if name == "rm":
            self.tokens.append("{")
            inner = self.argument("")
            self.tokens.append("}")
            return inner
        if name in _TEXT_FACES:
            return self._words(_TEXT_FACES[name])
        if name in _ACCENTS:
            if not (found := re.fullmatch(r"(<[ib]>)?(\w)(</[ib]>)?", self.argument(face))):
                raise self.refusal(f"\\{name} over more than one letter")
            return f"{found[1] or ''}{unicodedata.normalize('NFC', found[2] + _ACCENTS[name])}{found[3] or ''}"
        if name in ("frac", "dfrac", "tfrac"):
            fraction = f"{self._bracketed(face)}/{self._bracketed(face)}"
            following = next((token for token in reversed(self.tokens) if not token.isspace()), "")
            # On one line, a/b c could be read as a/(b c).
            return fraction if following in ("", *"})=+-,") else f"({fraction})"
        if name == "sqrt" and self.tokens[-1:] != ["["]:
            return f"√{self._bracketed(face)}"
        raise self.refusal(f"\\{name}")


def formula_markup(formula: str) -> str:
    r"""
    >>> formula_markup(r"\sigma_3' - u_\mathrm{a}")
    '<i>σ</i><sub>3</sub>′ − <i>u</i><sub>a</sub>'
    """
    return _Reader(formula).row(None, closed=False).replace("</i><i>", "")


def without_formulas(markup: str) -> str:
    """Plotly markup, with each $...$ in it written as markup too."""
    return FORMULA.sub(lambda found: formula_markup(found[1] or found[2]), markup)
