"""The stratum that each set came from, by the GEOL group's layers."""

import math
from collections.abc import Sequence

from viz.lab.records.ags.batches import Batch
from viz.lab.records.ags.records import Record
from viz.soil.origin import Origin


def _metres(written: str) -> float | None:
    try:
        depth = float(written.replace(",", "."))
    except ValueError:
        return None
    return depth if math.isfinite(depth) else None


class Strata:
    def __init__(self, records: Sequence[Record]) -> None:
        self._layers: dict[str, list[tuple[float, float, Record]]] = {}
        for record in records:
            top, base = _metres(record.text("TOP")), _metres(record.text("BASE"))
            if top is not None and base is not None:
                self._layers.setdefault(record.cells.get("LOCA_ID", ""), []).append((top, base, record))

    def _layer_at(self, hole: str, depth: float) -> Record | None:
        """A sample runs down from its depth, so at a boundary it is in the lower layer."""
        touching = [(top, record) for top, base, record in self._layers.get(hole, ()) if top <= depth <= base]
        return max(touching, key=lambda pair: pair[0])[1] if touching else None

    def origin_of(self, batch: Batch) -> Origin:
        records = [*batch.results, *batch.general]
        hole, top = records[0].sample[0], _metres(records[0].sample[1])
        condition = batch.specimens[0].condition
        if top is None:
            return Origin(hole, condition=condition)
        # A sample may cross a boundary, so its specimens' own depths count where they are given.
        own = [depth for record in records if (depth := _metres(record.specimen[1])) is not None and depth >= top]
        layer = self._layer_at(hole, min(own, default=top))
        names = (" ".join(layer.text(suffix).split()) if layer else "" for suffix in ("GEOL", "FORM", "LEG", "DESC"))
        code, formation, legend, description = names
        return Origin(hole, top, code or formation, legend, description, condition)
