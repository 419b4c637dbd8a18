"""Doubts about a surface itself, of any model, fitted or typed."""

from collections.abc import Iterator

from viz.fitting.warnings.friction import unlikely_typed_friction
from viz.messages import Message, of_kind
from viz.soil.slips import slips_in
from viz.soil.soundness import Fault, Reach, fault_of
from viz.soil.strength import StrengthModel


def fault_in_words(fault: Fault, reach: Reach) -> str:
    where = f"a net stress of {round(fault.stress, 1):g} kPa and a suction of {round(fault.suction, 1):g} kPa"
    if not reach.suction:
        where = f"a normal stress of {round(fault.stress, 1):g} kPa"
    if fault.kind == "negative":
        return f"The strength is negative, {fault.strength:.1f} kPa, at {where}. Check the values, or change the model."
    return f"The strength is {fault.kind} at {where}. Check the equation's divisions, logarithms, roots and powers."


def surface_doubts(model: StrengthModel, reach: Reach) -> tuple[Message, ...]:
    """A likely slip in its equation, and a strength that no soil has, anywhere within `reach`."""
    reach = Reach(reach.stress, reach.suction * model.knows_suction)
    fault = fault_of(model, reach)
    return of_kind("doubt", [*slips_in(model), *([fault_in_words(fault, reach)] if fault else [])])


def _too_steep(model: StrengthModel, reach: Reach) -> Iterator[str]:
    """A model with a φ^b over φ′ says so itself."""
    if not (model.knows_suction and reach.suction) or any(name.startswith("phi_b") for name in model.values):
        return
    start = model.shear_strength(0, 0)
    by_stress = (model.shear_strength(reach.stress, 0) - start) / reach.stress
    if (model.shear_strength(0, reach.suction) - start) / reach.suction > 1.02 * by_stress > 0:
        yield "Suction adds more strength here than the same net stress would, so χ is over 1. Check the values."


def typed_doubts(model: StrengthModel, reach: Reach) -> tuple[Message, ...]:
    """Of a model with no tests."""
    return surface_doubts(model, reach) or of_kind(
        "doubt", [*unlikely_typed_friction(model), *_too_steep(model, reach)]
    )
