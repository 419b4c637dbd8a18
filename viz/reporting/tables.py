"""The tables of results, made once for the terminal, the page, the report, CSV and LaTeX."""

import csv
import dataclasses
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from viz.figures import theme
from viz.fitting.comparison import Comparison
from viz.fitting.doubts import in_words
from viz.fitting.intervals import Estimate
from viz.fitting.retention import RetentionFit
from viz.fitting.strength import UNDRAINED_STRENGTH, Fit
from viz.reporting.markup import Markup, to_latex, to_plain
from viz.soil.models import PHI_B
from viz.soil.parameters import Parameter, Parametric, series_place
from viz.soil.strength import NEEDS_ONE_PHI, StrengthModel
from viz.soil.tests import Tests, group_levels, is_scattered
from viz.study.results import Result


@dataclass(frozen=True)
class Number:
    """A value that knows how many decimals to show. A file of results gets more."""

    value: float
    places: int

    def __str__(self) -> str:
        return f"{round(self.value, self.places) + 0.0:.{self.places}f}"


Cell = str | Number


def number(value: float | None, places: int | None = 2) -> Cell:
    """With no `places`, three significant figures."""
    if value is None:
        return "–"
    return Number(
        value, max(2 - int(f"{value:.2e}".split("e")[1]), 0) * (abs(value) > 1e-9) if places is None else places
    )


def shown(cell: Cell) -> str:
    return str(cell) if isinstance(cell, Number) else cell


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    @property
    def numeric(self) -> list[bool]:
        return [any(isinstance(row[i], Number) for row in self.rows) for i in range(len(self.headers))]

    def to_text(self) -> str:
        from tabulate import tabulate

        rows = [[to_plain(shown(cell)) for cell in row] for row in self.rows]
        headers = [to_plain(header).replace(" (", "\n(") for header in self.headers]
        return tabulate(rows, headers, colalign=["right" if n else "left" for n in self.numeric], disable_numparse=True)

    def to_latex(self) -> str:
        def line(cells: Sequence[Cell]) -> str:
            return " & ".join(f"${cell}$" if isinstance(cell, Number) else to_latex(cell) for cell in cells) + r" \\"

        columns = "".join("r" if numeric else "l" for numeric in self.numeric)
        body = [r"\hline", line(self.headers), r"\hline", *map(line, self.rows), r"\hline"]
        return "\n".join([rf"\begin{{tabular}}{{{columns}}}", *body, r"\end{tabular}", ""])


def to_csv(tables: Sequence[Table]) -> bytes:
    """With a byte-order mark, which Excel needs for Greek letters. No cell can be taken for a formula."""

    def written(cell: Cell) -> str:
        if isinstance(cell, Number):
            return f"{cell.value + 0.0:.6g}"
        text = "" if cell == "–" else to_plain(cell)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text

    output = io.StringIO()
    for index, table in enumerate(tables):
        rows = [*[[]] * bool(index), table.headers, *table.rows]
        csv.writer(output).writerows([written(cell) for cell in row] for row in rows)
    return output.getvalue().encode("utf-8-sig", errors="replace")


def specs_of(model: Parametric, *, undrained: bool = False) -> dict[str, Parameter]:
    """How each parameter is written. Undrained strength must never pass for c′."""
    specs = model.specs
    if not undrained:
        return specs | ({} if getattr(model, "knows_suction", True) else {"phi_b": PHI_B})
    symbols = {"cohesion": theme.UNDRAINED_STRENGTH, "phi": theme.UNDRAINED_PHI}
    return {name: dataclasses.replace(spec, symbol=symbols.get(name, spec.symbol)) for name, spec in specs.items()}


def _estimate_rows(specs: Mapping[str, Parameter], estimates: Mapping[str, Estimate], fixed: str) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    for name, spec in specs.items():
        estimate = estimates[name]
        places = 2 if spec.unit in ("°", "kPa") else None
        note = "not determined" if estimate.value is None else fixed if estimate.held else ""
        note = note or ("no interval" if estimate.low is None else "")
        ends = (estimate.value, estimate.low, estimate.high)
        rows.append([Markup(spec.symbol), name, spec.unit, *(number(value, places) for value in ends), note])
    return rows


_PARAMETER_HEADERS = ["Parameter", "Name", "Unit", "Value", "95% low", "95% high", "Note"]


def suction_of(model: Parametric, name: str) -> str:
    """Where one value of a series applies; nothing for any other parameter.

    >>> from viz import PerLevel, Piecewise
    >>> suction_of(PerLevel((5, 30), (26, 29), (0, 50)), "phi_2"), suction_of(Piecewise(5, 30, (20, 9), 80), "phi_b_2")
    ('at 50 kPa', 'from 80 kPa')
    """
    place = series_place(name)[1]
    if not place:
        return ""
    if suctions := getattr(model, "suctions", ()):
        return f"at {suctions[place - 1]:g} kPa"
    starts = [0, *getattr(model, "knots", ())]
    return f"from {starts[place - 1]:g} kPa"


def parameter_table(fit: Fit, *, by_hand: bool = False) -> Table:
    specs = specs_of(fit.model, undrained=fit.tests.undrained)
    rows = _estimate_rows(specs, fit.parameters, "set by hand" if by_hand else "held")
    for name, row in zip(specs, rows, strict=True):
        row[-1] = ", ".join(filter(None, [suction_of(fit.model, name), str(row[-1])]))
        if name in fit.sources:
            row[-1] = f"held, from {fit.sources[name]}"
        if fit.tests.undrained and name == "cohesion":
            row[1] = UNDRAINED_STRENGTH
        if fit.tests.reported:
            row.insert(-1, number(fit.tests.reported.get(name)))
    laboratory = ["Laboratory"] if fit.tests.reported else []
    return Table("Parameters", [*_PARAMETER_HEADERS[:-1], *laboratory, "Note"], rows)


def typed_table(model: Parametric, title: str = "Parameters") -> Table:
    estimates = {name: Estimate(value, held=True) for name, value in model.values.items()}
    rows = [row[:4] for row in _estimate_rows(model.specs, estimates, "")]
    suctions = [suction_of(model, name) for name in model.specs]
    if not any(suctions):
        return Table(title, _PARAMETER_HEADERS[:4], rows)
    rows = [[*row, suction] for row, suction in zip(rows, suctions, strict=True)]
    return Table(title, [*_PARAMETER_HEADERS[:4], "Suction"], rows)


def retention_table(fit: RetentionFit) -> Table:
    rows = _estimate_rows(fit.curve.specs, fit.parameters, "held")
    return Table(f"{fit.curve.title} {fit.data.branch or 'retention'} curve", _PARAMETER_HEADERS, rows)


def level_tables(fit: Fit) -> list[Table]:
    """None for undrained tests, whose strength would stand there as a c beside a φ′.

    Nor for scattered suctions, where each level is one test that the table of tests already gives.
    """
    if fit.tests.undrained:
        return []
    levels, index = group_levels(fit.used.suction)
    counts = np.bincount(index)
    is_needless = fit.model.has_one_phi and is_scattered(levels, counts) and counts.mean() < 2
    return [] if is_needless else [level_table(fit)]


def level_table(fit: Fit) -> Table:
    headers = ["Suction (kPa)", "Tests", "<i>c</i> (kPa)", f"{theme.PHI} (°)", "<i>d</i> (kPa)", "<i>α</i> (°)"]
    rows = [
        [
            number(level.suction, 1),
            number(level.n, 0),
            *map(number, (level.cohesion, level.phi, level.kf_intercept, level.kf_angle, level.model_cohesion)),
            "own" if level.own_phi else "model's",
        ]
        for level in fit.levels
    ]
    return Table("Each suction level", [*map(Markup, [*headers, "Model's <i>c</i> (kPa)", f"{theme.PHI} used"])], rows)


_TEST_COLUMNS = {
    "water_content": ("Water content", 3),
    "saturation": ("<i>S</i>", 3),
    "suction": ("<i>ψ</i> (kPa)", 1),
    "sigma3": (f"{theme.SIGMA3} (kPa)", 1),
    "sigma1": (f"{theme.SIGMA1} (kPa)", 1),
    "net_stress": ("<i>σ</i> (kPa)", 1),
    "shear_stress": ("<i>τ</i> (kPa)", 1),
    "undrained_strength": (f"{theme.UNDRAINED_STRENGTH} (kPa)", 1),
    "total_cohesion": ("<i>c</i> (kPa)", 2),
    "suction_stress": ("<i>σ</i><sup>s</sup> (kPa)", 2),
    "effective_stress": ("<i>σ</i>′ (kPa)", 1),
    "chi": ("<i>χ</i>", 3),
    "phi_b_secant": (f"Secant {theme.PHI_B} (°)", 2),
    "skempton_a_bar": ("<i>Ā</i>", 2),
    "skempton_a": ("<i>A</i>", 2),
    "skempton_b": ("<i>B</i>", 2),
    "residual": ("Residual (kPa)", 2),
}
_UNSATURATED = ("suction", "total_cohesion", "suction_stress", "effective_stress", "chi", "phi_b_secant")


def stress_kind(tests: Tests) -> str:
    return "total" if tests.undrained else "net" if tests.has_suction else "effective"


def tests_table(result: Result) -> Table:
    """Each test; with no fit, only what was measured."""
    tests = result.tests
    assert tests is not None
    rows: list[dict[str, Any]]
    if result.fit:
        rows = result.fit.test_results
    else:
        keys = ["suction", *(("sigma3", "sigma1") if tests.is_triaxial else ("net_stress", "shear_stress"))]
        rows = [{key: float(getattr(tests, key)[i]) for key in keys} for i in range(len(tests))]
    keys = [k for k in _TEST_COLUMNS if any(row.get(k) is not None for row in rows)]
    keys = [key for key in keys if tests.suction.any() or key not in _UNSATURATED]
    cells = [
        [name + " (left out)" * (not used), *(number(row[key], _TEST_COLUMNS[key][1]) for key in keys)]
        for name, used, row in zip(tests.names, tests.used, rows, strict=True)
    ]
    assumed = {} if "skempton_b" in keys else {"skempton_a": ", if <i>B</i> = 1"}
    titles = {key: _TEST_COLUMNS[key][0] + assumed.get(key, "") for key in keys}
    headers = [Markup("Inferred " * (key == "suction" and tests.is_suction_inferred) + titles[key]) for key in keys]
    return Table(f"Tests at failure, in {stress_kind(tests)} stress", ["Test", *headers], cells)


def _held_in(fit: Fit) -> str:
    names = [name for name, estimate in fit.parameters.items() if estimate.held]
    symbols = [fit.model.specs[n].symbol + (f", from {fit.sources[n]}" if n in fit.sources else "") for n in names]
    return Markup("; ".join(symbols))


def comparison_table(comparison: Comparison) -> Table:
    places = {"fitted": 0, "aicc": 1, "delta": 1, "weight": 2, "rmse": 2, "r_squared": 4}
    rows = [[row["model"], *(number(row[key], n) for key, n in places.items())] for row in comparison.ranking]
    headers = ["Model", "Parameters", "AICc", "ΔAICc", "Weight", "RMSE (kPa)", Markup("<i>R</i>²")]
    held = [_held_in(fit) for fit in comparison.fits]
    if any(held):
        rows, headers = [[*row, text] for row, text in zip(rows, held, strict=True)], [*headers, "Held"]
    return Table("Models by AICc, best first", headers, rows)


def strength_cells(values: Mapping[str, float], undrained: bool, prefix: str = "") -> dict[str, Cell]:
    """A summary's cells by their headers. c_u has a column of its own."""
    effective = {} if undrained else values
    cells = {
        "<i>c</i>′ (kPa)": effective.get("cohesion"),
        f"{theme.PHI} (°)": effective.get("phi"),
        f"{theme.PHI_B} (°)": effective.get("phi_b"),
        f"{theme.UNDRAINED_STRENGTH} (kPa)": values.get("cohesion") if undrained else None,
    }
    return {prefix + header: number(value, 1) for header, value in cells.items()}


def summary_row(result: Result) -> dict[str, Cell]:
    fit = result.fit
    model = fit.model.title if fit else "not fitted"
    if fit and result.undrained:
        model = "Undrained"
    values = {}
    if fit:
        values = fit.model.values | {"cohesion": fit.model.cohesion, "phi": fit.model.phi}
        model += "" if fit.model.has_one_phi else ", at zero suction"
    return {
        "Set": result.name,
        "Doubts": number(len(result.doubts) or None, 0),
        "Model": f"{model}, set by hand" if result.by_hand else model,
        "Tests": number(fit.n if fit else None, 0),
        **strength_cells(values, result.undrained),
        **strength_cells(result.reported, result.undrained, "Lab "),
        "Warnings": number(len(fit.warnings) if fit else None, 0),
    }


def summary_table(results: Sequence[Result]) -> Table:
    """Doubted sets come first. A column that no set fills is left out."""
    rows = [summary_row(result) for result in sorted(results, key=lambda result: not result.doubts)]
    kept = [header for header in rows[0] if any(row[header] != "–" for row in rows)]
    return Table("Summary", [Markup(header) for header in kept], [[row[header] for header in kept] for row in rows])


def doubt_lines(results: Sequence[Result]) -> list[str]:
    """Every doubt, with its set's name where there are several sets."""
    return [f"{result.name}: {doubt}" if len(results) > 1 else doubt for result in results for doubt in result.doubts]


def count_line(fit: Fit) -> str:
    samples = fit.tests.sample_count
    pooled = f" of {samples} sample{'s' * (samples > 1)}" if samples else ""
    return f"{fit.n} {fit.tests.kind} test{'s' * (fit.n > 1)}{pooled}"


def goodness_line(fit: Fit | RetentionFit) -> str:
    unit = (
        " kPa on the " + ("deviator stress" if fit.tests.is_triaxial else "shear stress")
        if isinstance(fit, Fit)
        else ""
    )
    # A level envelope is the tests' mean, so its R² is always zero.
    if fit.r_squared is None or (isinstance(fit, Fit) and fit.tests.undrained):
        return f"RMSE {number(fit.rmse, None)}{unit}"
    return f"RMSE {number(fit.rmse, None)}{unit}, R²\u00a0{fit.r_squared:.4f}"


def laboratory_line(result: Result) -> str:
    words = in_words(result.reported, undrained=result.undrained)
    return f"Laboratory: {words}." if words else ""


def peak_line(model: Any) -> str:
    peak = model.peak_suction()
    if not peak:
        return ""
    what = "The strength" if model.has_one_phi else "At zero net stress, the strength"
    return f"{what} peaks at a suction of {peak:.4g} kPa, where c is {model.total_cohesion(peak):.4g} kPa."


def meaning_line(model: StrengthModel) -> str:
    """Why some of the usual columns and figures are missing, if they are."""
    return "" if model.has_one_phi else f"{NEEDS_ONE_PHI} They are left out."


def air_entry_line(curve: Any) -> str:
    return f"The air-entry value is {curve.air_entry_value:.4g} kPa, by {curve.air_entry_method}."
