"""Each batch of an AGS file as a set of tests, or as the reason why it cannot be one."""

import contextlib
import functools
from typing import Any

from viz.errors import InputError
from viz.lab.grid.sources import Source
from viz.lab.notes import distinct_notes, doubt, skipped
from viz.lab.options import Reading
from viz.lab.records.ags.batches import EFFECTIVE, PEAK, RESIDUAL, Batch, find_batches
from viz.lab.records.ags.depths import convert_depths, depth_notes
from viz.lab.records.ags.headings import GENERAL
from viz.lab.records.ags.procedure import procedure_of
from viz.lab.records.ags.records import Record, read_records
from viz.lab.records.ags.remarks import remark_notes
from viz.lab.records.ags.reported import in_words, reported_by
from viz.lab.records.ags.saturation import saturation_notes, saturations
from viz.lab.records.ags.slips import slips_of
from viz.lab.records.ags.stages import Row, Stage, UnusableError, keywords_of, stage_of
from viz.lab.records.ags.strata import Strata
from viz.lab.records.ags.suction import contents_in_words, measured, sample_notes
from viz.lab.records.ags.values import Values, is_filled
from viz.lab.sets import BadSet
from viz.messages import Message, Remedy
from viz.soil.origin import Origin
from viz.soil.tests import Tests


def _rows(batch: Batch, values: Values, reading: Reading) -> list[Row]:
    from_cu = batch.undrained and not any(is_filled(record, "DEVF") for record in batch.results)
    rows = [
        Row(record, batch.kind, procedure_of(specimen.test_type, record.text("DRN")), values, reading, from_cu=from_cu)
        for specimen in batch.specimens
        for record in specimen.results
    ]
    return sorted(rows, key=lambda row: row.record.line)


def _stages(rows: list[Row]) -> tuple[list[tuple[Row, Stage]], list[str]]:
    """The usable rows in the order of their stages, and a note on each of the others."""
    found: dict[tuple[str, ...], tuple[Row, Stage]] = {}
    notes: list[str] = []
    for row in rows:
        try:
            stage = stage_of(row)
        except UnusableError as why:
            notes.append(skipped(f"line {row.record.line}: {why}."))
            continue
        key = (row.record.specimen[0], row.record.text("TESN"), str(stage))
        if key in found:
            notes.append(skipped(f"line {row.record.line}: it is a repeat."))
        else:
            found[key] = row, stage
    return sorted(found.values(), key=lambda pair: (pair[0].record.text("TESN").zfill(6), pair[1].confining)), notes


def _why_empty(batch: Batch, row_notes: list[str]) -> Message:
    why = " ".join(row_notes[:3]) or f"It has a {GENERAL[batch.group]} row and no {batch.group} rows."
    remedy = "Ask the laboratory for them."
    if batch.kind == PEAK and any(specimen.has("RES") for specimen in batch.specimens):
        remedy = Message("Use its residual strengths", Remedy(strength="residual"), ".")
    elif batch.kind == RESIDUAL and any(specimen.has("PEAK") for specimen in batch.specimens):
        remedy = Message("Use its peak strengths", Remedy(strength="peak"), ".")
    return Message(f"it has no usable results. {why} ", remedy)


def _check_effective(row: Row, stage: Stage) -> None:
    if row.kind == EFFECTIVE and stage.confining + min(stage.strength, 0) < 0:
        remedy = "Check the pressures, and whether this is an extension test."
        if stage.confining < 0:
            remedy = Message(
                f"Check the pressures. If {row.heading('CELL')} is already effective, say so",
                Remedy(stresses="net"),
                ".",
            )
        raise InputError(f"line {row.record.line}: σ3′ is negative at failure. ", remedy)


def _batch_notes(batch: Batch, reading: Reading) -> list[str]:
    notes: list[str] = [skipped(f"line {record.line}: {record.fault}.") for record in batch.general if record.fault]
    if batch.kind == RESIDUAL and reading.strength is None:
        notes.append("There are no peak strengths, so these are the residual ones, SHBT_RES.")
    untyped = [specimen for specimen in batch.specimens if specimen.results and not specimen.test_type]
    if batch.kind == EFFECTIVE and untyped and reading.loading is None:
        notes.append(
            doubt(
                "Where no type of test is given, compression is assumed. If not, say so",
                Remedy(loading="extension"),
                ".",
            )
        )
    return notes


def _tests(batch: Batch, reading: Reading, origin: Origin, suctions: dict[tuple[str, ...], list[Record]]) -> Tests:
    values = Values([*batch.results, *batch.general], reading)
    stages, row_notes = _stages(_rows(batch, values, reading))
    if not stages:
        raise InputError(_why_empty(batch, row_notes))
    for row, stage in stages:
        _check_effective(row, stage)
    rows = [row for row, _ in stages]
    labels = [row.record.text("TESN") for row in rows]
    if len(set(labels) - {""}) < len(labels):
        labels = [str(number + 1) for number in range(len(labels))]
    names = [f"Stage {label}" for label in labels]
    reported, reported_notes = reported_by(batch, [row.record for row in rows], values)
    notes = [
        *values.unit_notes(),
        *(note for row in rows for note in row.notes),
        *_batch_notes(batch, reading),
        *depth_notes(rows[0].record),
        *saturation_notes(rows),
        *remark_notes(rows, names),
        *sample_notes(suctions.get(rows[0].record.sample, ())),
        *reported_notes,
        *values.unused_notes(),
        *row_notes,
    ]
    keywords: dict[str, Any] = {
        "name": batch.name,
        "names": names,
        "rows": [row.record.line for row in rows],
        "undrained": batch.undrained,
        "reported": reported,
    }
    return Tests(
        notes=distinct_notes(notes),
        origin=origin,
        saturation=saturations(rows),
        is_residual=batch.kind == RESIDUAL,
        slips=functools.partial(slips_of, rows, keywords),
        **keywords,
        **keywords_of(batch.kind, [stage for _, stage in stages]),
    )


def _bad_set(batch: Batch, reading: Reading, message: Message, origin: Origin) -> BadSet:
    reported: dict[str, float] = {}
    with contextlib.suppress(InputError):  # The laboratory's values may be what could not be read.
        reported, _ = reported_by(batch, [], Values([*batch.results, *batch.general], reading))
    if reported:
        message += Message(" The laboratory reports ", in_words(reported, batch.undrained), ".")
    return BadSet(batch.name, message, reported, batch.undrained, origin)


def read_ags(source: Source, reading: Reading) -> list[Tests | BadSet]:
    found: list[Tests | BadSet] = []
    records = read_records(source)
    convert_depths([record for group in records.values() for record in group])
    strata, suction_records = Strata(records.pop("GEOL")), records.pop("SUCT")
    suctions: dict[tuple[str, ...], list[Record]] = {}
    for record in measured(suction_records):
        suctions.setdefault(record.sample, []).append(record)
    for batch in find_batches(records, reading):
        origin = strata.origin_of(batch)
        try:
            found.append(_tests(batch, reading, origin, suctions))
        except InputError as error:
            found.append(
                _bad_set(batch, reading, Message(f"{source.label}: {batch.name}: ", error, kind="error"), origin)
            )
    if not found:
        needs = f"It needs one of the groups {', '.join(GENERAL)}."
        raise InputError(f"this AGS file has no shear tests. {needs}{contents_in_words(suction_records)}")
    return found
