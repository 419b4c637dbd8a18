"""The table for slope and finite element programs, as rows and as CSV. It is in no program's own format."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from viz.errors import InputError
from viz.fitting.slope import SlopeRow, SlopeTable, slope_table
from viz.reporting.labels import IN_DOUBT, kind_of, model_of, reason_of
from viz.reporting.markup import without_remedies
from viz.reporting.spreadsheets.rows import Row, table_of
from viz.reporting.tables import Cell, Table, number, to_csv
from viz.soil.strength import StrengthModel
from viz.study.results import Result
from viz.study.study import Study
from viz.version import __version__

TYPED = "Typed parameters"
METHOD = (
    "Total cohesion is the strength at zero net stress: τ = c + σ tan φ′, with σ the net normal stress. It already "
    "holds what suction adds, so give a program one of c, χ or φb, and never two. χ and φb go with c′, which is c at "
    "zero suction.",
    "A straight line between two rows gives the model's total cohesion within 0.1 kPa or 0.5%, whichever is greater.",
    "A lower bound is one-sided, at 95%, on the mean at one suction and one stress, if the model's shape is right. It "
    "is not taken under zero. It is no bound on single tests, and no design code's characteristic value.",
    "The check stress is the highest normal stress on any test's failure plane: net, or effective for saturated "
    "tests. For triaxial tests the bounds come from the regression of the deviator stress, so they may lie close "
    "under the fitted values, or far under them.",
    "The nearest bilinear envelope keeps c′ and φ′, rises at φ′ up to its air-entry value, and at its φb past it. It "
    "is the minimax fit to the model over the range given. Its error is its strength less the model's, so a positive "
    "one overstates the strength. Its air-entry value is a fitted corner, and not a measured property.",
)
_ASCII = str.maketrans({"φ": "phi", "χ": "chi", "′": "'", "°": "deg"})


@dataclass(frozen=True)
class Entry:
    """One set's table, under the cells that name it."""

    label: Row
    table: SlopeTable


def typed_model(study: Study, typed: StrengthModel | None) -> StrengthModel:
    return typed or study.subject(None).model


def _label(result: Result) -> dict[str, Cell]:
    return {"Set": result.name, "Kind": kind_of(result), "Model": model_of(result)}


def entries_of(study: Study, results: Sequence[Result], typed: StrengthModel | None = None) -> list[Entry]:
    """One for each fitted set. Where the study's figures run past the tests, so do the tables."""
    top = study.contents.display.farthest_suction
    if not results:
        model = typed_model(study, typed)
        return [Entry({"Set": TYPED, "Model": model.title}, slope_table(model, max_suction=top))]
    entries = []
    for result in results:
        if result.fit:
            reach = top if top and top > result.fit.used.suction.max() else None
            entries.append(Entry(_label(result), slope_table(result.fit, max_suction=reach)))
    return entries


def _range(table: SlopeTable, row: SlopeRow) -> str:
    if table.tested is None:
        return "no tests"
    return "extrapolated" if row.extrapolated else "tested"


def strength_rows(table: SlopeTable) -> Iterator[dict[str, Cell]]:
    """c_u and φu have columns of their own."""
    for row in table.rows:
        drained, undrained = (None, row) if table.undrained else (row, None)
        yield {
            "Suction (kPa)": number(row.suction, 2),
            "Range": _range(table, row),
            "Total cohesion c (kPa)": number(drained.total_cohesion if drained else None),
            "95% lower bound on mean c (kPa)": number(drained.lower_bound if drained else None),
            "φ′ (°)": number(drained.phi if drained else None),
            "χ": number(row.chi, 3),
            "Secant φb (°)": number(row.phi_b_secant),
            "Normal check stress (kPa)": number(table.net_stress, 1),
            "Strength at check stress (kPa)": number(row.strength),
            "95% lower bound on mean strength at check stress (kPa)": number(row.strength_bound),
            "c_u (kPa)": number(undrained.total_cohesion if undrained else None),
            "95% lower bound on mean c_u (kPa)": number(undrained.lower_bound if undrained else None),
            "φ_u (°)": number(undrained.phi if undrained and undrained.phi else None),
        }


def bilinear_row(table: SlopeTable) -> dict[str, Cell]:
    found = table.bilinear
    if found is None:
        return {}
    return {
        "Bilinear c′ (kPa)": number(table.model.cohesion),
        "Bilinear φ′ (°)": number(table.model.phi),
        "Bilinear φb (°)": number(found.phi_b),
        "Bilinear air entry (kPa)": number(found.air_entry, 1),
        "Bilinear worst error (kPa)": number(found.worst_error),
        "Worst error at suction (kPa)": number(found.worst_at if found.worst_error else None, 1),
        "Bilinear from suction (kPa)": number(found.low, 1),
        "Bilinear to suction (kPa)": number(found.high, 1),
    }


def in_one_cell(messages: Iterable[str]) -> str:
    return " ".join(map(without_remedies, messages))


def to_slope_csv(study: Study, results: Sequence[Result], typed: StrengthModel | None = None) -> bytes:
    """One rectangle, with ASCII headers. Each row carries its set's doubts, so that no filter parts them from it."""
    entries = entries_of(study, results, typed)
    if not entries:
        raise InputError("No set could be fitted, so there is no table. ", results[0].error)
    rows: list[Row] = []
    for entry in entries:
        table = entry.table
        notes = [*table.notes, f"Made by unsatviz {__version__}."]
        words = {"Doubts": table.doubts, "Warnings": table.cautions, "Notes": notes}
        shared = bilinear_row(table) | {header: in_one_cell(messages) for header, messages in words.items()}
        label = {**entry.label, IN_DOUBT: "yes" if table.doubts else "no"}
        rows += [label | row | shared for row in list(strength_rows(table)) or [{}]]
    for result in results:
        if result.fit is None:
            rows.append(_label(result) | {"Notes": reason_of(result)})
    found = table_of("Slope table", rows, keep=("Doubts", "Warnings", "Notes"))
    return to_csv(
        [Table(found.title, [header.replace("φb", "phi_b").translate(_ASCII) for header in found.headers], found.rows)]
    )
