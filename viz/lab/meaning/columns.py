"""Give each needed column its role, and stop wherever that would be a guess."""

from collections.abc import Collection

from viz.errors import InputError
from viz.lab.meaning.headers import meaning_of, parse_header
from viz.lab.meaning.stated import BARE_STRESS
from viz.lab.meaning.table import Table
from viz.lab.options import FORCES, LENGTHS, ROLES, Reading, role_term
from viz.lab.questions import ANY_COLUMN, Question, either
from viz.messages import Blank, Message, Remedy
from viz.soil.units import STRESS_UNITS, find_unit

STRENGTH_ROLES = tuple(ROLES)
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
MEASURED = ("deviator", "q", "sigma1", "shear_stress", "force")
# These add to a test that can be read without them, so a fault in one only leaves it unused.
EXTRAS = (*LENGTHS, "volume_strain", "water_content", "saturation", "void_ratio", "stage")
_VERTICAL = {"force": "normal_force", "displacement": "vertical_displacement"}


def column_key(table: Table, index: int) -> str:
    """What names a column to a `Reading`."""
    header = " ".join(table.headers[index].split())
    return header if header and table.headers.count(table.headers[index]) == 1 else str(index + 1)


def _is_strength_at_a_stress(header: str) -> bool:
    """As "Shear stress at 100 kPa suction" is, whose cells are no suctions."""
    stress = BARE_STRESS.search(header)
    words = header[: stress.start()].split() if stress else []
    return any(set(meaning_of(" ".join(words[:count]))) & set(MEASURED) for count in range(1, len(words) + 1))


def _as_role(table: Table, role: str, index: int) -> Remedy:
    return Remedy(columns={role: column_key(table, index)})


def meanings(table: Table, reading: Reading, is_strength: bool = True) -> list[tuple[str, ...]]:
    """The roles that each column may have, beside the others."""
    headers = [parse_header(header) for header in table.headers]
    # The unit tells a deformation in mm from one in percent, also where it stands in a row of its own.
    found = [
        meaning_of(f"{text} ({unit.strip(' ()[]')})" if find_unit(unit) and not header.unit else text)
        for text, header, unit in zip(table.headers, headers, table.units, strict=True)
    ]
    units = [header.unit or unit for header, unit in zip(headers, table.units, strict=False)]
    stresses = {h.key for h, unit in zip(headers, units, strict=False) if not unit or find_unit(unit) in STRESS_UNITS}
    is_box = ("shear_stress",) in found or any(header.direction == "horizontal" for header in headers)
    is_box |= bool({"shear_stress", "net_stress"} & {*reading.columns, *reading.values})
    is_triaxial = not is_box and not {("force",), ("normal_force",)} <= set(found)
    if reading.test:
        is_box, is_triaxial = reading.test == "shear-box", reading.test == "triaxial"
    for index, (header, meaning) in enumerate(zip(headers, found, strict=True)):
        if meaning == ("deviator", "q") and reading.pq:
            found[index] = ("q" if reading.pq == "lambe" else "deviator",)
        elif header.key == "h" and is_strength:  # Beside strengths it may be a height.
            found[index] = () if header.unit == "mm" else ("suction", "")
        elif header.key in ("s", "t") and {"s", "t"} <= stresses and is_triaxial:  # MIT's names for Lambe's p and q.
            found[index] = ("p" if header.key == "s" else "q",)
        elif is_box and header.direction == "axial" and len(meaning) == 1:
            found[index] = (_VERTICAL.get(meaning[0], meaning[0]),)
    for role, vertical in _VERTICAL.items():  # In a triaxial cell, it is the vertical load that shears.
        if is_triaxial and (role,) not in found and ("net_stress",) not in found:
            found = [(role,) if meaning == (vertical,) else meaning for meaning in found]
    return found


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
        is_strength, split = "sigma3" in roles, table.find(reading.by) if reading.by else None
        for index, meaning in enumerate(meanings(table, reading, is_strength)):
            if index in self.named.values() or not any(role in roles and role not in named for role in meaning):
                continue
            # Strength tests that are split by their wetness still have it, and are doubted for it.
            if index == split and not (is_strength and meaning in (("water_content",), ("saturation",))):
                continue
            if len(meaning) == 1:
                self.sure.setdefault(meaning[0], []).append(index)
            else:
                self.unsure[index] = meaning

    def pick(self, role: str, *, net: bool = True) -> int:
        """The one column for a role. Of a total and a net stress, or a peak and a residual, the one asked for."""
        found = self.sure[role]
        headers = {index: parse_header(self.table.headers[index]) for index in found}
        residual = "residual" in (self.reading.strength, self.reading.failure)
        for wanted in (lambda h: h.is_residual == residual, lambda h: h.is_net == net, lambda h: not h.is_excess):
            found = [index for index in found if wanted(headers[index])] or found
        if role == "back_pressure":  # What was measured as shearing began is better than what was set.
            found = [index for index in found if headers[index].key.startswith(("initial", "ui"))] or found
        if role == "name":
            return min(found, key=lambda index: not headers[index].key.startswith("specimen"))
        if len(found) > 1:
            labels = " and ".join(map(self.table.label, found))
            raise Question(
                f"{labels} could each be the {ROLES[role]}. Choose one",
                *(_as_role(self.table, role, index) for index in found),
                ".",
                guess=_as_role(self.table, role, max(found, key=self._is_corrected)),
            )
        return found[0]

    def _is_corrected(self, index: int) -> bool:
        return "corr" in self.table.headers[index].lower()

    def has_pair(self, *pairs: tuple[str, str]) -> bool:
        return any(set(pair) <= self.sure.keys() for pair in pairs)

    def _likeliest(self, index: int, meaning: tuple[str, ...]) -> str:
        """σ1 is never under σ3, and it is the deviator whose peak laboratories report."""
        if meaning != ("sigma1", "deviator"):
            return meaning[0]
        if "sigma3" not in self.sure or "peak" in self.table.headers[index].lower():
            return "deviator"
        axial, radial = self.table.sample([index, self.sure["sigma3"][0]], self.reading.decimal).T
        return "deviator" if (axial < 0.98 * radial).any() else "sigma1"

    def ask_about(self, roles: Collection[str]) -> None:
        """Stop if an ambiguous column might fill one of `roles`."""
        for index, meaning in self.unsure.items():
            if not set(meaning) & set(roles):
                continue
            ways = " or ".join(f"the {ROLES[role]}" if role else "something else" for role in meaning)
            no_column = Remedy(columns={meaning[0]: NO_COLUMN})
            answers = [_as_role(self.table, role, index) if role else no_column for role in meaning]
            guess = _as_role(self.table, self._likeliest(index, meaning), index)
            if meaning[0] == "suction" and _is_strength_at_a_stress(self.table.headers[index]):
                guess = no_column
            if "q" in meaning and "p" in self.sure:
                ways = "Cambridge's q, the deviator stress, or Lambe's q, half of it"
                answers, guess = either("pq", "cambridge", "lambe"), Remedy(pq="cambridge")
            raise Question(f"{self.table.label(index)} may be {ways}. Say which", *answers, ".", guess=guess)

    def _missing(self, needs: str, **example: int) -> InputError:
        if not self.table.has_header:
            return InputError(
                "no header names the columns, so they go by their numbers from 1. Say what each holds",
                Remedy(columns={role: Blank(number) for role, number in example.items()}),
                ".",
            )
        found = [Message(f"{self.table.label(at[0])} as ", role_term(role)) for role, at in self.sure.items()]
        return InputError(
            "the table needs ",
            needs,
            f". Of {self.table.listing()}, these were understood: ",
            Message.joined(found, ", ") or "none",
            ". Say which column holds what",
            ANY_COLUMN,
            ".",
        )

    def for_retention(self) -> dict[str, int]:
        if "suction" not in self.sure:
            self.ask_about(["suction"])
        waters = [
            role for role in (*self.named, "water_content", "saturation") if role in self.sure and role != "suction"
        ]
        if "suction" not in self.sure or not waters:
            needs = Message("suction, and ", role_term("water_content"), " or ", role_term("saturation"))
            raise self._missing(needs, suction=1, water_content=2)
        return {role: self.pick(role) for role in ("suction", waters[0])}

    def _stresses(self) -> tuple[str, ...]:
        """The roles that make a test. The confining stress may be missing, for the user to give."""
        pairs = [pair for pair in _STRESS_PAIRS if set(pair) <= self.sure.keys()]
        pairs.sort(key=lambda pair: -len(self.named.keys() & set(pair)))
        if pairs and "force" not in self.named:
            return pairs[0]
        measured = [role for role in MEASURED if role in self.sure]
        measured.sort(key=lambda role: role not in self.named)
        if not (measured and (self.reading.undrained or self._is_unconfined(measured[0]) or "force" in self.named)):
            self.ask_about(_STRESSES)
        if not measured and self._is_bare_stress():
            index = self.sure["net_stress"][0]
            as_deviator = _as_role(self.table, "deviator", index)
            raise Question(
                f"{self.table.label(index)} is the only stress, beside a strain. Say whether it is the deviator stress",
                as_deviator,
                ", or name the others",
                ANY_COLUMN,
                ".",
                guess=as_deviator,
            )
        if not measured:
            triaxial = Message(role_term("sigma3"), " with ", role_term("sigma1"), " or ", role_term("deviator"))
            direct = Message.joined(map(role_term, _DIRECT_SHEAR), " with ")
            needs = Message(triaxial, " (triaxial), or ", direct, " (direct shear)")
            raise self._missing(needs, sigma3=2, deviator=3)
        beside = {"force": ("sigma3", "net_stress", "normal_force"), "shear_stress": ("normal_force",)}
        confining = [role for role in beside.get(measured[0], ()) if role in self.sure]
        return (*confining[:1], measured[0])

    def _is_bare_stress(self) -> bool:
        """As a compression machine heads its curve."""
        found = self.sure.get("net_stress", [])
        return "strain" in self.sure and [parse_header(self.table.headers[i]).key for i in found] in (
            ["stress"],
            ["sigma"],
        )

    def for_strength(self) -> dict[str, int]:
        stresses = self._stresses()
        if "force" in stresses and not self.sure.keys() & {"strain", "displacement"}:
            self.ask_about({"strain", "displacement"})
        has_both = {"air_pressure", "pore_pressure"} <= self.sure.keys()
        self.ask_about({"suction", "pore_pressure"} - self.sure.keys() - ({"suction"} if has_both else set()))
        # An effective σ3 may be the one before shearing. A total one, less the pore pressure, leaves no doubt.
        is_doubtful = "sigma1" not in stresses and "suction" not in self.sure and self._has_whole_pore_pressure()
        picked = {role: self.pick(role, net=not (role == "sigma3" and is_doubtful)) for role in stresses}
        if len({parse_header(self.table.headers[picked[r]]).is_net for r in ("sigma1", "sigma3") if r in picked}) > 1:
            picked = {role: self.pick(role, net=False) for role in stresses}
        others = [role for role in self.sure if role not in (*_STRESSES, *FORCES) and self._is_wanted(role, stresses)]
        return picked | {role: self.pick(role) for role in others}

    def _is_wanted(self, role: str, stresses: tuple[str, ...]) -> bool:
        if role not in EXTRAS or role in self.named:
            return True
        is_said_saturated = self.reading.columns.get("suction") == NO_COLUMN and not self.reading.against
        if role in ("water_content", "saturation") and is_said_saturated:
            return False
        is_box = "shear_stress" in stresses or "net_stress" in stresses or "normal_force" in stresses
        if role == "displacement" and (is_box or "strain" not in self.sure):
            return len(self.sure[role]) == 1 or "force" in stresses
        if role == "vertical_displacement" and not is_box and "force" not in stresses:
            return False
        return role != "displacement" and len(self.sure[role]) == 1

    def _has_whole_pore_pressure(self) -> bool:
        """Whether the pore pressure, with any back pressure in it, is known."""
        headers = [parse_header(self.table.headers[index]) for index in self.sure.get("pore_pressure", ())]
        return any(not header.is_excess or "back_pressure" in self.sure for header in headers)

    def _is_unconfined(self, role: str) -> bool:
        return parse_header(self.table.headers[self.pick(role)]).is_unconfined
