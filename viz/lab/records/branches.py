"""Which retention points were measured in drying, and which in wetting."""

import itertools
import re

import numpy as np

from viz.lab.meaning.table import Table
from viz.soil.arrays import Array

DRYING, WETTING = "drying", "wetting"
# Model-translated. A bare "dry" or "wet" is left out, since it may be a side of the optimum water content.
_WORDS = {
    DRYING: r"\b(drying|drainage|draining|d[eé]sor[pbç]\w+|desorci[oó]n|secagem|secado|s[eé]chage|trocknung"
    r"|entw[aä]sserung|essicca\w+)\b|脱湿|脱水|排水|干燥|乾燥",
    WETTING: r"\b((re-?)?wetting|imbibi\w+|(a[bd])?sor(ption|ção|ci[oó]n)|h?umedecim\w+|molhagem|humidification"
    r"|humectaci[oó]n|befeuchtung|bew[aä]sserung|bagnatura)\b|吸湿|吸水|增湿|湿潤",
}
# Suction has turned once it goes back by this share of its logarithmic range. Less is the scatter of replicates.
_TURN = 0.05
# Shuffled points turn every step or two. Each run after the first two must bring this many steps more, and a leap twice
# as many.
_FEWEST_STEPS, _STEPS_PER_RUN = 5, 4
# A run that covers less of the widest run's range is a scanning curve.
_MAIN = 0.9
# The least gap between the branches, as a share of the water's range.
_HYSTERESIS = 0.01
# A plain gap between two runs, as the same share.
_GAP = 0.05


def _branch_in(cell: str) -> str:
    found = [branch for branch, words in _WORDS.items() if re.search(words, cell.replace("_", " "), re.I)]
    return found[0] if len(found) == 1 else ""


def written_branches(table: Table, rows: Array) -> Array | None:
    """The branch of each of the numbered `rows`, if a column names it. A blank cell repeats the one above."""
    wanted = set(rows.tolist())
    body = (row for first, chunk in table.chunks() for number, row in enumerate(chunk, first) if number in wanted)
    head = next(body, [])
    columns = [index for index, cell in enumerate(head) if _branch_in(cell)]
    kept = [head, *body] if columns else []
    for index in columns:
        cells = [row[index].strip() if index < len(row) else "" for row in kept]
        for at in range(1, len(cells)):
            cells[at] = cells[at] or cells[at - 1]
        meanings = {cell: _branch_in(cell) for cell in set(cells)}
        if all(meanings.values()) and len(cells) == len(rows):
            return np.array([meanings[cell] for cell in cells])
    return None


def labelled(suction: Array, labels: Array) -> dict[str, Array]:
    """The rows of each branch that `labels` name. Where one sets out from the other's last point, both have it."""
    members = {branch: labels == branch for branch in _WORDS}
    for row in np.flatnonzero(labels[:-1] != labels[1:]):
        branch = labels[row + 1]
        steps = np.diff(suction[row : row + 3])
        members[branch][row] |= bool((steps > 0 if branch == DRYING else steps < 0).all())
    return {branch: np.flatnonzero(found) for branch, found in members.items() if found.any()}


def _turns(level: Array, margin: float) -> list[int]:
    """The first row, each row at which the suction turns, and the last."""
    turns, direction, extreme, values = [0], 0, 0, level.tolist()
    for row, value in enumerate(values):
        move = value - values[extreme]
        if direction * move > 0:
            extreme = row
        elif abs(move) > margin:
            if direction:
                turns.append(extreme)
            direction, extreme = (1 if move > 0 else -1), row
    return [*turns, len(values) - 1]


def _lies_over(level: Array, water: Array, own: Array, other: Array) -> float:
    """How far the points `own` lie over the line through `other`, on average, where the two overlap.

    Points that scatter to both sides of it lie over it by nothing.
    """
    other = other[np.argsort(level[other])]
    inside = own[(level[own] > level[other[0]]) & (level[own] < level[other[-1]])]
    gaps = water[inside] - np.interp(level[inside], level[other], water[other])
    return float(gaps.mean()) if gaps.sum() > 0.5 * np.abs(gaps).sum() else 0.0


def _main_drying(level: Array, water: Array, runs: list[Array], widest: Array) -> Array:
    """The upper bound of the drying runs: after a short wetting, a run rejoins it only past the driest point so far."""
    wettest = max(runs, key=lambda rows: water[rows].max())
    main = wettest if water[wettest].max() > water[widest].max() + _GAP * np.ptp(water) else widest
    for rows in runs:
        main = np.union1d(main, rows[level[rows] > level[main].max()])
    return main


def _each_sorted(level: Array, water: Array, first: Array, second: Array) -> dict[str, Array]:
    """Two runs in one direction are the branches of a loop if one lies well over the other, and they close when dry."""
    for dry, wet in ((first, second), (second, first)):
        order = wet[np.argsort(level[wet])]
        inside = dry[(level[dry] >= level[wet].min()) & (level[dry] <= level[wet].max())]
        gaps = water[inside] - np.interp(level[inside], level[order], water[order])
        is_apart = len(inside) > 3 and _lies_over(level, water, dry, wet) > 0.5 * _GAP * np.ptp(water)
        if is_apart and abs(gaps[np.argmax(level[inside])]) < 0.3 * gaps.max():
            return {DRYING: dry, WETTING: wet}
    return {}


def detected(suction: Array, water: Array) -> dict[str, Array]:
    """The rows of each main branch, if the suction runs one way and then back. Otherwise nothing.

    >>> detected(np.array([1, 10, 30, 100, 30, 10, 1]), np.array([40, 35, 20, 10, 14, 25, 38]))
    {'drying': array([0, 1, 2, 3]), 'wetting': array([3, 4, 5, 6])}
    """
    if not (suction > 0).any():
        return {}
    level = np.log(np.maximum(suction, suction[suction > 0].min() / 2))
    margin = _TURN * np.ptp(level)
    pairs = list(itertools.pairwise(_turns(level, margin)))
    runs: dict[str, list[Array]] = {DRYING: [], WETTING: []}
    for start, end in pairs:
        rows = np.arange(start, end + 1)
        # A leap with no point on the way is the start of another sample.
        if (np.abs(level[rows, None] - level[[start, end]]).min(axis=1) > margin).any():
            runs[DRYING if level[end] > level[start] else WETTING].append(rows)
    leaps = len(pairs) - sum(map(len, runs.values()))
    if sorted(map(len, runs.values())) == [0, 2]:
        return _each_sorted(level, water, *runs[DRYING], *runs[WETTING])
    if not all(runs.values()) or len(suction) - 1 < _FEWEST_STEPS + _STEPS_PER_RUN * (len(pairs) - 2 + leaps):
        return {}
    found = {}
    for branch, own in runs.items():
        widest = max(np.ptp(level[rows]) for rows in own)
        found[branch] = np.unique(np.concatenate([rows for rows in own if np.ptp(level[rows]) >= _MAIN * widest]))
    found[DRYING] = _main_drying(level, water, runs[DRYING], found[DRYING])
    # Points of one curve in an odd order show no hysteresis. Both ways are tried, since a chord misses a bend.
    dry, wet = found[DRYING], found[WETTING]
    over, under = _lies_over(level, water, dry, wet), _lies_over(level, -water, wet, dry)
    return found if min(over, under) > 0 and max(over, under) > _HYSTERESIS * np.ptp(water) else {}
