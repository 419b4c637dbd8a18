"""The findings that make a fit's numbers unsafe to use. A sound set has none."""

from collections.abc import Iterator

import numpy as np

from viz.errors import InputError
from viz.fitting.warnings.friction import Refit
from viz.fitting.warnings.misfit import COMPARE_MODELS
from viz.fitting.warnings.shape_of_tests import weaken_with_suction
from viz.messages import Message, Remedy
from viz.soil.arrays import Array, atan
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests, group_levels

# Laboratories draw their envelopes by eye or by other rules, so smaller gaps than these are usual.
_PHI_GAP = 3.0
_COHESION_GAP = 15.0
_UNDRAINED_GAP = 0.10
# A slip is named only if undoing it comes this much nearer, so that chance does not supply one.
_EXPLAINED = 0.4
# A slope against suction of less than this, in degrees, is level.
_LEVEL = 0.05


def find_doubts(tests: Tests, model: StrengthModel, r_squared: float | None, refit: Refit) -> tuple[str, ...]:
    """`refit` fits other tests in the way that these were."""
    return (
        *_far_from_laboratory(tests, model, refit),
        *_worse_than_a_constant(r_squared),
        *(_falling_with_suction(tests.subset(tests.used), model) if tests.strength_kind.is_against_suction else ()),
    )


def _saturated(model: StrengthModel) -> dict[str, float]:
    return {"cohesion": model.cohesion, "phi": model.phi}


def _gap(tests: Tests, model: StrengthModel) -> float:
    """The distance from the laboratory's values, as a multiple of what is usual."""
    limits = {"cohesion": _COHESION_GAP, "phi": _PHI_GAP}
    if tests.undrained:
        limits = {"cohesion": _UNDRAINED_GAP * tests.reported.get("cohesion", 0)}
    gaps = [
        abs(_saturated(model)[name] - tests.reported[name]) / limit
        for name, limit in limits.items()
        if name in tests.reported and limit > 0
    ]
    return max(gaps, default=0.0)


def is_far_from_laboratory(tests: Tests, model: StrengthModel) -> bool:
    return _gap(tests, model) > 1 + 1e-9


def _far_from_laboratory(tests: Tests, model: StrengthModel, refit: Refit) -> Iterator[str]:
    subject = "The result"
    if tests.reported and not model.is_straight:  # The laboratory drew a straight line, and only another compares.
        try:
            subject, model = "A straight fit", refit(tests)
        except InputError:
            return
    if not is_far_from_laboratory(tests, model):
        return
    ours, theirs = (tests.strength_kind.in_words(values) for values in (_saturated(model), tests.reported))
    cause = _likely_slip(tests, refit) or "Check the file against the laboratory's report."
    yield Message(f"{subject}, ", ours, ", is far from the laboratory's own, ", theirs, ". ", cause)


def _likely_slip(tests: Tests, refit: Refit) -> str | None:
    """The reader's suggestion that best explains the gap, if one does."""
    try:
        if _gap(tests, refit(tests)) <= 1:
            return "The tests agree with the laboratory, so the gap comes from the values that are held or set."
    except InputError:
        pass
    if not tests.slips:
        return None
    explanations = []
    for description, other in tests.slips():
        try:
            model = refit(other.replace(used=tests.used))
        except InputError:
            continue
        explanations.append((_gap(tests, model), description, model))
    if not explanations:
        return None
    least, _, model = min(explanations, key=lambda found: found[0])
    if least > _EXPLAINED:
        return None
    # Different slips can give the very same tests, and nothing then tells them apart.
    causes = [description for gap, description, _ in explanations if gap < least + 1e-6]
    return Message(
        f"If {', or if '.join(causes[:3])}, it would be ",
        tests.strength_kind.in_words(model.values),
        ". Nothing was changed: ask the laboratory.",
    )


def _worse_than_a_constant(r_squared: float | None) -> Iterator[str]:
    if r_squared is not None and r_squared < -1e-6:
        yield (
            f"The envelope matches the tests worse than their mean strength does (R² is {r_squared:.2f}). Check the "
            "tests, and any value that is held or set."
        )


def _slopes_with_suction(tests: Tests, model: StrengthModel) -> Array:
    """In degrees, from each tested suction to the next, at the tests' mean normal stress."""
    suctions = np.union1d(0, np.maximum(group_levels(tests.suction)[0], 0))
    stress = tests.failure_plane_stresses(model.phi)[0].mean()
    return np.asarray(atan(np.diff(model.shear_strength(stress, suctions)) / np.diff(suctions)))


def _falling_with_suction(tests: Tests, model: StrengthModel) -> Iterator[str]:
    phi_b = model.values.get("phi_b", 0.0)
    if model.is_planar and phi_b < -_LEVEL:
        yield Message(
            model.term_of("phi_b"),
            f" is {phi_b:.1f}°, so this plane loses strength from the first suction on. Check the suctions. If "
            "the strength rises and then falls, choose a curved model",
            Remedy(model="piecewise"),
            ".",
        )
    elif weaken_with_suction(tests):
        yield "The tests lose strength with suction, and never gain any. Check the suctions and their sign."
    elif tests.has_suction and model.knows_suction:
        slopes = _slopes_with_suction(tests, model)
        if (slopes < -_LEVEL).any() and (slopes < _LEVEL).all():
            yield Message(
                "This surface loses strength with suction, and never gains any. Check the suctions, or compare the "
                "models",
                COMPARE_MODELS,
                ".",
            )


def doubted_sample(name: str) -> Message:
    """A pool would otherwise hide a sample whose numbers may be misread."""
    return Message(
        f"The pool holds {name}, whose own result is far from the laboratory's. Check that set, or leave it out",
        Remedy(leave_out=name).in_python(f"tests.without({name!r})"),
        ".",
    )
