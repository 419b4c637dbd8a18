"""A table of results, with a row for each test at failure."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.lab.meaning.soils import SOIL, with_soils
from viz.lab.notes import distinct_notes, misreading, row_ranges
from viz.lab.questions import name_column
from viz.lab.records.blocks import doubt_blocks
from viz.lab.records.record import Record, Specimen
from viz.lab.records.redundant import doubt_repeats
from viz.lab.records.stresses import Stresses, triaxial_stresses
from viz.messages import Blank, Message, Remedy
from viz.soil.tests import MAX_TESTS, ImpossibleTestsError, Tests

_MOST_DROPPED = 5


def results(name: str, record: Record, stresses: Stresses, specimens: Sequence[Specimen]) -> Tests:
    try:
        return _tests(name, record, stresses, specimens)
    except ImpossibleTestsError as error:
        row = _as_written(record, specimens[error.first])
        raise InputError(error, row, _way_to_drop(record, [specimens[at] for at in error.places], specimens)) from None


def _as_written(record: Record, specimen: Specimen) -> str:
    number, table = record.table.rows[specimen.rows[0]], record.cells
    row = next(chunk[number - first] for first, chunk in table.chunks() if number < first + len(chunk))
    cells = [f"{table.label(at)} {row[at].strip()}" for at in record.table.columns if at < len(row) and row[at].strip()]
    return f" The row holds {', '.join(cells)}."


def _way_to_drop(record: Record, faulty: Sequence[Specimen], specimens: Sequence[Specimen]) -> Message:
    """None where many rows are at fault, since the reading is then likelier to be wrong than the rows are."""
    if len(faulty) > min(_MOST_DROPPED, len(specimens) / 2):
        return Message()
    counts = Counter(map(record.name_of, record.specimens))
    names = [record.names_of(each)[0 if counts[record.name_of(each)] == 1 else -1] for each in faulty]
    rows = row_ranges([int(record.table.rows[each.rows[0]]) for each in faulty])
    return Message(f" To go on without {rows}, say so", Remedy(drop=names[0] if len(names) == 1 else tuple(names)), ".")


def _tests(name: str, record: Record, stresses: Stresses, specimens: Sequence[Specimen]) -> Tests:
    table, reading = record.table, record.reading
    rows = np.concatenate([specimen.rows for specimen in specimens])
    is_residual = record.is_shear_box and "residual" in (reading.strength, reading.failure)
    if is_residual and not table.headers["shear_stress"].is_residual and "shear_stress" not in reading.columns:
        raise InputError("no column holds the residual strength. Name it", name_column("shear_stress"), ".")
    if len(rows) > MAX_TESTS:
        raise InputError(
            f"a set holds at most {MAX_TESTS:,} tests. If this is a raw log, name its strain",
            name_column("strain"),
            ".",
        )
    confining, measured = stresses.confining[rows], stresses.measured[rows]
    columns: dict[str, Any]
    if not stresses.is_triaxial:
        columns = {"net_stress": confining, "shear_stress": measured}
    elif reading.loading == "extension":
        columns = triaxial_stresses(confining, measured)
    else:  # Unless extension was named, a negative deviator is a mistake, which Tests reports.
        columns = {"sigma3": confining, "deviator": measured}
    if stresses.is_triaxial and len(rows) > 10 and columns["deviator"][0] <= 0.01 * columns["deviator"].max():
        raise InputError(
            f"row {table.rows[rows[0]]} has next to no deviator stress. If this is a raw log, name its strain",
            Remedy(columns={"strain": Blank("HEADER")}, layout="log"),
            "; if not, correct the row.",
        )
    others = {"pore_pressure": stresses.pore_pressure, "excess_pore_pressure": stresses.excess}
    others |= {role: table.values.get(role) for role in ("water_content", "saturation", "void_ratio")}
    if stresses.is_triaxial and "strain" in table.values:
        others["strain"] = 100 * table.values["strain"]
    # A suction of zero that was measured is not to be inferred.
    if table.values.keys() & {"suction", "air_pressure"} and not stresses.suction[rows].any():
        others["saturation"] = others["water_content"] = None
    columns |= {key: values[rows] for key, values in others.items() if values is not None}
    tests = Tests(
        name=name,
        names=_names(record, specimens),
        labels=[{header: cells[row] for header, cells in table.labels.items()} for row in table.rows[rows]]
        if table.labels
        else (),
        rows=table.rows[rows].tolist(),
        suction=stresses.suction[rows],
        undrained=stresses.undrained,
        is_residual=is_residual or (record.is_shear_box and _holds_residuals(record)),
        is_critical=reading.strength == "critical",
        water_basis=table.water_basis,
        notes=distinct_notes(
            [
                *table.notes,
                *table.split_notes(specimens[0].group),
                *doubt_repeats(record, stresses, specimens),
                *doubt_blocks(record, stresses, specimens),
            ]
        ),
        **columns,
    )
    return with_soils(tests, table.soil_column, table.texts[SOIL][rows] if table.soil_column else ())


def _names(record: Record, specimens: Sequence[Specimen]) -> list[str]:
    """The stages of one specimen are told apart, so that one can be left out."""
    stages, counts = record.table.texts.get("stage"), Counter(specimen.name for specimen in specimens)
    names = []
    for specimen in specimens:
        stage = stages[specimen.rows[0]] if stages is not None and counts[specimen.name] > 1 else ""
        stage = f"stage {stage}" if stage.isdecimal() else stage
        names.append(f"{specimen.name}, {stage}" if stage else specimen.name)
    return names


def dropped_namesakes(record: Record) -> Iterator[Message]:
    """A doubt for each dropped name that several tests of a set share, unless they are the stages of one specimen."""
    if "stage" in record.table.texts:
        return
    namesakes: dict[tuple[str, str], list[Specimen]] = {}
    for specimen in record.specimens:
        if (name := record.name_of(specimen)) in record.reading.drop:
            namesakes.setdefault((name, specimen.group), []).append(specimen)
    for (name, _), specimens in namesakes.items():
        if len(specimens) > 1:
            yield misreading(
                f"{len(specimens)} tests are named {name}, and all were dropped. To drop only one, or each knowingly, "
                "give its row with its name",
                *(Remedy(drop=record.names_of(specimen)[-1]) for specimen in specimens),
                ".",
            )


def _holds_residuals(record: Record) -> bool:
    return any(header.is_residual for role, header in record.table.headers.items() if role in ("shear_stress", "force"))
