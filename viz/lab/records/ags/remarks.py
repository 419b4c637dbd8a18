"""The laboratory's remarks on single stages. They are quoted, and one that disowns its stage is a doubt."""

import re
from collections.abc import Iterator, Sequence

from viz.lab.notes import misreading
from viz.lab.records.ags.stages import Row
from viz.messages import Remedy

_DISOWNS = re.compile(
    r"(?<!\bno )\b(invalid|not valid|leak|reject|discard|disregard|abort|punctur|suspect|unreliable)", re.I
)
_LONGEST = 100


def remark_notes(rows: Sequence[Row], names: Sequence[str]) -> Iterator[str]:
    remarks: dict[str, list[str]] = {}
    for row, name in zip(rows, names, strict=True):
        if text := row.record.text("REM").strip():
            remarks.setdefault(text, []).append(name)
    for text, stages in remarks.items():
        which = "every stage" if len(stages) == len(rows) > 1 else ", ".join(stages)
        said = f"{rows[0].heading('REM')} says of {which}: {text[:_LONGEST]!r}."
        if _DISOWNS.search(text) and len(stages) == 1:
            remedy = Remedy(leave_out=stages[0]).in_python(f"tests.without({stages[0]!r})")
            yield misreading(said, " It is fitted, unless you leave it out", remedy, ".")
        else:
            yield misreading(said) if _DISOWNS.search(text) else said
