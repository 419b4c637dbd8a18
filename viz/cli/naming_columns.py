"""At a terminal: show a table's columns, and ask which holds what, and in which unit."""

import re
from collections.abc import Sequence

from viz.cli.prompts import GIVE_UP, ask, pick, say
from viz.cli.refusal import Unread
from viz.errors import InputError
from viz.lab.editing import Column, roles_without_unit, samples_of, survey
from viz.lab.grid.sources import Source
from viz.lab.meaning.columns import MEASURED, NO_COLUMN
from viz.lab.meaning.quantities import allowed_units
from viz.lab.options import ROLES, Reading
from viz.messages import EVERY_COLUMN, Remedy
from viz.soil.units import STRESS_UNITS, find_unit

_WIDEST_LABEL, _WIDEST_VALUE = 32, 9
# No one quoting of these serves every shell, so such a header goes by its number.
_HARD_TO_QUOTE = re.compile(r'["$`!\\\x00-\x1f]')
_AXIAL = ("sigma1", "deviator", "force")
_TRAVEL = ("strain", "displacement")
# For each kind of test, the columns to ask for. Each has one of some roles, and only the first is needed.
Wanted = Sequence[tuple[str, tuple[str, ...]]]
_SHARED: Wanted = (("matric suction", ("suction",)), ("specimen's name", ("name",)))
_KINDS: dict[str, tuple[Remedy, Wanted]] = {
    "triaxial": (
        Remedy(test="triaxial"),
        (
            ("axial stress, deviator stress or load", _AXIAL),
            ("confining (radial) stress σ3", ("sigma3",)),
            ("axial strain or displacement", _TRAVEL),
            ("pore water pressure", ("pore_pressure",)),
            ("pore air pressure", ("air_pressure",)),
            *_SHARED,
        ),
    ),
    "shear box": (
        Remedy(test="shear-box"),
        (
            ("shear stress or force", ("shear_stress", "force")),
            ("normal stress or force", ("net_stress", "normal_force")),
            ("shear displacement", ("displacement",)),
            *_SHARED,
        ),
    ),
    "unconfined compression": (
        Remedy(undrained=True),
        (("axial stress or load", ("deviator", "force")), ("axial strain or displacement", _TRAVEL), *_SHARED),
    ),
}
_RETENTION: Wanted = (("suction", ("suction",)), ("water content or saturation", ("water_content", "saturation")))


def show_columns(source: Source, reading: Reading, columns: Sequence[Column]) -> None:
    width = min(max(len(column.label) for column in columns), _WIDEST_LABEL)
    say(f"\nThe columns of {source.label}, with values from the first row to the last:")
    for number, (column, values) in enumerate(zip(columns, samples_of(source, reading), strict=False), 1):
        shown = " ".join(_short(value).rjust(_WIDEST_VALUE) for value in values)
        role = f"  ({ROLES[column.role]})" if column.role else ""
        say(f" {number:2}  {column.label[:width]:{width}} {shown}{role}")


def _short(cell: str) -> str:
    """Cutting a long number short could drop its exponent."""
    if len(cell) <= _WIDEST_VALUE:
        return cell
    try:
        return f"{float(cell):.4g}"
    except ValueError:
        return cell[: _WIDEST_VALUE - 1] + "…"


def _ask_column(
    what: str, columns: Sequence[Column], taken: dict[str, int], usual: int | None, *, is_needed: bool
) -> int | None:
    def place(answer: str) -> int | None:
        if answer.lower() == NO_COLUMN and not is_needed:
            return None
        places = [at for at in range(len(columns)) if answer == str(at + 1)]
        places = places or [at for at, each in enumerate(columns) if each.label.casefold() == answer.casefold()]
        if len(places) != 1:
            ways = f"a column's number from 1 to {len(columns)}" + f", {NO_COLUMN}" * (not is_needed)
            raise InputError(f"Type {ways}, or {GIVE_UP} to give up.")
        for role in (role for role, at in taken.items() if at == places[0]):
            raise InputError(f"Column {places[0] + 1} is the {ROLES[role]} already. Choose another.")
        return places[0]

    default = str(usual + 1) if usual is not None else None if is_needed else NO_COLUMN
    return ask(f"Column of the {what}", place, default)


def _ask_roles(wanted: Wanted, columns: Sequence[Column], needed: int) -> dict[str, int]:
    taken: dict[str, int] = {}
    for number, (what, roles) in enumerate(wanted):
        free = [at for at in range(len(columns)) if at not in taken.values()]
        usual = next((at for at in free if columns[at].role in roles), None)
        place = _ask_column(what, columns, taken, usual, is_needed=number < needed) if free else None
        if place is None:
            continue
        # A unit in the header may leave only one of the roles.
        unit = columns[place].written_unit
        suited = [role for role in roles if unit in allowed_units(role)] or list(roles)
        suited.sort(key=lambda role: role != columns[place].role)
        role = suited[0]
        if len(suited) > 1:
            choices = {ROLES[each]: each for each in suited}
            role = pick(f"Which of these is column {place + 1}?", choices, has_default=role == columns[place].role)
        taken[role] = place
    return taken


def _as_keys(taken: dict[str, int], wanted: Wanted, columns: Sequence[Column], reading: Reading) -> dict[str, str]:
    """Only what the reader does not know already. The measured column is named so that no other is preferred to it."""
    keys = {}
    for role, place in taken.items():
        has_rival = role in MEASURED and any(each.role in MEASURED and each.role != role for each in columns)
        if columns[place].role != role or has_rival:
            keys[role] = f"#{place + 1}" if _HARD_TO_QUOTE.search(columns[place].key) else columns[place].key
    for role, key in reading.columns.items():  # One that was named wrongly is named again, or taken back.
        if key != NO_COLUMN and all(column.role != role for column in columns):
            keys.setdefault(role, NO_COLUMN)
    asked = {role for _, roles in wanted for role in roles}
    for place, column in enumerate(columns):
        was_named = place in taken.values() and column.role in reading.columns
        if column.role and column.role not in taken and (column.role in asked or was_named):
            keys[column.role] = NO_COLUMN
    return keys


def ask_unit(what: str, units: Sequence[str]) -> str:
    def unit(answer: str) -> str:
        if (found := find_unit(answer) or answer) not in units:
            raise InputError(f"Type one of {', '.join(units)}, or {GIVE_UP} to give up.")
        return found

    return ask(f"Unit of {what} ({', '.join(units[:5])}{', …' * (len(units) > 5)})", unit)


def _ask_units(roles: Sequence[str]) -> dict[str, str]:
    stresses = [role for role in roles if allowed_units(role) == tuple(STRESS_UNITS)]
    units = {}
    if len(stresses) > 1:
        units[EVERY_COLUMN] = ask_unit("the stresses", tuple(STRESS_UNITS))
        roles = [role for role in roles if role not in stresses]
    return units | {role: ask_unit(f"the {ROLES[role]}", allowed_units(role)) for role in roles}


def name_columns(files: Unread, source: Source, reading: Reading) -> Remedy:
    columns = survey(source, reading, files.roles)
    kind, wanted = (Remedy(), _RETENTION) if files.is_retention else pick("What kind of test is it?", _KINDS)
    taken = _ask_roles(wanted, columns, needed=2 if files.is_retention else 1)
    # Stresses tell the kind of test by themselves.
    answers = dict(kind.options) if "force" in taken or "undrained" in kind.options or reading.test else {}
    answers["columns"] = _as_keys(taken, wanted, columns, reading)
    answers["units"] = _ask_units(roles_without_unit(source, reading.answered(answers), taken))
    return Remedy(**answers)
