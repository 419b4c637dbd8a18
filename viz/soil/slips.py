"""Likely slips in a typed equation: arithmetic that is valid, and is seldom what was meant."""

import ast
import math
from collections.abc import Iterator

from viz.soil import arithmetic
from viz.soil.strength import StrengthModel

_SUCTION_NAMES = ("s", "suction", "u", "ua", "uw", "u_a", "u_w")


def _converts_angles(tree: ast.expr) -> bool:
    inside = [node for argument in arithmetic.trigonometric_arguments(tree) for node in ast.walk(argument)]
    numbers = [float(ast.unparse(node)) for node in inside if isinstance(node, ast.Constant)]
    return any(isinstance(node, ast.Name) and node.id == "pi" for node in inside) or any(
        math.isclose(number, factor, rel_tol=0.003)
        for number in numbers
        for factor in (math.pi, math.pi / 180, 180 / math.pi)
    )


def _raises_e(tree: ast.expr) -> bool:
    powers = (node for node in ast.walk(tree) if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow))
    return any(ast.unparse(power.left) == "e" for power in powers)


def slips_in(model: StrengthModel) -> Iterator[str]:
    if not (text := model.optional("text")):
        return
    tree, names = arithmetic.parsed(text)
    if _raises_e(tree) and not math.isclose(model.values["e"], math.e, rel_tol=0.01):
        yield "The equation's e is a parameter, and not 2.718. Write exp(x) for e^x, or rename it."
    if _converts_angles(tree):
        yield "The equation seems to use radians, but tan, sin and cos take degrees. Write tan(phi), with no pi/180."
    for name in names:
        if name in _SUCTION_NAMES and "psi" not in names:
            yield f"The equation's {name} is a parameter, and not the suction. Write psi for the suction, or rename it."
