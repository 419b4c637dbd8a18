"""What a SUCT group holds: one suction for each specimen. That is no retention curve, and no suction at failure."""

from collections.abc import Iterator, Sequence

from viz.errors import InputError
from viz.lab.grid.sources import Source
from viz.lab.notes import Unused
from viz.lab.records.ags.records import Record, read_records
from viz.soil.names import first_few, how_many


def _suctions(records: Sequence[Record]) -> str:
    unit = records[0].units.get("SUCT_VAL", "")
    return first_few([f"{record.text('VAL')[:20]} {unit}".strip() for record in records], 5)


def measured(records: Sequence[Record]) -> list[Record]:
    return [record for record in records if record.text("VAL")]


def contents_in_words(records: Sequence[Record]) -> str:
    """A sentence after a space, or nothing if there are no suctions."""
    if not (records := measured(records)):
        return ""
    samples = how_many(len({record.sample for record in records}), "sample")
    return (
        f" Its SUCT group holds {how_many(len(records), 'suction')} from {samples} ({_suctions(records)}). Each row is "
        "one specimen's suction, SUCT_VAL, with its initial water content, SUCT_MC, and no strength."
    )


def sample_notes(of_sample: Sequence[Record]) -> Iterator[str]:
    if of_sample:
        yield Unused(f"this sample's suction in SUCT ({_suctions(of_sample)}), which is not its suction at failure")


def no_retention_curve(source: Source) -> InputError:
    contents = contents_in_words(read_records(source)["SUCT"])
    if not contents:
        return InputError("this AGS file holds no retention curve. Give a table of suction against water content.")
    return InputError(
        f"this AGS file holds no retention curve.{contents} If the rows are points on one soil's curve, copy those two "
        "columns to a table, headed 'Suction (kPa)' and 'Gravimetric water content (%)', and give that."
    )
