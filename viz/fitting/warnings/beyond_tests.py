"""Doubts about a finished fit, where it is used beyond its tests."""

from viz.fitting.strength import Fit
from viz.fitting.warnings.surface import surface_doubts
from viz.messages import Message, of_kind
from viz.soil.soundness import Reach


def doubts_as_far_as(fit: Fit, suction: float | None, stress: float | None = None) -> tuple[Message, ...]:
    """A fit's own doubts, and those of a figure or table that runs past its tests, where the fit did not look."""
    reach = Reach(stress or fit.reach.stress, max(suction or 0, fit.reach.suction))
    if reach == fit.reach or surface_doubts(fit.model, fit.reach):
        return fit.doubts
    doubts = fit.doubts + surface_doubts(fit.model, reach)
    if fit.mean and fit.model.knows_suction and reach.suction > fit.reach.suction > 0:
        design, mean = (each.model.shear_strength(0, reach.suction) for each in (fit, fit.mean))
        if design > mean:
            doubts += of_kind(
                "doubt", [f"Past its range of {fit.reach.suction:g} kPa, this cautious line passes over the mean."]
            )
    return doubts
