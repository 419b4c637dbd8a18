"""The findings that make a fit's numbers unsafe to use. A sound set has none."""

from collections.abc import Callable, Iterator

from viz.errors import InputError
from viz.messages import Message, Remedy
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests

# Laboratories draw their envelopes by eye or by other rules, so smaller gaps than these are usual.
_PHI_GAP = 3.0
_COHESION_GAP = 15.0
_UNDRAINED_GAP = 0.10
# A slip is named only if undoing it comes this much nearer, so that chance does not supply one.
_EXPLAINED = 0.4
# No soil's effective friction angle lies outside these, the residual angles of plastic clays included.
_LOWEST_PHI, _HIGHEST_PHI = 5.0, 65.0
_LEVEL = 0.05

Refit = Callable[[Tests], StrengthModel]


def find_doubts(tests: Tests, model: StrengthModel, r_squared: float | None, refit: Refit) -> tuple[str, ...]:
    """`refit` fits other tests in the way that these were."""
    return (
        *_far_from_laboratory(tests, model, refit),
        *_unlikely_friction(tests, model),
        *_worse_than_a_constant(r_squared),
        *_falling_plane(model),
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
    if not is_far_from_laboratory(tests, model):
        return
    ours, theirs = (tests.strength_kind.in_words(values) for values in (_saturated(model), tests.reported))
    cause = _likely_slip(tests, refit) or "Check the file against the laboratory's report."
    yield Message("The result, ", ours, ", is far from the laboratory's own, ", theirs, ". ", cause)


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


def _unlikely_friction(tests: Tests, model: StrengthModel) -> Iterator[str]:
    if not tests.strength_kind.has_friction:
        return
    angles = [(model.phi, "")]
    if not model.has_one_phi and model.is_straight:
        angles = [(float(model.phi_at(level)), f" at a suction of {level:g} kPa") for level in model.kinks]
    lowest, where = min(angles)
    if lowest < _LOWEST_PHI:
        yield Message(
            f"φ′ is {lowest:.1f}°{where}, too near zero for an effective friction angle. Check the stresses and pore "
            "pressures, and whether the tests were undrained, in total stress",
            Remedy(undrained=True),
            ".",
        )
    highest, where = max(angles)
    if highest > _HIGHEST_PHI:
        yield f"φ′ is {highest:.1f}°{where}, too steep for a soil. Check the columns and their units."


def _worse_than_a_constant(r_squared: float | None) -> Iterator[str]:
    if r_squared is not None and r_squared < -1e-6:
        yield (
            f"The envelope matches the tests worse than their mean strength does (R² is {r_squared:.2f}). Check the "
            "tests, and any value that is held or set."
        )


def _falling_plane(model: StrengthModel) -> Iterator[str]:
    phi_b = model.values.get("phi_b", 0.0)
    if model.is_planar and phi_b < -_LEVEL:
        yield Message(
            model.term_of("phi_b"),
            f" is {phi_b:.1f}°, so this plane loses strength from the first suction on. Check the suctions. If "
            "the strength rises and then falls, choose a curved model",
            Remedy(model="piecewise"),
            ".",
        )


def doubted_sample(name: str) -> Message:
    """A pool would otherwise hide a sample whose numbers may be misread."""
    return Message(
        f"The pool holds {name}, whose own result is far from the laboratory's. Check that set, or leave it out",
        Remedy(leave_out=name).in_python(f"tests.without({name!r})"),
        ".",
    )
