"""The laboratory's own result for a set."""

import statistics
from collections.abc import Iterable, Mapping, Sequence

from viz.lab.records.ags.batches import ENVELOPES, Batch
from viz.lab.records.ags.records import Record
from viz.lab.records.ags.values import Values
from viz.messages import Message
from viz.soil.terms import C_U


def _strengths(records: Iterable[Record], values: Values) -> list[float]:
    """A stage that was never sheared is often written with a strength of zero."""
    found = (values.stress(record, "CU") for record in records)
    return [value for value in found if value is not None and value > 0]


def reported_by(batch: Batch, used: Sequence[Record], values: Values) -> tuple[dict[str, float], list[str]]:
    """Its `cohesion` and `phi`, as far as it gives one of each, and any notes. `used` are the rows that are fitted."""
    if batch.undrained:
        strengths = _strengths(batch.general, values) or _strengths(used, values) or _strengths(batch.results, values)
        return ({"cohesion": statistics.fmean(strengths), "phi": 0.0} if strengths else {}), []
    cohesion, phi = ENVELOPES[batch.kind]
    pairs = [(values.stress(record, cohesion), values.number(record, phi)) for record in batch.general]
    pairs = [pair for pair in pairs if pair != (0, 0)]  # No soil has that envelope: the zeros are blanks.
    found, notes = {}, []
    for index, (key, symbol) in enumerate((("cohesion", "c′"), ("phi", "φ′"))):
        stated = sorted({value for pair in pairs if (value := pair[index]) is not None})
        if len(stated) == 1:
            found[key] = stated[0]
        elif stated:
            listed = ", ".join(f"{value:g}" for value in stated)
            notes.append(f"The laboratory gives {symbol} for each specimen ({listed}), and none for the set.")
    return found, notes


def in_words(reported: Mapping[str, float], undrained: bool) -> str:
    if undrained:
        return Message(C_U, f" = {reported['cohesion']:g} kPa")
    forms = {"cohesion": "c′ = {:g} kPa", "phi": "φ′ = {:g}°"}
    return " and ".join(forms[key].format(value) for key, value in reported.items())
