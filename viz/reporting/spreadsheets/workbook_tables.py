"""What each sheet of the workbook holds: one flat table, with the set named in every row."""

from collections.abc import Iterable, Iterator, Sequence

from viz.fitting.retention import RetentionFit
from viz.fitting.strength import Fit
from viz.reporting import tables
from viz.reporting.contents.summary import fitted_alone
from viz.reporting.labels import IN_DOUBT, at_zero_suction, kind_of, model_of, qualifiers_of, reason_of, summary_values
from viz.reporting.markup import to_plain
from viz.reporting.spreadsheets import slope
from viz.reporting.spreadsheets.rows import Row, renamed_rows, rows_of, table_of
from viz.reporting.tables import Cell, Table, number
from viz.soil.retention import RetentionCurve
from viz.soil.strength import StrengthModel
from viz.soil.strength_kinds import EFFECTIVE, StrengthKind
from viz.soil.tests import Tests
from viz.study.results import Result
from viz.study.study import Study
from viz.version import __version__

Retention = RetentionFit | RetentionCurve
# A sheet has no caption to explain a bare symbol. These headers are by the keys of the report's tables.
_TEST_HEADERS = {
    "suction": "Suction (kPa)",
    "saturation": "Degree of saturation",
    "total_cohesion": "Total cohesion c (kPa)",
    "suction_stress": "Suction stress, worked back from strength (kPa)",
    "effective_stress": "σ′ on failure plane, worked back from strength (kPa)",
    "chi": "χ, worked back from strength",
    "residual": "Measured less model (kPa)",
}
_LEVEL_HEADERS = {
    "cohesion": "Total cohesion c (kPa)",
    "kf_intercept": "K_f intercept d (kPa)",
    "kf_angle": "K_f angle α (°)",
    "M": "Cambridge slope M",
    "q_intercept": "Cambridge intercept q_0 (kPa)",
}
_CONVENTIONS = (
    "Compression is positive. A blank cell is unknown or has no meaning, and is never zero. Cells hold more figures "
    "than they show."
)
_METHOD = (
    "Fits are by least squares. The 95% intervals are two-sided and linearised, use Student's t, and leave out the "
    "uncertainty of held parameters and of any retention curve. A pool's allow for its samples. RMSE, R² and "
    "measured less model are on the deviator or shear stress. Beside a characteristic envelope they are its mean's.",
    "A doubt means that a set's numbers are unsafe to use. Its rows are red.",
)
_REGRESSIONS = {
    "pq": "Triaxial tests: q = (σ1 − σ3)/2 is regressed on p, and on any suction.",
    "deviator": "Triaxial tests: the deviator stress is regressed on confining stress, and on any suction.",
}


def _doubted(doubts: Sequence[str]) -> dict[str, Cell]:
    return {IN_DOUBT: "yes" if doubts else "no"}


def _label(result: Result) -> dict[str, Cell]:
    return {"Set": result.name, **_doubted(result.doubts), "Kind": kind_of(result)}


def _strengths(values: dict[str, float], kind: StrengthKind, prefix: str = "") -> dict[str, Cell]:
    named = kind.named(values)
    return {
        f"{prefix}c′ (kPa)": number(named.get("cohesion")),
        f"{prefix}φ′ (°)": number(named.get("phi")),
        f"{prefix}φb (°)": number(named.get("phi_b")),
        f"{prefix}Air entry (kPa)": number(named.get("air_entry"), 1),
        f"{prefix}c_u (kPa)": number(named.get("c_u")),
        f"{prefix}φ_u (°)": number(named.get("phi_u") or None),
    }


def _summary_row(result: Result) -> Row:
    fit, tests, origin = result.fit, result.tests, result.origin
    model, line = (fit.model, fit.critical_state_line) if fit else (None, None)
    return {
        "Set": result.name,
        IN_DOUBT: _doubted(result.doubts)[IN_DOUBT] if fit else "",
        "Hole": origin.hole,
        "Depth (m)": number(origin.depth),
        "Stratum": origin.stratum,
        "Kind": kind_of(result),
        "Model": model_of(result) + qualifiers_of(result),
        "Samples pooled": number(tests.sample_count or None if tests else None, 0),
        "Tests used": number(int(tests.used.sum()) if tests else None, 0),
        "Tests left out": number(int((~tests.used).sum()) or None if tests else None, 0),
        **_strengths(summary_values(model), result.strength_kind),
        **_strengths(summary_values(fit.mean.model if fit and fit.mean else None), result.strength_kind, "Mean "),
        **_strengths(dict(result.reported), result.strength_kind, "Lab "),
        "RMSE (kPa)": number(fit.rmse if fit else None),
        "R²": number(fit.r_squared if fit and not result.undrained else None, 4),
        "Γ, at p′ = 1 kPa": number(line.gamma if line else None, 3),
        "λ": number(line.lambda_ if line else None, 3),
        "Warnings": number(len(fit.cautions) if fit else None, 0),
        "Doubts": slope.in_one_cell(result.doubts),
        "Why not fitted": reason_of(result),
    }


def _parameter_rows(result: Result, fit: Fit) -> Iterator[Row]:
    for row in rows_of(tables.parameter_table(fit, by_hand=result.by_hand)):
        if result.undrained and row["Name"] == "phi":
            row["Name"] = "phi_u"
        if row["Name"] != "phi_b" or fit.model.knows_suction:
            yield _label(result) | {"Model": model_of(result)} | row


def _sample_rows(result: Result, fit: Fit) -> Iterator[Row]:
    for sample in fit.tests.by_sample():
        values, note = fitted_alone(fit, sample)
        yield {
            **_label(result),
            "Sample": sample.name,
            "Hole": sample.origin.hole,
            "Depth (m)": number(sample.origin.depth),
            "Stratum": sample.origin.stratum,
            "Tests used": number(int(sample.used.sum()), 0),
            **_strengths(values, sample.strength_kind, "Own "),
            **_strengths(dict(sample.reported), sample.strength_kind, "Lab "),
            "Note": note,
        }


def _test_headers(tests: Tests) -> dict[str, str]:
    """Sets share the sheet, so total, net and effective stresses each need columns of their own."""
    kind = tables.stress_kind(tests).capitalize()
    headers = _TEST_HEADERS | {
        "sigma3": f"{kind} σ_3 (kPa)",
        "sigma1": f"{kind} σ_1 (kPa)",
        "net_stress": f"{kind} σ (kPa)",
    }
    if tests.against:
        axis = tests.strength_kind.third_axis
        headers[axis.key] = f"{axis.label} (%)"
    if tests.is_suction_inferred:
        headers["suction"] = "Inferred suction (kPa)"
    return headers


def _test_rows(result: Result) -> Iterator[Row]:
    tests = result.tests
    assert tests is not None
    # The name is split into its sample and test below. An undrained strength must not pass for a cohesion.
    skipped = ("name", "total_cohesion") if tests.undrained else ("name",)
    origins = {member.name: member.origin for member in tests.members}
    for place, row in enumerate(renamed_rows(tables.tests_table(result), _test_headers(tests), without=skipped)):
        sample = tests.samples[place] if tests.samples else ""
        origin = origins.get(sample, tests.origin)
        yield {
            **_label(result),
            "Sample": sample,
            "Hole": origin.hole,
            "Depth (m)": number(origin.depth),
            "Stratum": origin.stratum,
            "Test": tests.names[place].removeprefix(f"{sample}, " if sample else ""),
            "Use": "used" if tests.used[place] else "left out",
            **row,
        }


def _retentions(study: Study, results: Sequence[Result], model: StrengthModel | None) -> dict[Retention, list[str]]:
    """Each retention curve once, with the sets that have it."""
    pairs = [(result.name, result.fit.retention or result.fit.model.curve) for result in results if result.fit]
    if model:
        pairs = [(slope.TYPED, study.retention or model.curve)]
    found: dict[Retention, list[str]] = {}
    for name, curve in pairs:
        if curve:
            found.setdefault(curve, []).append(name)
    return found


def _users(names: Sequence[str], results: Sequence[Result]) -> str:
    return "All sets" if len(names) == len(results) > 1 else "; ".join(names)


def _retention_rows(users: str, retention: Retention) -> Iterator[Row]:
    if isinstance(retention, RetentionFit):
        curve, table = retention.curve, tables.retention_table(retention)
    else:
        curve, table = retention, tables.typed_table(retention, retention.title)
    label: dict[str, Cell] = {"Set": users, "Curve": table.title}
    yield from (label | row for row in rows_of(table))
    entry = {"Parameter": "Air-entry value", "Unit": "kPa", "Value": number(curve.air_entry_value)}
    yield label | entry | {"Note": f"by {curve.air_entry_method}"}


def _point_rows(users: str, fit: RetentionFit) -> Iterator[Row]:
    for suction, water, residual in zip(fit.data.suction, fit.data.water, fit.residuals, strict=True):
        yield {
            "Set": users,
            "Branch": fit.data.branch or "",
            "Suction (kPa)": number(suction),
            "Measured water content or saturation (fraction)": number(water, 4),
            "On the curve (fraction)": number(water - residual, 4),
        }


def _note_rows(name: Cell, topic: str, messages: Iterable[str]) -> list[Row]:
    return [{"Set": name, "Topic": topic, "Note": to_plain(message)} for message in messages]


def _notes(results: Sequence[Result], entries: Sequence[slope.Entry], curves: dict[str, Retention]) -> Iterator[Row]:
    """The gravest first."""
    for entry in entries:
        yield from _note_rows(entry.label["Set"], "Doubt", entry.table.doubts)
    for result in results:
        if result.fit is None:
            yield from _note_rows(result.name, "Not fitted", [reason_of(result)])
    for entry in entries:
        yield from _note_rows(entry.label["Set"], "Warning", entry.table.cautions)
    for users, curve in curves.items():
        if isinstance(curve, RetentionFit):
            yield from _note_rows(users, "Retention warning", curve.warnings)
            yield from _note_rows(users, "Retention input", curve.data.notes)
    for result in results:
        yield from _note_rows(result.name, "Fit", result.fit.notes if result.fit else ())
        left_out = result.comparison.left_out if result.comparison else {}
        yield from _note_rows(result.name, "Model not ranked", (f"{name}: " + why for name, why in left_out.items()))
        yield from _note_rows(result.name, "Input", result.tests.notes if result.tests else ())
    for entry in entries:
        yield from _note_rows(entry.label["Set"], "Slope table", entry.table.notes)
    used = dict.fromkeys(each.fit.regression for each in results if each.fit and each.fit.tests.is_triaxial)
    method = [_CONVENTIONS, *_METHOD] if results else [_CONVENTIONS]
    yield from _note_rows("", "Method", method + [_REGRESSIONS[name] for name in used])
    yield from _note_rows("", "Method", {each.fit.tests_note for each in results if each.fit} - {""})
    yield from _note_rows("", "Slope table method", slope.METHOD if any(entry.table.rows for entry in entries) else ())


def sheets_of(study: Study, results: Sequence[Result], typed: StrengthModel | None = None) -> list[Table]:
    """A table for each sheet that has anything to hold."""
    model = None if results else slope.typed_model(study, typed)
    entries = slope.entries_of(study, results, model)
    fitted = [(result, result.fit) for result in results if result.fit]
    curves = {_users(names, results): curve for curve, names in _retentions(study, results, model).items()}
    summary = [_summary_row(result) for result in results]
    parameters = [row for result, fit in fitted for row in _parameter_rows(result, fit)]
    if model:
        named: dict[str, Cell] = {"Set": slope.TYPED, "Model": model.title + at_zero_suction(model)}
        doubts = entries[0].table.doubts
        doubted = _doubted(doubts) | {"Doubts": slope.in_one_cell(doubts)} if doubts else {}
        summary = [named | _strengths(summary_values(model), EFFECTIVE) | doubted]
        parameters = [named | {"Model": model.title} | row for row in rows_of(tables.typed_table(model))]
    labelled = [
        ({"Set": each.label["Set"], **_doubted(each.table.doubts), **each.label}, each.table) for each in entries
    ]
    files = study.file_names
    made = f"Made by unsatviz {__version__}" + (f", from {', '.join(files)}." if files else ".")
    sheets: dict[str, Iterable[Row]] = {
        "Summary": summary,
        "Parameters": parameters,
        "Samples": (row for result, fit in fitted if result.is_pool for row in _sample_rows(result, fit)),
        "Tests": (row for result in results if result.tests for row in _test_rows(result)),
        "Levels": (
            _label(result) | row
            for result, fit in fitted
            if fit.used.has_suction or fit.used.is_critical
            for table in tables.level_tables(fit)
            for row in renamed_rows(table, _LEVEL_HEADERS)
        ),
        "Models": (
            _label(result) | row
            for result in results
            if result.comparison
            for row in rows_of(tables.comparison_table(result.comparison))
        ),
        "Slope table": (label | row for label, table in labelled for row in slope.strength_rows(table)),
        "Bilinear": (label | slope.bilinear_row(table) for label, table in labelled if table.bilinear),
        "Retention": (row for users, curve in curves.items() for row in _retention_rows(users, curve)),
        "Retention points": (
            row for users, fit in curves.items() if isinstance(fit, RetentionFit) for row in _point_rows(users, fit)
        ),
        "Notes": [*_notes(results, entries, curves), *_note_rows("", "Source", [made])],
    }
    return [table for title, rows in sheets.items() if (table := table_of(title, rows)).rows]
