"""A typed equation, read as arithmetic and nothing else. Python's parser makes a tree of it, and no code is run."""

import ast
import functools
import re
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.soil.arrays import Values, atan, cos, sin, tan

LONGEST, DEEPEST, MOST_PARAMETERS = 400, 30, 10
RETENTION_NAMES = ("S", "Se", "Theta")
KNOWN_NAMES = ("sigma", "psi", *RETENTION_NAMES, "pi")
# Each function, and how many arguments it takes. Angles are in degrees.
FUNCTIONS: dict[str, tuple[Callable[..., Values], int]] = {
    "tan": (tan, 1),
    "sin": (sin, 1),
    "cos": (cos, 1),
    "atan": (atan, 1),
    "exp": (np.exp, 1),
    "ln": (np.log, 1),
    "log": (np.log, 1),
    "log10": (np.log10, 1),
    "sqrt": (np.sqrt, 1),
    "tanh": (np.tanh, 1),
    "abs": (np.abs, 1),
    "min": (np.minimum, 2),
    "max": (np.maximum, 2),
}
# Each operator, its sign in print, and how tightly it binds.
_OPERATORS: dict[type, tuple[Callable[..., Values], str, int]] = {
    ast.Add: (np.add, " + ", 1),
    ast.Sub: (np.subtract, " − ", 1),
    ast.Mult: (np.multiply, " ", 2),
    ast.Div: (np.divide, "/", 2),
    ast.Pow: (np.power, "", 4),
}
_SPELLINGS = {"^": "**", "−": "-", "×": "*", "·": "*", "σ": "sigma", "ψ": "psi", "φ": "phi", "Θ": "Theta"}
_SYMBOLS = {
    "sigma": "(<i>σ</i> − <i>u</i><sub>a</sub>)",
    "phi": "<i>φ</i>′",
    "phi_b": "<i>φ</i><sup>b</sup>",
    "cohesion": "<i>c</i>′",
    "Se": "<i>S</i><sub>e</sub>",
    "pi": "π",
}
_GREEK = dict(zip(("alpha", "beta", "gamma", "delta", "kappa", "mu", "chi", "psi", "Theta"), "αβγδκμχψΘ", strict=True))
_ALLOWED = (
    f"An equation may hold numbers, + - * / ^, brackets, the names {', '.join(KNOWN_NAMES)}, the functions "
    f"{', '.join(FUNCTIONS)}, and parameters with names of your own."
)


def _mistake(text: str, at: int, what: str) -> InputError:
    return InputError(f"The equation {what}, at the mark: {text[:at]}▶{text[at:]}\n{_ALLOWED}")


def _operands(node: ast.expr, text: str) -> list[ast.expr]:
    """What a node of the tree works on. Anything that is not arithmetic is refused here."""
    if isinstance(node, ast.Constant) and type(node.value) in (int, float) and abs(node.value) < 1e300:  # type: ignore[arg-type]
        return []
    if isinstance(node, ast.Name) and node.id not in FUNCTIONS and re.fullmatch(r"[A-Za-z]\w{0,23}", node.id):
        return []
    if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
        return [node.left, node.right]
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.UAdd):
        return [node.operand]
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords:
        if node.func.id not in FUNCTIONS:
            raise _mistake(text, node.col_offset, f"has no function {node.func.id}, or lacks a * after it")
        if len(node.args) != FUNCTIONS[node.func.id][1]:
            raise _mistake(text, node.col_offset, f"must give {node.func.id} {FUNCTIONS[node.func.id][1]} value(s)")
        return node.args
    raise _mistake(text, node.col_offset, "holds something that is not arithmetic")


def _names(node: ast.expr, text: str, depth: int = 0) -> list[str]:
    if depth > DEEPEST:
        raise InputError(f"The equation is nested more than {DEEPEST} deep. Write it more simply.")
    inner = [name for operand in _operands(node, text) for name in _names(operand, text, depth + 1)]
    return [node.id] if isinstance(node, ast.Name) else inner


@functools.lru_cache(maxsize=64)
def parsed(typed: str) -> tuple[ast.expr, tuple[str, ...]]:
    """The equation's tree, and the names in it in the order of their first use."""
    if len(typed) > LONGEST:
        raise InputError(f"The equation has {len(typed)} characters, and may have {LONGEST}. Write it more simply.")
    text = " ".join(typed.translate(str.maketrans(_SPELLINGS)).split())
    text = re.sub(r"^tau(_f)? ?= ?", "", text)
    if strange := re.search(r"[^A-Za-z0-9_ .,()*/+-]|\blambda\b", text):
        raise _mistake(text, strange.start(), f"cannot hold {strange[0]!r}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(text, mode="eval").body
    except SyntaxError as error:
        raise _mistake(
            text, (error.offset or len(text) + 1) - 1, "lacks a bracket, a value or a sign such as *"
        ) from None
    except (RecursionError, MemoryError):
        raise InputError(f"The equation is nested more than {DEEPEST} deep. Write it more simply.") from None
    return tree, tuple(dict.fromkeys(_names(tree, text)))


def value_of(node: Any, values: Mapping[str, Values]) -> Values:
    if isinstance(node, ast.Constant):
        return np.float64(node.value)  # type: ignore[arg-type]
    if isinstance(node, ast.Name):
        return np.pi if node.id == "pi" else values[node.id]
    if isinstance(node, ast.BinOp):
        return _OPERATORS[type(node.op)][0](value_of(node.left, values), value_of(node.right, values))
    if isinstance(node, ast.UnaryOp):
        return value_of(node.operand, values) * (-1 if isinstance(node.op, ast.USub) else 1)
    return FUNCTIONS[node.func.id][0](*(value_of(argument, values) for argument in node.args))


def trigonometric_arguments(tree: ast.expr) -> list[ast.expr]:
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [call.args[0] for call in calls if ast.unparse(call.func) in ("tan", "sin", "cos")]


def _angle_terms(node: ast.expr) -> set[str]:
    """The parameters that are terms of a sum, alone or scaled by a number."""
    if isinstance(node, ast.Name):
        return {node.id} - set(KNOWN_NAMES)
    if isinstance(node, ast.UnaryOp):
        return _angle_terms(node.operand)
    if isinstance(node, ast.Call) and ast.unparse(node.func) in ("min", "max", "abs"):
        return set().union(*map(_angle_terms, node.args))
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        return _angle_terms(node.left) | _angle_terms(node.right)
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div) and _is_number(node.right):
        return _angle_terms(node.left)
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult) and _is_number(node.left):
        return _angle_terms(node.right)
    return set()


def _is_number(node: ast.expr) -> bool:
    return all(each.id == "pi" for each in ast.walk(node) if isinstance(each, ast.Name))


def _angle_factor(node: ast.expr) -> set[str]:
    """The one parameter that a bracket or a function scales, as in f*(1 + k*psi)."""
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div)):
        return set()
    if isinstance(node.left, ast.Name) == isinstance(node.right, ast.Name):
        return set()
    if isinstance(node.left, ast.Name):
        return _angle_terms(node.left)
    return _angle_terms(node.right) if isinstance(node.op, ast.Mult) else set()


def angles_in(tree: ast.expr) -> set[str]:
    """The parameters that tan, sin or cos takes as angles. A rate, such as degrees for each kPa, is not one.

    >>> sorted(angles_in(parsed("sigma*tan(f + k*psi) + psi*sin(45 - g/2) + cos(h*exp(-m*psi))")[0]))
    ['f', 'g', 'h']
    """
    return {name for each in trigonometric_arguments(tree) for name in _angle_terms(each) or _angle_factor(each)}


def symbol_of(name: str) -> str:
    """
    >>> symbol_of("alpha_1"), symbol_of("a")
    ('<i>α</i><sub>1</sub>', '<i>a</i>')
    """
    stem, _, index = name.partition("_")
    return _SYMBOLS.get(name) or f"<i>{_GREEK.get(stem, stem)}</i>" + (f"<sub>{index}</sub>" if index else "")


def markup_of(node: Any, binding: int = 0) -> str:
    """As it is printed, with the brackets that it needs inside an operator that has this `binding`.

    >>> markup_of(parsed("a*psi/(b + psi)")[0]).replace("<i>", "").replace("</i>", "")
    'a ψ/(b + ψ)'
    """
    if isinstance(node, ast.Constant):
        return f"{node.value:.10g}"  # type: ignore[str-bytes-safe]
    if isinstance(node, ast.Name):
        return symbol_of(node.id)
    if isinstance(node, ast.Call):
        return f"{node.func.id}({', '.join(map(markup_of, node.args))})"  # type: ignore[attr-defined]
    if isinstance(node, ast.UnaryOp):
        text, own = ("−" if isinstance(node.op, ast.USub) else "+") + markup_of(node.operand, 2), 1
    elif isinstance(node.op, ast.Pow):
        power = markup_of(node.right)
        # Markup has one level of scripts.
        text, own = (
            markup_of(node.left, 5)
            + (f"^({power})" if "<sup>" in power else f"<sup>{re.sub('</?sub>', '', power)}</sup>"),
            4,
        )
    else:
        _, sign, own = _OPERATORS[type(node.op)]
        left, right = markup_of(node.left, own), markup_of(node.right, own + 1)
        is_unclear = right[0].isdigit() or (isinstance(node.left, ast.BinOp) and isinstance(node.left.op, ast.Div))
        text = left + (" × " if sign == " " and is_unclear else sign) + right
    return f"({text})" if own < binding else text
