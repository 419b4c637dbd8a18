"""Tests, sets, fits and comparisons as tables in a notebook."""

from collections.abc import Iterable

from viz.display import html_of
from viz.fitting.comparison import Comparison
from viz.fitting.retention import RetentionFit
from viz.fitting.slope import SlopeTable
from viz.fitting.strength import Fit
from viz.lab.sets import BadSet, Sets
from viz.reporting import tables
from viz.reporting.labels import kind_of, model_title, reason_of
from viz.reporting.markup import to_html, without_remedies
from viz.reporting.spreadsheets import slope
from viz.reporting.spreadsheets.rows import Row, table_of
from viz.reporting.tables import Cell, Number, Table, number
from viz.soil.names import how_many
from viz.soil.tests import Tests
from viz.study.results import Result

_MAX_ROWS, _MAX_LINES = 30, 8
# In letters.
_MAX_TITLE, _MAX_CELL, _MAX_MESSAGE, _MAX_STRATUM = 400, 160, 2000, 50


def _shortened(text: str, limit: int) -> str:
    return text if len(text) <= limit else f"{text[:limit]}…"


def _text(cell: Cell, limit: int = _MAX_TITLE) -> str:
    if isinstance(cell, Number):
        return str(cell)
    return to_html(_shortened(cell, limit))


def _table(table: Table, title: str | None = None) -> str:
    sides = ["right" if numeric else "left" for numeric in table.numeric]

    def line(tag: str, cells: Iterable[Cell]) -> str:
        pairs = zip(cells, sides, strict=True)
        found = (f'<{tag} style="text-align:{side}">{_text(cell, _MAX_CELL)}</{tag}>' for cell, side in pairs)
        return f"<tr>{''.join(found)}</tr>"

    body = "".join(line("td", row) for row in table.rows[:_MAX_ROWS])
    count = [f"The first {_MAX_ROWS} of {len(table.rows):,} rows."] if len(table.rows) > _MAX_ROWS else []
    heading = f"<p><b>{_text(title or table.title)}</b></p>"
    return f"{heading}<table><thead>{line('th', table.headers)}</thead><tbody>{body}</tbody></table>{_lines(count)}"


def _lines(messages: Iterable[str], label: str = "", colour: str = "") -> str:
    """A bar in the margin, as coloured text would be lost in a dark theme."""
    found = [without_remedies(message) for message in messages if message]
    if len(found) > _MAX_LINES + 1:
        found[_MAX_LINES:] = [f"And {len(found) - _MAX_LINES:,} more."]
    bar = f";border-left:4px solid {colour};padding-left:.5em" if colour else ""
    start = f"<b>{label}:</b> " if label else ""
    return "".join(f'<p style="margin:.3em 0{bar}">{start}{_text(message, _MAX_MESSAGE)}</p>' for message in found)


def _doubts(messages: Iterable[str]) -> str:
    return _lines(messages, "Doubt", "#d32f2f")


def _warnings(messages: Iterable[str]) -> str:
    return _lines(messages, "Warning", "#e69f00")


def _named(name: str, title: str) -> str:
    return f"{name[:_MAX_CELL]}: {title}" if name else title


@html_of.register
def _tests(tests: Tests) -> str:
    result = Result(tests.name, tests)
    table = tables.tests_table(result)
    count = how_many(len(tests), f"{kind_of(result)} test")
    return _table(table, _named(tests.name, f"{count}. {table.title}")) + _lines(tests.notes)


def _set_row(item: Tests | BadSet) -> Row:
    result = Result(item.name, item) if isinstance(item, Tests) else Result(item.name, error=item.error, unusable=item)
    tests, origin = result.tests, item.origin
    return {
        "Set": item.name,
        "Hole": origin.hole,
        "Depth (m)": number(origin.depth),
        "Stratum": _shortened(origin.stratum, _MAX_STRATUM),
        "Kind": kind_of(result),
        "Tests": number(len(tests) if tests else None, 0),
        "Highest suction (kPa)": number(
            tests.suction.max() if tests and tests.has_suction and not tests.against else None, 1
        ),
        "Why it is unusable": reason_of(result),
    }


@html_of.register
def _sets(sets: Sets) -> str:
    title = how_many(len(sets), "set")
    if sets.bad:
        title += f", and {len(sets.bad)} unusable"
    return _table(table_of(title, map(_set_row, [*sets, *sets.bad])))


@html_of.register
def _fit(fit: Fit) -> str:
    model = model_title(Result(fit.tests.name, fit.tests, fit))
    title = _named(fit.tests.name, f"{model} fit to {tables.count_line(fit)}")
    table = _table(tables.parameter_table(fit), title)
    facts = _lines([f"{tables.goodness_line(fit)}.", *fit.notes])
    return _doubts(fit.doubts) + table + facts + _warnings(fit.cautions)


@html_of.register
def _comparison(comparison: Comparison) -> str:
    left_out = _lines((f"{name}. " + why for name, why in comparison.left_out.items()), "Left out")
    if not comparison.fits:
        return _lines(["No model can be ranked."]) + left_out
    doubts = _doubts(f"{fit.model.name}. " + doubt for fit in comparison.fits for doubt in fit.doubts)
    best = comparison.fits[0]
    warnings = _warnings(f"{best.model.name}. " + caution for caution in best.cautions)
    return doubts + _table(tables.comparison_table(comparison)) + warnings + left_out


@html_of.register
def _retention(fit: RetentionFit) -> str:
    facts = _lines([f"{tables.goodness_line(fit)}.", tables.air_entry_line(fit.curve)])
    return _table(tables.retention_table(fit)) + facts + _warnings(fit.warnings)


@html_of.register
def _slope(table: SlopeTable) -> str:
    found = _table(table_of("Strength against suction", slope.strength_rows(table)))
    if table.bilinear:
        found += _table(table_of("Nearest bilinear envelope (minimax)", [slope.bilinear_row(table)]))
    return _doubts(table.doubts) + found + _lines(table.notes) + _warnings(table.cautions)
