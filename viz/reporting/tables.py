"""The tables of results, made once for the terminal, the page, the report, CSV and LaTeX."""

import csv
import io
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from viz.figures import theme
from viz.fitting.comparison import Comparison
from viz.fitting.intervals import Estimate
from viz.fitting.json_values import json_ready
from viz.fitting.retention import RetentionFit
from viz.fitting.strength import Fit
from viz.messages import Message
from viz.reporting.labels import held_names, model_title, parameter_label, qualifiers_of, summary_values
from viz.reporting.markup import Markup, to_latex, to_plain
from viz.soil.models import PHI_B
from viz.soil.names import how_many
from viz.soil.parameters import Parameter, Parametric, series_place
from viz.soil.strength import WORKED_BACK, StrengthModel
from viz.soil.strength_kinds import EFFECTIVE, StrengthKind, strength_kind
from viz.soil.tests import PROPERTIES, Tests, group_levels, is_scattered
from viz.streams import as_printed
from viz.study.results import Result


@dataclass(frozen=True)
class Number:
    """A value that knows how many decimals to show. A file of results gets more."""

    value: float
    places: int

    def __str__(self) -> str:
        return f"{round(self.value, self.places) + 0.0:.{self.places}f}"


Cell = str | Number
BLANK = "–"
_NOTE_WIDTH = 100


def number(value: float | None, places: int | None = 2) -> Cell:
    """With no `places`, three significant figures."""
    if value is None:
        return BLANK
    if places is None:
        exponent = int(f"{value:.2e}".split("e")[1])
        places = max(2 - exponent, 0) if abs(value) > 1e-9 else 0
    return Number(value, places)


def shown(cell: Cell) -> str:
    return str(cell) if isinstance(cell, Number) else cell


@dataclass(frozen=True)
class Table:
    """`keys`, where a table has them, name its columns for code, which must not lean on a header's wording.

    A `note` stands under the table, wherever that is shown.
    """

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    keys: Sequence[str] = ()
    note: str = ""

    @property
    def numeric(self) -> list[bool]:
        return [any(isinstance(row[i], Number) for row in self.rows if i < len(row)) for i in range(len(self.headers))]

    def to_text(self) -> str:
        from tabulate import tabulate

        rows = [[as_printed(to_plain(shown(cell))) for cell in row] for row in self.rows]
        headers = [as_printed(to_plain(header)).replace(" (", "\n(") for header in self.headers]
        return tabulate(rows, headers, colalign=["right" if n else "left" for n in self.numeric], disable_numparse=True)

    def to_titled_text(self) -> str:
        return "\n".join([self.title, self.to_text(), *textwrap.wrap(as_printed(self.note), _NOTE_WIDTH)])

    def to_latex(self) -> str:
        """A row of one cell is a heading. A table that is wider than its column is reduced to fit it."""

        def line(cells: Sequence[Cell]) -> str:
            if len(cells) < len(self.headers):
                return rf"\multicolumn{{{len(self.headers)}}}{{l}}{{\textit{{{to_latex(str(cells[0]))}}}}} \\"
            return " & ".join(f"${cell}$" if isinstance(cell, Number) else to_latex(cell) for cell in cells) + r" \\"

        columns = "".join("r" if numeric else "l" for numeric in self.numeric)
        body = [r"\hline", line(self.headers), r"\hline", *map(line, self.rows), r"\hline"]
        fitted = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
        return "\n".join([fitted, rf"\begin{{tabular}}{{{columns}}}", *body, r"\end{tabular}}", ""])


def filled_table(title: str, rows: Sequence[Mapping[str, Cell]]) -> Table:
    """From rows of cells by their headers, without the columns that no row fills."""
    kept = [header for header in rows[0] if any(row[header] != BLANK for row in rows)]
    return Table(title, [Markup(header) for header in kept], [[row[header] for header in kept] for row in rows])


def to_csv(tables: Sequence[Table]) -> bytes:
    """With a byte-order mark, which Excel needs for Greek letters. No cell can be taken for a formula."""

    def written(cell: Cell) -> str:
        if isinstance(cell, Number):
            return f"{cell.value + 0.0:.6g}"
        text = "" if cell == BLANK else to_plain(cell)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text

    output = io.StringIO()
    writer = csv.writer(output)
    for index, table in enumerate(tables):
        if index > 0:
            writer.writerow([])
        writer.writerows([written(cell) for cell in row] for row in [table.headers, *table.rows])
        if table.note:
            writer.writerows([[], [written(table.note)]])
    return output.getvalue().encode("utf-8-sig", errors="replace")


def specs_of(model: Parametric, kind: StrengthKind = EFFECTIVE) -> dict[str, Parameter]:
    """How each parameter is written. A saturated soil's φ^b is listed too, as not determined."""
    if not isinstance(model, StrengthModel):
        return model.specs
    return kind.specs(model) | ({} if model.knows_suction or not kind.has_friction else {"phi_b": PHI_B})


_VALUE_HEADERS = ["Parameter", "Name", "Unit", "Value"]
_INTERVAL_HEADERS = ["95% low", "95% high"]


def _value_cells(name: str, spec: Parameter, *values: float | None) -> list[Cell]:
    """A parameter's symbol, name and unit, and then values in that unit."""
    places = 2 if spec.unit in ("°", "kPa") else None
    return [Markup(spec.symbol), name, spec.unit, *(number(value, places) for value in values)]


def _estimate_note(estimate: Estimate, if_held: str) -> str:
    if estimate.value is None:
        return "not determined"
    if estimate.held:
        return if_held
    return "no interval" if estimate.low is None else ""


def suction_of(model: Parametric, name: str) -> str:
    """Where one value of a series applies; nothing for any other parameter.

    >>> from viz import PerLevel, Piecewise
    >>> suction_of(PerLevel((5, 30), (26, 29), (0, 50)), "phi_2"), suction_of(Piecewise(5, 30, (20, 9), 80), "phi_b_2")
    ('at 50 kPa', 'from 80 kPa')
    """
    place = series_place(name)[1]
    if not place or name in model.field_names():
        return ""
    if suctions := getattr(model, "suctions", ()):
        return f"at {strength_kind(False, getattr(model, 'against', '')).third_axis.show(suctions[place - 1])}"
    starts = [0, *getattr(model, "knots", ())]
    return f"from {starts[place - 1]:g} kPa"


def _parameter_note(fit: Fit, name: str, by_hand: bool) -> str:
    if name in fit.sources:
        return f"held, from {fit.sources[name]}"
    if fit.derived_from and fit.parameters[name].value is not None:
        if name in fit.tests.strength_kind.held:
            return "held"
        mean = fit.derived_from.model.values.get(name)
        if mean is not None and fit.derived_from.hold.get(name) is not None:
            return f"characteristic; held at {mean:.2f} in the mean"
        return "characteristic" + ("" if mean is None else f"; the mean is {mean:.2f}")
    note = _estimate_note(fit.parameters[name], "set by hand" if by_hand else "held")
    return ", ".join(filter(None, [suction_of(fit.model, name), note]))


def parameter_table(fit: Fit, *, by_hand: bool = False) -> Table:
    kind, reported = fit.tests.strength_kind, fit.tests.reported
    rows = []
    for name, spec in specs_of(fit.model, kind).items():
        estimate = fit.parameters[name]
        shown_name = kind.names[name] if name == "cohesion" else name
        row = _value_cells(shown_name, spec, estimate.value, estimate.low, estimate.high)
        if reported:
            row.append(number(reported.get(name)))
        rows.append([*row, _parameter_note(fit, name, by_hand)])
    laboratory = ["Laboratory"] if reported else []
    return Table("Parameters", [*_VALUE_HEADERS, *_INTERVAL_HEADERS, *laboratory, "Note"], rows)


def for_readers(table: Table, kind: StrengthKind = EFFECTIVE) -> Table:
    """A table of parameters with words in place of code names, and no row for a φ^b that saturated tests lack."""
    rows = [
        [symbol, parameter_label(str(name), kind, otherwise=""), unit, value, *rest]
        for symbol, name, unit, value, *rest in table.rows
        if value != BLANK or name != "phi_b"
    ]
    kept = [index for index in range(len(table.headers)) if any(row[index] not in ("", BLANK) for row in rows)]
    return Table(table.title, [table.headers[i] for i in kept], [[row[i] for i in kept] for row in rows])


def typed_table(model: Parametric, title: str = "Parameters") -> Table:
    rows = [_value_cells(name, spec, model.values[name]) for name, spec in model.specs.items()]
    suctions = [suction_of(model, name) for name in model.specs]
    if not any(suctions):
        return Table(title, [*_VALUE_HEADERS], rows)
    rows = [[*row, suction] for row, suction in zip(rows, suctions, strict=True)]
    return Table(title, [*_VALUE_HEADERS, "Suction"], rows)


def retention_table(fit: RetentionFit) -> Table:
    rows = []
    for name, spec in fit.curve.specs.items():
        estimate = fit.parameters[name]
        cells = _value_cells(name, spec, estimate.value, estimate.low, estimate.high)
        rows.append([*cells, _estimate_note(estimate, "held")])
    title = f"{fit.curve.title} {fit.data.branch or 'retention'} curve"
    return Table(title, [*_VALUE_HEADERS, *_INTERVAL_HEADERS, "Note"], rows)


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


class _Column(NamedTuple):
    header: str
    places: int


# By the fields of a `Level`.
_LEVEL_COLUMNS = {
    "suction": _Column("Suction (kPa)", 1),
    "n": _Column("Tests", 0),
    "cohesion": _Column("<i>c</i> (kPa)", 2),
    "phi": _Column(f"{theme.PHI} (°)", 2),
    "kf_intercept": _Column("<i>d</i> (kPa)", 2),
    "kf_angle": _Column("<i>α</i> (°)", 2),
    "M": _Column("<i>M</i>", 3),
    "q_intercept": _Column("<i>q</i><sub>0</sub> (kPa)", 1),
    "model_cohesion": _Column("Model's <i>c</i> (kPa)", 2),
}


def level_table(fit: Fit) -> Table:
    kind, rows = fit.tests.strength_kind, []
    columns = {key: column for key, column in _LEVEL_COLUMNS.items() if getattr(fit.levels[0], key) is not None}
    for level in fit.levels:
        cells = [number(getattr(level, key), column.places) for key, column in columns.items()]
        rows.append([*cells, "own" if level.own_phi else "model's"])
    headers = [*(Markup(column.header) for column in columns.values()), Markup(f"{theme.PHI} used")]
    # A curve has no one intercept, so it is compared where the level's line was drawn.
    whose = "Mean's" if fit.derived_from else "Model's"
    where = "" if (fit.derived_from or fit).model.is_straight else " at the tests' stresses"
    headers[list(columns).index("model_cohesion")] = Markup(f"{whose} <i>c</i>{where} (kPa)")
    if not fit.tests.has_suction:
        headers = [Markup(header.replace("<i>c</i>", "<i>c</i>′")) for header in headers]
    axis = kind.third_axis
    headers[0] = Markup(f"{axis.name.capitalize()} ({axis.unit})")
    headers = [Markup(header.replace(theme.PHI, kind.symbols["phi"])) for header in headers]
    return Table(f"Each {axis.name} level", headers, rows, keys=[*columns, "own_phi"])


# By the keys of `Fit.test_results`.
_TEST_COLUMNS = {
    "water_content": _Column("Water content", 3),
    "saturation": _Column("<i>S</i>", 3),
    "suction": _Column("<i>ψ</i> (kPa)", 1),
    "sigma3": _Column(f"{theme.SIGMA3} (kPa)", 1),
    "sigma1": _Column(f"{theme.SIGMA1} (kPa)", 1),
    "net_stress": _Column("<i>σ</i> (kPa)", 1),
    "shear_stress": _Column("<i>τ</i> (kPa)", 1),
    "undrained_strength": _Column(f"{theme.UNDRAINED_STRENGTH} (kPa)", 1),
    "total_cohesion": _Column("<i>c</i> (kPa)", 2),
    "suction_stress": _Column("<i>σ</i><sup>s</sup> (kPa)", 2),
    "effective_stress": _Column("<i>σ</i>′ (kPa)", 1),
    "chi": _Column("<i>χ</i>", 3),
    "phi_b_secant": _Column(f"Secant {theme.PHI_B} (°)", 2),
    "skempton_a_bar": _Column("<i>Ā</i>", 2),
    "skempton_a": _Column("<i>A</i>", 2),
    "skempton_b": _Column("<i>B</i>", 2),
    "residual": _Column("Residual (kPa)", 2),
    "strain": _Column("Strain at failure (%)", 1),
    "void_ratio": _Column("Void ratio at failure", 3),
    "e50": _Column("<i>E</i><sub>50</sub> (kPa)", 0),
    "dilation": _Column("Dilation angle (°)", 1),
}
_DEFORMATION = ("strain", "void_ratio", "e50", "dilation")
_UNSATURATED = ("suction", "total_cohesion", "suction_stress", "effective_stress", "chi", "phi_b_secant")


def stress_kind(tests: Tests) -> str:
    return tests.strength_kind.stress_name(tests.has_suction).lower()


def tests_table(result: Result) -> Table:
    """Each test; with no fit, only what was measured."""
    tests = result.tests
    assert tests is not None
    rows: list[dict[str, Any]]
    if result.fit:
        rows = result.fit.test_results
    else:
        keys = [
            tests.strength_kind.third_axis.key,
            *(("sigma3", "sigma1") if tests.is_triaxial else ("net_stress", "shear_stress")),
        ]
        keys += [key for key in PROPERTIES if np.isfinite(getattr(tests, key)).any()]
        rows = [json_ready({key: getattr(tests, key)[i] for key in keys}) for i in range(len(tests))]
    keys = [k for k in _TEST_COLUMNS if any(row.get(k) is not None for row in rows)]
    keys = [key for key in keys if tests.suction.any() or key not in _UNSATURATED]
    axis = tests.strength_kind.third_axis
    columns = dict(_TEST_COLUMNS)
    if tests.against:  # In percent, as its levels are.
        columns[axis.key] = _Column(f"{axis.label} (%)", 1)
        rows = [row | {axis.key: 100 * row[axis.key]} for row in rows]
    cells = [
        [name if used else f"{name} (left out)", *(number(row[key], columns[key].places) for key in keys)]
        for name, used, row in zip(tests.names, tests.used, rows, strict=True)
    ]
    headers = {key: columns[key].header for key in keys}
    if stress_kind(tests) == "effective":
        for key in {"sigma3", "sigma1", "net_stress"} & set(keys):
            headers[key] = headers[key].replace("</i>", "</i>′", 1)
    if "skempton_a" in keys and "skempton_b" not in keys:
        headers["skempton_a"] += ", if <i>B</i> = 1"
    if "suction" in keys and tests.is_suction_inferred:
        headers["suction"] = f"Inferred {headers['suction']}"
    title = f"Tests at failure, in {stress_kind(tests)} stress"
    note = f"† {result.fit.tests_note}" if result.fit and result.fit.tests_note else ""
    for key in set(WORKED_BACK) & set(keys):
        symbol, bracket, unit = headers[key].partition(" (")
        headers[key] = f"{symbol}†{bracket}{unit}"
    return Table(title, ["Test", *map(Markup, headers.values())], cells, keys=["name", *keys], note=note)


def printed_tests_tables(result: Result) -> list[Table]:
    """The table of tests, in parts that fit a page: the strengths, and any stiffness and dilation."""
    whole = tests_table(result)
    if not {"e50", "dilation"} & set(whole.keys):
        return [whole]

    def part(title: str, keys: Sequence[str], note: str) -> Table:
        places = [whole.keys.index(key) for key in keys]
        rows = [[row[place] for place in places] for row in whole.rows]
        return Table(title, [whole.headers[place] for place in places], rows, keys=keys, note=note)

    deformation = [key for key in whole.keys if key in _DEFORMATION]
    return [
        part(whole.title, [key for key in whole.keys if key not in deformation], whole.note),
        part("Deformation of each test", ["name", *deformation], ""),
    ]


def _held_in(fit: Fit) -> str:
    names = [name for name, estimate in fit.parameters.items() if estimate.held]
    symbols = [fit.model.specs[n].symbol + (f", from {fit.sources[n]}" if n in fit.sources else "") for n in names]
    return Markup("; ".join(symbols))


def comparison_table(comparison: Comparison, *, titles: bool = False) -> Table:
    """Each model goes by the name that chooses it, or by its title."""
    places = {"fitted": 0, "aicc": 1, "delta": 1, "weight": 2, "rmse": 2, "r_squared": 4}
    names = {fit.model.name: fit.model.title if titles else fit.model.name for fit in reversed(comparison.fits)}
    rows = []
    for fit, row in zip(comparison.fits, comparison.ranking, strict=True):
        name = fit.model.title if titles else fit.model.key
        twin = f" (as {names[row['same_as']]})" if row["same_as"] else ""
        rows.append([name + twin, *(number(row[key], n) for key, n in places.items())])
    headers = ["Model", "Parameters", "AICc", "ΔAICc", "Weight", "RMSE (kPa)", Markup("<i>R</i>²")]
    held = [_held_in(fit) for fit in comparison.fits]
    if any(held):
        rows, headers = [[*row, text] for row, text in zip(rows, held, strict=True)], [*headers, "Held"]
    return Table("Models by AICc, best first", headers, rows)


def strength_cells(values: Mapping[str, float], kind: StrengthKind, prefix: str = "") -> dict[str, Cell]:
    """A summary's cells by their headers. c_u has a column of its own."""
    headers = {
        "cohesion": "<i>c</i>′ (kPa)",
        "phi": f"{theme.PHI} (°)",
        "phi_b": f"{theme.PHI_B} (°)",
        "c_u": f"{theme.UNDRAINED_STRENGTH} (kPa)",
    }
    return {prefix + header: number(kind.named(values).get(name), 1) for name, header in headers.items()}


def summary_row(result: Result) -> dict[str, Cell]:
    fit = result.fit
    model = fit.model if fit else None
    title = model_title(result) + qualifiers_of(result)
    return {
        "Set": result.name,
        "Doubts": number(len(result.doubts) or None, 0),
        "Model": f"{title}, set by hand" if result.by_hand else title + held_names(result),
        "Samples": number(fit.tests.sample_count or None if fit and fit.mean else None, 0),
        "Tests": number(fit.n if fit else None, 0),
        **strength_cells(summary_values(model), result.strength_kind),
        **strength_cells(summary_values(fit.mean.model if fit and fit.mean else None), result.strength_kind, "Mean "),
        **strength_cells(result.reported, result.strength_kind, "Lab "),
        "Warnings": number(len(fit.warnings) if fit else None, 0),
    }


def summary_table(results: Sequence[Result]) -> Table:
    """Doubted sets come first. A column that no set fills is left out."""
    rows = [summary_row(result) for result in sorted(results, key=lambda result: not result.doubts)]
    return filled_table("Summary", rows)


def doubt_lines(results: Sequence[Result]) -> list[str]:
    """Every doubt, with its set's name where there are several sets."""
    return [f"{result.name}: " + doubt if len(results) > 1 else doubt for result in results for doubt in result.doubts]


def count_line(fit: Fit) -> str:
    tests = how_many(fit.n, f"{fit.tests.kind} test")
    samples = fit.tests.sample_count
    return f"{tests} of {how_many(samples, 'sample')}" if samples else tests


def basis_line(fit: Fit, *, by_hand: bool) -> str:
    """How the values came from the tests, and from how many."""
    if by_hand:
        return f"Set by hand, and compared with {count_line(fit)}"
    return f"{'Derived from' if fit.mean else 'Fitted to'} {count_line(fit)}"


def goodness_line(fit: Fit | RetentionFit) -> str:
    if isinstance(fit, Fit) and fit.derived_from:  # A cautious line is not meant to fit the tests.
        return f"{goodness_line(fit.derived_from)}, for the mean"
    unit = ""
    if isinstance(fit, Fit):
        unit = " kPa on the deviator stress" if fit.tests.is_triaxial else " kPa on the shear stress"
    # A level envelope is the tests' mean, so its R² is always zero.
    if fit.r_squared is None or (isinstance(fit, Fit) and fit.tests.undrained):
        return f"RMSE {number(fit.rmse, None)}{unit}"
    return f"RMSE {number(fit.rmse, None)}{unit}, R²\u00a0{fit.r_squared:.4f}"


def laboratory_line(result: Result) -> str:
    words = result.strength_kind.in_words(result.reported)
    return Message("Laboratory: ", words, ".") if words else ""


def peak_line(model: Any) -> str:
    peak = model.peak_suction()
    if not peak:
        return ""
    what = "The strength" if model.has_one_phi else "At zero net stress, the strength"
    return f"{what} peaks at a suction of {peak:.4g} kPa, where c is {model.shear_strength(0, peak):.4g} kPa."


def critical_state_words(fit: Fit) -> str:
    line = fit.critical_state_line
    if line is None:
        return ""
    stress = "Bishop's stress with this model's χ" if fit.tests.has_suction else "effective stress"
    return (
        f"In {stress}, v = Γ − λ ln(p′ / 1 kPa) has Γ = {line.gamma:.3f} and "
        f"λ = {line.lambda_:.3f}, with a scatter of {line.scatter:.3f}."
    )


def findings_line(fit: Fit) -> str:
    """What follows the goodness of a fit."""
    return " ".join(filter(None, [peak_line(fit.model), critical_state_words(fit)]))


def meaning_line(model: StrengthModel) -> str:
    """Why some of the usual columns and figures are missing, if they are."""
    if model.against:
        return ""
    return model.without_suction_stress and Message(model.without_suction_stress, " They are left out.")


def air_entry_line(curve: Any) -> str:
    return f"The air-entry value is {curve.air_entry_value:.4g} kPa, by {curve.air_entry_method}."
