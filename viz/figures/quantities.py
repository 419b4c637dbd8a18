"""Every quantity of a set's tests or levels that can be an axis or a marker, with its title, symbol and unit."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.figures import theme
from viz.fitting.strength import Fit
from viz.soil.arrays import Array, floats
from viz.soil.strength import WORKED_BACK
from viz.soil.tests import Tests, group_levels


@dataclass(frozen=True)
class Quantity:
    """`values` has a number for each test, or if it `is_of_levels`, for each level. It is NaN where there is none."""

    label: str
    symbol: str
    unit: str = ""
    # An angle or a void ratio changes by little of its size, which an axis from zero would hide.
    from_zero: bool = True
    is_of_levels: bool = False
    # It is a column of the user's table, and its label is the header.
    is_column: bool = False
    values: Array = dataclasses.field(default_factory=lambda: np.zeros(0), compare=False)

    @property
    def title(self) -> str:
        return f"{self.label}, {self.symbol}" if self.label and self.symbol else self.label or self.symbol

    def having(self, values: Sequence[float | None] | Array) -> "Quantity":
        return dataclasses.replace(self, values=np.array(values, float))


Quantities = dict[str, Quantity]
# Other spellings of a name, which are the usual symbols.
_SHORT = {"c": "cohesion", "s": "saturation", "sr": "saturation", "w": "water_content", "e": "void_ratio"}
# These have a meaning only where some test has suction.
_OF_SUCTION = ("total_cohesion", "phi_b_secant", *WORKED_BACK)
# A level that cannot give its own angle is lent the model's, which is no result of that level.
_LEVEL_SLOPES = ("phi", "kf_angle", "M")


def _table(tests: Tests) -> tuple[Quantities, Quantities, Quantities]:
    """The quantities that are measured, those of each test that follow from a fit, and those of each level.

    The names are those of `Fit.test_results` and `Level`, and so of the JSON.
    """
    kind = tests.strength_kind
    stress, mark = kind.stress_name(tests.has_suction), kind.stress_mark(tests.has_suction)
    has_levels = tests.has_suction or not kind.is_against_suction
    measured = {
        "sigma3": Quantity(f"{stress} confining stress", theme.SIGMA3 + mark, "kPa"),
        "sigma1": Quantity(f"{stress} major stress", theme.SIGMA1 + mark, "kPa"),
        "deviator": Quantity("Deviator stress", f"{theme.SIGMA1} − {theme.SIGMA3}", "kPa"),
        "net_stress": Quantity(f"{stress} normal stress", f"<i>σ</i>{mark}", "kPa"),
        "shear_stress": Quantity("Shear strength", "<i>τ</i><sub>f</sub>", "kPa"),
        "saturation": Quantity("Degree of saturation", "<i>S</i>"),
        "water_content": Quantity(
            "Water content", "<i>θ</i>" if tests.water_basis == "volumetric" else "<i>w</i>", from_zero=False
        ),
        "void_ratio": Quantity("Void ratio", "<i>e</i>", from_zero=False),
        "strain": Quantity("Strain at failure", "<i>ε</i><sub>f</sub>", "%"),
        "e50": Quantity("Secant modulus", "<i>E</i><sub>50</sub>", "kPa"),
        # ψ is taken by suction.
        "dilation": Quantity("Dilation angle", "<i>ψ</i><sub>d</sub>", "°"),
    }
    fitted = {
        "undrained_strength": Quantity("Undrained strength", theme.UNDRAINED_STRENGTH, "kPa"),
        "total_cohesion": Quantity(f"{kind.intercept_label} of each test", "<i>c</i>", "kPa"),
        "chi": Quantity("Bishop's parameter", "<i>χ</i>"),
        "suction_stress": Quantity("Suction stress", "<i>σ</i><sup>s</sup>", "kPa"),
        "effective_stress": Quantity("Effective normal stress", "<i>σ</i>′", "kPa"),
        "phi_b_secant": Quantity("Secant angle", theme.PHI_B, "°"),
        "skempton_a_bar": Quantity("Skempton's parameter", "<i>Ā</i>"),
        "skempton_a": Quantity("Skempton's parameter", "<i>A</i>"),
        "residual": Quantity(f"Residual in {measured[strength_name(tests)].symbol}", "", "kPa"),
    }
    intercept = (kind.intercept_label, "<i>c</i>") if has_levels else (kind.cohesion_label, kind.symbols["cohesion"])
    levels = {
        "cohesion": Quantity(*intercept, "kPa"),
        "phi": Quantity("Friction angle", kind.symbols["phi"], "°", from_zero=False),
        "kf_intercept": Quantity(f"{theme.KF} intercept", "<i>d</i>", "kPa"),
        "kf_angle": Quantity(f"{theme.KF} angle", "<i>α</i>", "°", from_zero=False),
        "M": Quantity("Slope", "<i>M</i>", from_zero=False),
        "q_intercept": Quantity("Intercept", "<i>q</i><sub>0</sub>", "kPa"),
    }
    return measured, fitted, levels


def strength_name(tests: Tests) -> str:
    return "deviator" if tests.is_triaxial else "shear_stress"


def confining_name(tests: Tests) -> str:
    return "sigma3" if tests.is_triaxial else "net_stress"


def third_axis_name(tests: Tests) -> str | None:
    """The name of the quantity that the levels are of, if the tests differ in it."""
    return tests.strength_kind.third_axis.key if tests.suction.any() else None


def _has_decimal_commas(tests: Tests) -> bool:
    """1,650 could be read both ways, so the table's other cells decide."""
    cells = [cell.strip() for row in tests.labels for cell in row.values()]
    return not any(re.fullmatch(r"[-+]?[\d,]*\.\d+", cell) for cell in cells)


def _numeric_columns(tests: Tests) -> Quantities:
    """The user's own columns, as they are written: in their own unit, which only their header tells."""
    columns, comma = {}, "." if _has_decimal_commas(tests) else ""
    for header in dict.fromkeys(header for row in tests.labels for header in row):
        cells = [row.get(header, "").strip().replace(",", comma).replace("−", "-") for row in tests.labels]
        try:
            values = floats([float(cell) if cell.strip("-–—") else np.nan for cell in cells])
        except ValueError:
            continue
        columns[header] = Quantity(theme.as_text(header), "", from_zero=False, is_column=True, values=values)
    return columns


def quantities_of(tests: Tests, fit: Fit | None = None) -> Quantities:
    """Those that these tests have a value of, by name. A column of the user's table goes by its header."""
    measured, fitted, of_levels = _table(tests)
    quantities = {name: each.having(getattr(tests, name)) for name, each in measured.items() if hasattr(tests, name)}
    if name := third_axis_name(tests):
        axis = tests.strength_kind.third_axis
        label = f"Inferred {axis.name}" if tests.is_suction_inferred else axis.label
        quantities.pop(name, None)
        quantities = {
            name: Quantity(label, axis.symbol, axis.unit, axis.starts_at_zero, values=tests.suction)
        } | quantities
    if fit:
        for name, quantity in fitted.items():
            if tests.suction.any() or name not in _OF_SUCTION:
                quantities[name] = quantity.having([row.get(name) for row in fit.test_results])
        for name, quantity in of_levels.items() if tests.strength_kind.has_friction else ():
            values = [
                getattr(level, name, None) if level.own_phi or name not in _LEVEL_SLOPES else None
                for level in fit.levels
            ]
            quantities[name] = dataclasses.replace(quantity.having(values), is_of_levels=True)
    quantities = {name: each for name, each in quantities.items() if np.isfinite(each.values).any()}
    for header, column in _numeric_columns(tests).items():
        if np.isfinite(column.values).any():
            quantities[f"{header} (column)" if header in quantities else header] = column
    return quantities


def _spelling(name: str) -> str:
    return name.strip().casefold().replace("-", "_").replace(" ", "_")


def name_among(text: str, quantities: Mapping[str, Quantity]) -> str | None:
    """The name that a user means, whatever its capitals and hyphens."""
    if text in quantities:
        return text
    by_spelling = {_spelling(name): name for name in reversed(list(quantities))}
    return by_spelling.get(_spelling(text)) or by_spelling.get(_SHORT.get(_spelling(text), ""))


def no_such_quantity(text: str, quantities: Mapping[str, Quantity], headers: Sequence[str] = ()) -> InputError:
    groups = {
        "Each test has": [name for name, each in quantities.items() if not (each.is_of_levels or each.is_column)],
        "Each level has": [name for name, each in quantities.items() if each.is_of_levels],
        "The table has the columns": list(headers) or [name for name, each in quantities.items() if each.is_column],
    }
    lists = " ".join(f"{words}: {', '.join(names)}." for words, names in groups.items() if names)
    return InputError(f"These tests have no {text!r}. {lists}")


def level_means(tests: Tests, values: Array) -> Array:
    """For each level of a fit, the mean over those of its tests that are in use and have a value."""
    level_of, used = group_levels(tests.suction[tests.used])[1], values[tests.used]
    known = np.isfinite(used)
    counts = np.bincount(level_of, known)
    return np.bincount(level_of, np.where(known, used, 0)) / np.where(counts > 0, counts, np.nan)
