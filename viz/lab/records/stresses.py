"""From whichever stresses and pressures a table gives to net stress, suction and pore pressure."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.lab.meaning.quantities import Quantities
from viz.lab.notes import doubt
from viz.lab.options import Reading, role_term
from viz.lab.questions import Question, either, name_column
from viz.messages import Blank, Message, Remedy
from viz.soil.arrays import Array


@dataclass(frozen=True)
class Stresses:
    """For each row: net radial (or normal) stress, deviator (or shear) stress, suction and saturated pore pressure."""

    is_triaxial: bool
    confining: Array
    measured: Array
    suction: Array
    pore_pressure: Array | None
    excess: Array | None
    undrained: bool


def pressures(table: Quantities, against: str | None = None) -> tuple[Array, Array | None, Array | None, str]:
    """Suction, the pressure that makes a total stress net, the excess pore pressure, and that pressure's name."""
    values, zero = table.values, np.zeros(len(table.rows))
    water, air, back = (values.get(role) for role in ("pore_pressure", "air_pressure", "back_pressure"))
    excess = None
    if water is not None and table.headers["pore_pressure"].is_excess:
        excess, water = water, water + (0 if back is None else back)
        if back is not None:
            table.notes.append("The pore pressure is the back pressure with the excess pore pressure added.")
    elif water is not None and back is not None:
        excess = water - back
    water = back if water is None else water
    if "suction" in values:
        if air is None and water is not None and (water + values["suction"] > -1).all():
            return values["suction"], water + values["suction"], None, "air pressure (water pressure plus suction)"
        return values["suction"], air, None, "pore air pressure"
    if air is not None:
        if water is None:
            raise InputError(
                "there is an air pressure and no water pressure. Name the suction", name_column("suction"), "."
            )
        table.notes.append("Suction is the air pressure less the water pressure.")
        return air - water, air, None, "pore air pressure"
    if against:
        return zero, water, excess, "pore pressure"
    if values.keys() & {"water_content", "saturation"}:
        table.notes.append("There is a water content or saturation and no suction, so the suction is taken as zero.")
    else:
        table.notes.append("There is no suction column, so the tests are taken as saturated.")
    if water is not None and excess is None and water.min() < -5:
        table.notes.append(
            doubt(
                "The negative pore pressure is assumed to act in saturated soil. If it is a suction, say so",
                Remedy(columns={"suction": Blank("HEADER")}, suction_sign="flip"),
                ".",
            )
        )
    if excess is not None and back is None:
        return zero, water, excess, "excess pore pressure, which assumes that it is already net of any back pressure"
    return zero, water, excess, "pore pressure" if "pore_pressure" in values else "back pressure"


def resolve_stresses(table: Quantities, reading: Reading) -> Stresses:
    values = table.values
    suction, pressure, excess, pressure_name = pressures(table, reading.against)
    normal_roles: list[str] = [role for role in ("sigma3", "sigma1", "p", "net_stress") if role in values]
    undrained = reading.undrained or (not suction.any() and pressure is None and not _confined(values, normal_roles))

    # A back pressure alone says nothing of how the pore pressure rose.
    rise = None
    if "pore_pressure" in values:
        rise = pressure if excess is None else excess

    def net(role: str) -> Array:
        header, term = table.headers[role], role_term(role)
        is_net = header.is_net if reading.stresses is None else reading.stresses == "net"
        if not undrained and not suction.any() and _is_before_shearing(table, role, rise, reading):
            table.notes.append(
                Message(term, " is the effective stress before shearing, less any excess pore pressure.")
            )
            return values[role] - (rise if rise is not None else 0)
        if is_net or pressure is None or undrained:
            if not (is_net or undrained or reading.against):
                kind = "net (air pressure zero)" if suction.any() else "effective"
                table.notes.append(Message("No pore pressure is given, so ", term, f" is taken as {kind}."))
            return values[role]
        table.notes.append(Message(term, f" is taken as total, and reduced by the {pressure_name}."))
        return values[role] - pressure

    if "shear_stress" in values:
        confining, measured = net("net_stress"), values["shear_stress"]
    elif {"sigma1", "sigma3"} <= values.keys():
        confining = net("sigma3")
        measured = net("sigma1") - confining
        if _is_unsigned_extension(measured, reading):  # σ1 is then the major stress, which is the cell's.
            confining, measured = confining + measured, -measured
    elif normal_roles == ["sigma1"] and not values.keys() & {"deviator", "q"}:
        confining, measured = np.zeros(len(suction)), values["sigma1"]
    else:
        measured = values["deviator"] if "deviator" in values else 2 * values["q"]
        measured = -measured if _is_unsigned_extension(measured, reading) else measured
        if "p" in values:
            lambe = reading.pq == "lambe" or (reading.pq is None and "q" in values) or "+" in table.headers["p"].key
            if not (lambe or reading.pq or table.headers["deviator"].key in ("q", "qf")):
                text = "p may be (σ1 + 2σ3)/3 or (σ1 + σ3)/2. Say which"
                raise Question(text, *either("pq", "cambridge", "lambe"), ".", guess=Remedy(pq="cambridge"))
            table.notes.append("p is Lambe's, (σ1 + σ3)/2." if lambe else "p is Cambridge's, (σ1 + 2σ3)/3.")
            confining = net("p") - measured / (2 if lambe else 3)
        elif normal_roles:
            confining = net("sigma3") if "sigma3" in values else net("sigma1") - measured
        else:
            confining = np.zeros(len(measured))
    if undrained and not reading.against:
        table.notes.append("The tests are read as undrained, in total stress: the envelope is level.")
    return Stresses(
        is_triaxial="shear_stress" not in values,
        confining=confining,
        measured=measured,
        suction=suction,
        pore_pressure=None if suction.any() or undrained else pressure,
        excess=excess,
        undrained=undrained,
    )


def triaxial_stresses(radial: Array, deviator: Array) -> dict[str, Any]:
    """The keywords of `Tests`, from a deviator that is negative in extension."""
    return {"sigma3": radial + np.minimum(deviator, 0), "deviator": np.abs(deviator), "extension": deviator < 0}


def stays_positive(deviator: Array) -> bool:
    """Apart from a transducer's wandering about zero."""
    return bool(deviator.min() > -0.05 * deviator.max())


def _is_unsigned_extension(deviator: Array, reading: Reading) -> bool:
    return reading.loading == "extension" and stays_positive(deviator)


def _is_before_shearing(table: Quantities, role: str, rise: Array | None, reading: Reading) -> bool:
    """Whether an effective σ3 is the consolidation stress, which the pore pressure has yet to reduce."""
    header = table.headers[role]
    if reading.stresses or rise is None or not rise.any():
        return reading.stresses == "consolidation"
    if role != "sigma3" or "sigma1" in table.values or header.is_at_failure or not header.is_net:
        return False
    # In a log, the effective stress of the moment mirrors each change of the pore pressure.
    steps, changes = np.diff(rise), np.diff(table.values[role])
    if "strain" in table.values and len(steps) > 3 and (not steps.any() or _mirrors(changes, steps)):
        return False
    raise Question(
        "the effective confining stress may be the one at failure, or the one before shearing, which the excess pore "
        "pressure must be taken off. Say which",
        *either("stresses", "net", "consolidation"),
        ".",
        guess=Remedy(stresses="consolidation" if (table.values[role] % 5 == 0).all() else "net"),
    )


def _mirrors(changes: Array, steps: Array) -> bool:
    """Also true where both hardly move, as in a drained test, since the answer is then the same."""
    small = np.abs(steps) < np.percentile(np.abs(steps), 90) + 1e-9  # The rest are steps to the next specimen.
    return bool(abs(np.sum((changes + steps)[small])) <= 0.3 * abs(np.sum(steps[small])) + 2)


def _confined(values: dict[str, Array], roles: list[str]) -> bool:
    return bool(roles) and (roles[0] != "sigma3" or bool(values["sigma3"].any()))
