"""Columns that repeat what others give: they are compared with what was used, and are not listed as read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from viz.lab.brief import ColumnNote
from viz.lab.meaning.columns import NO_COLUMN, column_key
from viz.lab.meaning.headers import parse_header
from viz.lab.meaning.twice import Account, StressColumn, differs, disagreement, rounding, stress_columns
from viz.lab.records.record import Record, Specimen
from viz.lab.records.stresses import Stresses, pressures, stays_positive
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.units import STRESS_UNITS

_READINGS_COMPARED, _SHARE_OF_READINGS = 50, 0.2
_NORMAL = ("sigma3", "sigma1", "p", "net_stress")
_MEASURED = ("deviator", "q", "sigma1")
_ANOTHER_QUANTITY = re.compile(r"initial|before|start|compact|osmotic|total suction|entry|target|precons|yield", re.I)


@dataclass
class _Comparison:
    """`rows` index the record's table, and `is_peak` marks each specimen's strongest among them."""

    record: Record
    stresses: Stresses
    rows: Array
    is_peak: Array

    def label(self, *roles: str) -> str:
        places = self.record.roles
        return " and ".join(self.record.cells.label(places[role]) for role in roles if role in places)

    def key(self, role: str) -> str:
        return column_key(self.record.cells, self.record.roles[role])

    @property
    def step(self) -> float:
        table = self.record.table
        units = {role: unit for role, unit in table.units.items() if unit in STRESS_UNITS and role in table.values}
        return max((rounding(table.values[role][self.rows], unit) for role, unit in units.items()), default=1.0)

    def disagree(self, used: Array, other: Array, step: float) -> bool:
        apart = differs(used, other, step)
        return bool(apart[self.is_peak].any() or apart.mean() > _SHARE_OF_READINGS)

    def suction_and_pressures(self) -> Iterator[Message]:
        table, named = self.record.table, self.record.reading.columns
        values, water = table.values, "pore_pressure" if "pore_pressure" in table.values else "back_pressure"
        if not {"suction", "air_pressure", water} <= values.keys() & self.record.roles.keys() or "suction" in named:
            return
        difference = values["air_pressure"] - values[water]
        if table.headers[water].is_excess:
            if "back_pressure" not in values:
                return
            difference = difference - values["back_pressure"]
        used = Account(self.label("suction"), values["suction"][self.rows], _naming(suction=self.key("suction")))
        label = f"{self.label('air_pressure')} less {self.label(water)}"
        other = Account(label, difference[self.rows], _naming(suction=NO_COLUMN))
        if self.disagree(used.values, other.values, self.step):
            yield disagreement("suction", used, other, self.step, self.record.is_log)

    def _normal(self, role: str, column: StressColumn) -> list[Array]:
        """What a column of normal stress may hold: net or total, unless its header says net."""
        table, stresses = self.record.table, self.stresses
        text, values = self.record.cells.headers[column.index], table.values
        header, used = parse_header(text), [each for each in _NORMAL if each in table.headers]
        if not used or stresses.is_triaxial == (role == "net_stress"):
            return []
        if stresses.suction.any() and header.is_net and not re.search(r"net|u_? ?a", text, re.I):
            return []  # It may be Bishop's effective stress.
        shares = {"sigma1": (1.0,), "p": (1 / 3, 1 / 2)}.get(role, (0.0,))
        nets = [stresses.confining + share * stresses.measured for share in shares]
        pressure, back = pressures(replace(table, notes=[]))[1], values.get("back_pressure")
        if pressure is None or stresses.undrained:
            return nets if header.is_net == table.headers[used[0]].is_net else []
        if stresses.excess is not None and back is None:
            return []  # With no back pressure, a total stress cannot be told from an effective one.
        totals = [net + pressure for net in nets]
        if not header.is_net:
            return totals + nets
        if role in ("sigma3", "p") and stresses.pore_pressure is not None and not header.is_at_failure:
            # It may be the effective stress before shearing.
            if back is not None:
                return [*nets, stresses.confining + pressure - back]
            if (column.values % 5 == 0).all() or "consol" in text.lower():
                return []
        return nets

    def _excess(self) -> list[Array]:
        """The pore pressure over the back pressure or, in a log, over each specimen's first reading."""
        excess, water = self.stresses.excess, self.record.table.values.get("pore_pressure")
        ways = [] if excess is None else [excess]
        if self.record.is_log and water is not None and ways:
            rise = water.copy()
            for specimen in self.record.specimens:
                rise[specimen.rows] -= water[specimen.rows[0]]
            ways.append(rise)
        return ways

    def suction_and_tension(self) -> Iterator[Message]:
        """With no air pressure, a negative water pressure is the suction with its sign changed."""
        values = self.record.table.values
        roles = values.keys() & self.record.roles.keys()
        if (
            not {"suction", "pore_pressure"} <= roles
            or "air_pressure" in values
            or "suction" in self.record.reading.columns
        ):
            return
        tension = -values["pore_pressure"][self.rows]
        if (
            self.stresses.excess is not None
            or self.record.table.headers["pore_pressure"].is_excess
            or tension.min() < 0
            or not tension.any()
        ):
            return
        used = Account(self.label("suction"), values["suction"][self.rows], _naming(suction=self.key("suction")))
        take = Remedy(columns={"suction": self.key("pore_pressure")}, suction_sign="flip")
        if self.disagree(used.values, tension, self.step):
            other = Account(self.label("pore_pressure"), tension, take)
            yield disagreement("suction", used, other, self.step, self.record.is_log)

    def _expected(self, role: str, column: StressColumn) -> list[Array]:
        """Each thing that the column may rightly hold in this role. None if that is not known."""
        stresses, values = self.stresses, self.record.table.values
        if role == "suction":
            return [stresses.suction] if values.keys() & {"suction", "air_pressure"} else []
        if role == "pore_pressure" and parse_header(self.record.cells.headers[column.index]).is_excess:
            return self._excess()
        if not stays_positive(stresses.measured) or self.record.reading.area or np.nanmax(column.values) <= 0:
            return []  # Signs and areas have conventions of their own.
        if role in ("deviator", "q") and stresses.is_triaxial:
            return [stresses.measured / (2 if role == "q" else 1)]
        return self._normal(role, column) if role in _NORMAL else []

    def unused_column(self, column: StressColumn) -> Iterator[Message]:
        record, named = self.record, self.record.reading.columns
        text, roles = record.cells.headers[column.index], [role for role in column.roles if role]
        is_answered = any(role in named for role in roles)
        is_another = _ANOTHER_QUANTITY.search(text) or parse_header(text).is_residual or parse_header(text).key == "s"
        if is_answered or is_another or not np.isfinite(column.values).any():
            return
        ways = [self._expected(role, column) for role in roles]
        step, expected = max(self.step, column.step), [each[self.rows] for way in ways for each in way]
        if not all(ways) or not all(self.disagree(each, column.values, step) for each in expected):
            return
        role, key = roles[0], column_key(record.cells, column.index)
        nearest = min((each[self.rows] for each in ways[0]), key=lambda each: np.nansum(np.abs(each - column.values)))
        measured = [each for each in _MEASURED if each in record.roles]
        if role in record.roles:
            sources, take, keep = [role], _naming(**{role: key}), _naming(**{role: self.key(role)})
        else:
            sources = ["air_pressure", "pore_pressure"] if role == "suction" else ["sigma3", "p", *measured]
            replaced = {"suction": [], "sigma3": ["p"]}.get(
                role, measured if role in _MEASURED else ["sigma3", "sigma1"]
            )
            take = _naming(**{role: key}, **{each: NO_COLUMN for each in replaced if each in record.roles})
            keep = _naming(**{role: NO_COLUMN})
        used, other = (
            Account(self.label(*sources), nearest, keep),
            Account(record.cells.label(column.index), column.values, take),
        )
        quantity = {"suction": "suction", "pore_pressure": "pore pressure", "net_stress": "normal stress"}
        if role == "sigma1" and "sigma3" in record.roles:  # Told as deviators, a halved one shows as a factor of 2.
            deviator = self.stresses.measured[self.rows]
            used = Account(self.label(*measured), deviator, keep)
            other = Account(f"{other.label} less σ3", column.values - nearest + deviator, take)
        quantity |= dict.fromkeys(_MEASURED, "deviator stress") | {"p": "mean stress"}
        yield disagreement(quantity.get(role, "confining stress"), used, other, step, record.is_log)


def _naming(**columns: str) -> Remedy:
    return Remedy(columns=columns)


def doubt_repeats(record: Record, stresses: Stresses, specimens: Sequence[Specimen]) -> list[Message]:
    """A doubt for each quantity that the table gives twice, with values that differ by more than rounding."""
    if not specimens:
        return []
    peaks = [each.rows[np.argmax(np.nan_to_num(np.abs(stresses.measured[each.rows])))] for each in specimens]
    rows = np.unique(
        np.concatenate([peaks, *(each.rows[:: len(each.rows) // _READINGS_COMPARED + 1] for each in specimens)])
    )
    comparison = _Comparison(record, stresses, rows, np.isin(rows, peaks))
    doubts = [*comparison.suction_and_pressures(), *comparison.suction_and_tension()]
    # Curves that stand side by side have one another's columns, which are no repeats.
    if not record.label:
        for column in stress_columns(record.cells, record.reading, record.table.rows[rows], [*record.used_columns]):
            doubts += comparison.unused_column(column)
    return doubts


def unlist_idle_pressures(record: Record) -> None:
    """Beside a suction, a pore pressure has an effect only if it makes a total stress net."""
    table, reading = record.table, record.reading
    if "suction" not in table.values:
        return
    headers = [table.headers[role] for role in _NORMAL if role in table.headers]
    are_net = reading.stresses == "net" or (reading.stresses is None and all(header.is_net for header in headers))
    idle = ["pore_pressure", "back_pressure"] if are_net or "air_pressure" in table.values else []
    idle += ["air_pressure"] if are_net else []
    places = [record.roles[role] for role in idle if role in record.roles and table.values["suction"].any()]
    openings = tuple(f"{record.cells.label(place)} is " for place in places)
    table.notes[:] = [note for note in table.notes if not (isinstance(note, ColumnNote) and note.startswith(openings))]
    table.columns = [place for place in table.columns if place not in places]
