"""Which rows make one set: those of a sample's specimens that share a kind of test, a condition and an envelope."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from viz.lab.options import Reading
from viz.lab.records.ags.headings import GENERAL
from viz.lab.records.ags.procedure import procedure_of
from viz.lab.records.ags.records import Record
from viz.lab.records.ags.values import is_filled

EFFECTIVE, UNDRAINED, UNCONFINED = "triaxial", "undrained", "unconfined"
PEAK, RESIDUAL = "shear box", "shear box residual"
# The headings of the laboratory's own cohesion and angle.
ENVELOPES = {EFFECTIVE: ("COH", "PHI"), PEAK: ("PCOH", "PHI"), RESIDUAL: ("RCOH", "RPHI")}

_Item = TypeVar("_Item")
_Key = TypeVar("_Key", bound=Hashable)


@dataclass
class Specimen:
    """Its rows of results, and the rows of the general group that describe it. Either may be missing."""

    reference: str
    results: list[Record] = field(default_factory=list)
    general: list[Record] = field(default_factory=list)
    test_type: str = ""
    condition: str = ""

    def stated(self, suffix: str) -> str:
        return next((text for record in self.general if (text := record.text(suffix))), "")

    def has(self, suffix: str) -> bool:
        return any(is_filled(record, suffix) for record in (*self.results, *self.general))


@dataclass
class Batch:
    name: str
    group: str
    kind: str
    specimens: list[Specimen]

    @property
    def general(self) -> list[Record]:
        return [record for specimen in self.specimens for record in specimen.general]

    @property
    def results(self) -> list[Record]:
        return [record for specimen in self.specimens for record in specimen.results]

    @property
    def undrained(self) -> bool:
        return self.kind in (UNDRAINED, UNCONFINED)


def _grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    found: dict[_Key, list[_Item]] = {}
    for item in items:
        found.setdefault(key(item), []).append(item)
    return found


def _specimens(results: list[Record], general: list[Record]) -> list[Specimen]:
    found = {key: Specimen(key[0], general=rows) for key, rows in _grouped(general, lambda r: r.specimen).items()}
    by_reference = _grouped(found, lambda key: key[0])
    for key, rows in _grouped(results, lambda record: record.specimen).items():
        namesakes = by_reference.get(key[0], [])
        # The two groups often disagree on a specimen's depth.
        owner = namesakes[0] if len(namesakes) == 1 else key
        found.setdefault(owner, Specimen(key[0])).results += rows
    specimens = list(found.values())
    for specimen in specimens:
        specimen.test_type = specimen.stated("TYPE").upper()
        specimen.condition = specimen.stated("COND").lower()
    # What is said only once for a sample holds for the specimens that say nothing.
    types = {specimen.test_type for specimen in specimens} - {""}
    conditions = {specimen.condition for specimen in specimens} - {""}
    for specimen in specimens:
        if len(types) == 1:
            [specimen.test_type] = types
        if len(conditions) == 1:
            [specimen.condition] = conditions
    return specimens


def _triaxial_kind(group: str, specimens: list[Specimen]) -> str:
    """For specimens of one type. AGS3 keeps effective and total stress tests in the same groups."""
    procedure = procedure_of(specimens[0].test_type)
    has_results = any(specimen.results for specimen in specimens)
    has_water = any(specimen.has("PWPF") for specimen in specimens)
    has_angle = any(specimen.has("PHI") for specimen in specimens)
    if group == "TRIT" and has_results:
        effective = False
    elif group == "TRET":
        effective = has_water or not (procedure.quick and has_results)
    elif procedure.quick:
        effective = has_water and has_angle
    else:
        effective = procedure.consolidated or procedure.drained or has_water or (has_angle and not has_results)
    return EFFECTIVE if effective else UNDRAINED


def _shear_box_kind(specimens: list[Specimen], reading: Reading) -> str:
    if reading.strength:
        return RESIDUAL if reading.strength == "residual" else PEAK
    if any(specimen.has("PEAK") for specimen in specimens):
        return PEAK
    if any(specimen.has("RES") for specimen in specimens):
        return RESIDUAL
    has_peak_angle = any(specimen.has("PHI") for specimen in specimens)
    return RESIDUAL if not has_peak_angle and any(specimen.has("RPHI") for specimen in specimens) else PEAK


def _by_envelope(kind: str, specimens: list[Specimen]) -> list[list[Specimen]]:
    """Specimens stay together, unless the laboratory drew a separate envelope through the stages of each."""
    if kind not in ENVELOPES or len(specimens) == 1:
        return [specimens]
    parts = _grouped(specimens, lambda specimen: tuple(map(specimen.stated, ENVELOPES[kind])))
    for (_, angle), part in parts.items():
        if not angle or sum(len(specimen.results) for specimen in part) < 2:
            return [specimens]
    return list(parts.values())


def _alike(group: str, specimens: list[Specimen], reading: Reading) -> dict[tuple[str, str, str], list[Specimen]]:
    """A sample's specimens by kind, condition and apparatus. Drainage and loading do not part an envelope."""
    found: dict[tuple[str, str, str], list[Specimen]] = {}
    for (test_type, condition), same in _grouped(specimens, lambda s: (s.test_type, s.condition)).items():
        if group == "SHBT":
            key = _shear_box_kind(same, reading), condition, test_type.lower()
        elif group == "LUCT":  # Its type is the specimen's condition.
            key = UNCONFINED, test_type.lower(), ""
        else:
            key = _triaxial_kind(group, same), condition, ""
        found.setdefault(key, []).extend(same)
    return found


def _of_sample(place: str, group: str, specimens: list[Specimen], reading: Reading) -> Iterator[Batch]:
    alike = _alike(group, specimens, reading)
    for (kind, condition, apparatus), members in alike.items():
        # A name holds only what is needed to tell the set from its neighbours.
        neighbours = [key for key in alike if key[0] == kind]
        words = [place, kind]
        if any(other != condition for _, other, _ in neighbours):
            words.append(condition)
        if any(other != apparatus for _, _, other in neighbours):
            words.append(apparatus)
        parts = _by_envelope(kind, members)
        for part in parts:
            which = f"specimen {part[0].reference}" if len(parts) > 1 and part[0].reference else ""
            yield Batch(" ".join(filter(None, [*words, which])), group, kind, part)


def _samples(records: dict[str, list[Record]]) -> Iterator[tuple[str, tuple[str, ...], list[Specimen]]]:
    by_sample = {group: _grouped(rows, lambda record: record.sample) for group, rows in records.items()}
    for group, general in GENERAL.items():
        samples = dict.fromkeys(by_sample[group])
        for sample, rows in by_sample[general].items():
            # TRIG serves both TRIT and TRIX, so a sample with no results goes to the one that could hold them.
            if general != "TRIG" or (group == _missing_group(rows) and not _has_results(sample, by_sample)):
                samples[sample] = None
        for sample in samples:
            yield group, sample, _specimens(by_sample[group].get(sample, []), by_sample[general].get(sample, []))


def _has_results(sample: tuple[str, ...], by_sample: dict[str, dict[tuple[str, ...], list[Record]]]) -> bool:
    return sample in by_sample["TRIT"] or sample in by_sample["TRIX"]


def _missing_group(general: list[Record]) -> str:
    return "TRIX" if _triaxial_kind("TRIX", _specimens([], general)) == EFFECTIVE else "TRIT"


def find_batches(records: dict[str, list[Record]], reading: Reading) -> Iterator[Batch]:
    samples_at: Counter[tuple[str, str]] = Counter()
    names: Counter[str] = Counter()
    for group, sample, specimens in _samples(records):
        place = f"{sample[0]} {sample[1]} m"
        batches = list(_of_sample(place, group, specimens, reading))
        # Samples are numbered, and not sets, so that parting one sample does not rename the next at its depth.
        samples_at.update({(place, batch.kind) for batch in batches})
        for batch in batches:
            if samples_at[place, batch.kind] > 1:
                batch.name += f" ({samples_at[place, batch.kind]})"
            names[batch.name] += 1
            if names[batch.name] > 1:
                batch.name += f" part {names[batch.name]}"
            yield batch
