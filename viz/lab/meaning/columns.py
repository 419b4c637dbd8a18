"""Give each needed column its role, and stop wherever that would be a guess."""

import re
from collections.abc import Collection

from viz.errors import InputError
from viz.lab.meaning.headers import meaning_of, parse_header
from viz.lab.meaning.table import Table
from viz.lab.options import ROLES, Reading

STRENGTH_ROLES = tuple(role for role in ROLES if role not in ("water_content", "saturation"))
RETENTION_ROLES = ("suction", "water_content", "saturation")
NO_COLUMN = "none"

# The columns that make a test, in order of preference.
_DIRECT_SHEAR = ("net_stress", "shear_stress")
_STRESS_PAIRS = (
    ("sigma3", "deviator"),
    ("sigma3", "sigma1"),
    ("sigma1", "deviator"),
    ("sigma3", "q"),
    ("p", "q"),
    ("p", "deviator"),
    _DIRECT_SHEAR,
)
_STRESSES = {role for pair in _STRESS_PAIRS for role in pair}


def column_option(table: Table, role: str, index: int) -> str:
    header = " ".join(table.headers[index].split())
    header = header if header and table.headers.count(table.headers[index]) == 1 else str(index + 1)
    return f"--column {role}={header}" if re.fullmatch(r"[\w.+-]+", header, re.A) else f'--column "{role}={header}"'


class Columns:
    """The columns of a table that could fill each role."""

    def __init__(self, table: Table, reading: Reading, roles: Collection[str]) -> None:
        self.table, self.reading = table, reading
        named = {role: header for role, header in reading.columns.items() if role in roles}
        self.named = {role: table.find(header) for role, header in named.items() if header != NO_COLUMN}
        if len(set(self.named.values())) < len(self.named):
            raise InputError("one column is given two roles. Give each role a column of its own.")
        self.sure = {role: [index] for role, index in self.named.items()}
        self.unsure: dict[int, tuple[str, ...]] = {}
        taken = {*self.named.values(), *([table.find(reading.by)] if reading.by else [])}
        for index, header in enumerate(table.headers):
            meaning = meaning_of(header)
            if meaning == ("deviator", "q") and reading.pq:
                meaning = ("q" if reading.pq == "lambe" else "deviator",)
            if parse_header(header).key == "h" and "sigma3" in roles:  # Beside strengths it may be a height.
                meaning = () if parse_header(header).unit == "mm" else ("suction", "")
            if index in taken or not any(role in roles and role not in named for role in meaning):
                continue
            if len(meaning) == 1:
                self.sure.setdefault(meaning[0], []).append(index)
            else:
                self.unsure[index] = meaning

    def pick(self, role: str, *, net: bool = True) -> int:
        """The one column for a role. Of a total and a net stress, or a peak and a residual, the one asked for."""
        found = self.sure[role]
        headers = {index: parse_header(self.table.headers[index]) for index in found}
        residual = self.reading.strength == "residual"
        if (
            role == "shear_stress"
            and residual
            and role not in self.named
            and not any(h.is_residual for h in headers.values())
        ):
            raise InputError("no column holds the residual strength. Name it (--column shear_stress=HEADER).")
        for wanted in (lambda h: h.is_residual == residual, lambda h: h.is_net == net, lambda h: not h.is_excess):
            found = [index for index in found if wanted(headers[index])] or found
        if role == "back_pressure":  # What was measured as shearing began is better than what was set.
            found = [index for index in found if headers[index].key.startswith(("initial", "ui"))] or found
        if role == "name":
            return min(found, key=lambda index: not headers[index].key.startswith("specimen"))
        if len(found) > 1:
            options = " or ".join(column_option(self.table, role, index) for index in found)
            raise InputError(
                f"{' and '.join(map(self.table.label, found))} could each be the {ROLES[role]}. Choose one ({options})."
            )
        return found[0]

    def ask_about(self, roles: Collection[str]) -> None:
        """Stop if an ambiguous column might fill one of `roles`."""
        for index, meaning in self.unsure.items():
            if not set(meaning) & set(roles):
                continue
            ways = " or ".join(f"the {ROLES[role]}" if role else "something else" for role in meaning)
            options = [
                column_option(self.table, role, index) if role else f"--column {meaning[0]}=none" for role in meaning
            ]
            if "q" in meaning and "p" in self.sure:
                ways = "Cambridge's q, the deviator stress, or Lambe's q, half of it"
                options = ["--pq cambridge", "--pq lambe"]
            raise InputError(f"{self.table.label(index)} may be {ways}. Say which ({' or '.join(options)}).")

    def _missing(self, needs: str, example: str) -> InputError:
        if not self.table.has_header:
            return InputError(f"no header names the columns. Say what each holds, by its number from 1 ({example}).")
        found = ", ".join(f"{self.table.label(at[0])} as {role}" for role, at in self.sure.items()) or "none"
        return InputError(
            f"the table needs {needs}. Of {self.table.listing()}, these were understood: {found}. "
            "Say which column holds what (--column ROLE=HEADER)."
        )

    def for_retention(self) -> dict[str, int]:
        if "suction" not in self.sure:
            self.ask_about(["suction"])
        waters = [
            role for role in (*self.named, "water_content", "saturation") if role in self.sure and role != "suction"
        ]
        if "suction" not in self.sure or not waters:
            example = "--column suction=1 --column water_content=2"
            raise self._missing("suction, and water_content or saturation", example)
        return {role: self.pick(role) for role in ("suction", waters[0])}

    def for_strength(self) -> dict[str, int]:
        pairs = [pair for pair in _STRESS_PAIRS if set(pair) <= self.sure.keys()]
        pairs.sort(key=lambda pair: -len(self.named.keys() & set(pair)))
        alone = [role for role in ("deviator", "q", "sigma1") if role in self.sure]
        if pairs:
            stresses: tuple[str, ...] = pairs[0]
        elif alone and (self.reading.undrained or self._is_unconfined(alone[0])):
            stresses = (alone[0],)
        else:
            self.ask_about(_STRESSES)
            needs = "sigma3 with sigma1 or deviator (triaxial), or net_stress with shear_stress (direct shear)"
            needs += ", unless the tests are unconfined (--undrained)" * bool(alone)
            raise self._missing(needs, "--column sigma3=2 --column deviator=3")
        has_both = {"air_pressure", "pore_pressure"} <= self.sure.keys()
        self.ask_about({"suction", "pore_pressure"} - self.sure.keys() - ({"suction"} if has_both else set()))
        # An effective σ3 may be the one before shearing. A total one, less the pore pressure, leaves no doubt.
        is_doubtful = "sigma1" not in stresses and "suction" not in self.sure and self._has_whole_pore_pressure()
        picked = {role: self.pick(role, net=not (role == "sigma3" and is_doubtful)) for role in stresses}
        if len({parse_header(self.table.headers[picked[r]]).is_net for r in ("sigma1", "sigma3") if r in picked}) > 1:
            picked = {role: self.pick(role, net=False) for role in stresses}
        return picked | {role: self.pick(role) for role in self.sure if role not in _STRESSES}

    def _has_whole_pore_pressure(self) -> bool:
        """Whether the pore pressure, with any back pressure in it, is known."""
        headers = [parse_header(self.table.headers[index]) for index in self.sure.get("pore_pressure", ())]
        return any(not header.is_excess or "back_pressure" in self.sure for header in headers)

    def _is_unconfined(self, role: str) -> bool:
        return parse_header(self.table.headers[self.pick(role)]).key.startswith(("qu", "ucs", "unconfined"))
