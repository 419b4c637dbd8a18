"""The tables that set many sets side by side: the summary, the strata, and a pool's samples."""

from collections import Counter
from collections.abc import Iterator, Sequence

from viz.errors import InputError
from viz.fitting.strength import Fit
from viz.reporting.labels import at_zero_suction, held_names, summary_values
from viz.reporting.tables import BLANK, Cell, Table, filled_table, number, strength_cells, summary_row
from viz.soil.models import Linear
from viz.soil.origin import Origin
from viz.soil.tests import Tests
from viz.study.results import Result

_LONGEST_LABEL, _MOST_NAMED = 12, 10


def _stratum(origin: Origin) -> tuple[str, str]:
    return origin.code or origin.legend, origin.description


class Strata:
    """A short label for each stratum, since a description would fill a table."""

    def __init__(self, results: Sequence[Result]) -> None:
        origins = [result.origin for result in results]
        origins += [member.origin for result in results if result.tests for member in result.tests.members]
        found = list(dict.fromkeys(_stratum(origin) for origin in origins if origin.stratum))
        # A pool of one legend's samples has that legend, and no description.
        described = [(code, description) for code, description in found if description]
        uses, seen = Counter(code for code, _ in described), Counter[str]()
        self._labels: dict[tuple[str, str], str] = {}
        for code, description in found:
            stem = code if len(code) <= _LONGEST_LABEL else ""
            if stem and (uses[code] == 1 or not description):
                self._labels[code, description] = code
            else:
                seen[stem] += 1
                self._labels[code, description] = f"{stem}\u00a0({seen[stem]})" if stem else f"S{seen[stem]}"

    def label(self, origin: Origin) -> str:
        return self._labels.get(_stratum(origin), "")

    def cells(self, origin: Origin) -> dict[str, Cell]:
        return {"Hole": origin.hole or BLANK, "Depth (m)": number(origin.depth), "Stratum": self.label(origin) or BLANK}

    def tables(self) -> list[Table]:
        rows = []
        for (code, description), label in self._labels.items():
            # A short code is in the label already.
            parts = [code, description] if len(code) > _LONGEST_LABEL else [description]
            if text := ": ".join(filter(None, parts)):
                rows.append([label, text])
        rows.sort(key=lambda row: (row[0].split("\u00a0")[0], len(row[0])))
        return [Table("Strata", ["Stratum", "Description"], rows)] if rows else []


def _is_plain(result: Result) -> bool:
    """Whether its model needs no name, because its columns say what it is: c_u, or c′ and φ′ alone."""
    if (
        result.fit is None
        or result.by_hand
        or held_names(result)
        or result.fit.mean
        or not result.fit.model.has_one_phi
    ):
        return False
    model = result.fit.model
    return result.undrained or (model.name == Linear.name and not model.knows_suction)


def summary_tables(results: Sequence[Result], strata: Strata, *, by_kind: bool) -> Iterator[Table]:
    """One table, or one for each kind of test, which then has fewer columns. Doubted sets come first in each."""
    kinds: dict[str, list[Result]] = {}
    for result in results:
        kind = f"{result.tests.strength} sets" if result.tests else "unusable sets"
        kinds.setdefault(kind if by_kind else "", []).append(result)
    for kind, members in kinds.items():
        ordered = sorted(members, key=lambda result: (not result.doubts, not result.is_pool))
        rows = [{"Set": result.name, **strata.cells(result.origin), **summary_row(result)} for result in ordered]
        title = f"Summary of the {kind}" if len(kinds) > 1 else "Summary"
        fits = [result.fit for result in members if result.fit]
        is_cautious = bool(fits) and all(each.derived_from for each in fits)
        if is_cautious or all(map(_is_plain, members)):  # The table is short of room.
            for row, result in zip(rows, ordered, strict=True):
                del row["Model"]
                row["Warnings"] = row["Warnings"] if result.fit else "not fitted"
        yield filled_table(f"{title}: characteristic values, and the mean's" if is_cautious else title, rows)


def fitted_alone(pooled: Fit, sample: Tests) -> tuple[dict[str, float], str]:
    """A sample's own parameters, and a note."""
    used, values, note = int(sample.used.sum()), {}, ""
    try:
        own = pooled.of_sample(sample)
        values = summary_values(own.model)
        if "cohesion" in own.sources:
            note = "c′ held at 0"
        elif own.doubts:
            note = "in doubt"
    except InputError:
        note = "no envelope alone"
    left_out = ""
    if used < len(sample):
        left_out = f"{len(sample) - used} left out" if used else "left out"
    return values, ", ".join(filter(None, [left_out, note]))


def left_out_line(tests: Tests) -> str:
    """Whole samples are named as such, and other tests one by one."""
    whole = [sample.name for sample in tests.by_sample() if tests.members and not sample.used.any()]
    samples = tests.samples or [""] * len(tests)
    rows = zip(tests.names, samples, tests.used, strict=True)
    names = [f"the sample {name}" for name in whole]
    names += [name for name, sample, used in rows if not used and sample not in whole]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = [f"and {len(names) - _MOST_NAMED} more"]
    return f"Left out of {tests.name or 'the fit'}: {'; '.join(names)}." if names else ""


def _sample_row(pooled: Fit, sample: Tests, strata: Strata) -> dict[str, Cell]:
    values, note = fitted_alone(pooled, sample)
    return {
        "Sample": sample.name,
        **strata.cells(sample.origin),
        "Tests": number(int(sample.used.sum()), 0),
        **strength_cells(values, sample.strength_kind),
        **strength_cells(sample.reported, sample.strength_kind, "Lab "),
        "Note": note or BLANK,
    }


def samples_table(pooled: Fit, strata: Strata) -> Table:
    rows = [_sample_row(pooled, sample, strata) for sample in pooled.tests.by_sample()]
    mean = pooled.mean or pooled
    is_plain = mean.model.key == Linear.name and (mean.is_typed or not mean.hold)
    how = "a straight envelope" if is_plain else "the pool's model and held values" + at_zero_suction(mean.model)
    return filled_table(f"The pool's samples, each fitted alone with {how}", rows)
