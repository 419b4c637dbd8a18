"""A pool would hide what is wrong with one of its samples, since the others' scatter covers it."""

from collections.abc import Iterator
from functools import lru_cache

from viz.fitting.warnings.shape_of_tests import bend_down_with_stress, weaken_with_suction
from viz.messages import Message
from viz.soil.names import first_few
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests

# Fewer tests than this show no shape of their own.
_LEAST_TESTS = 6
_MOST_NAMED = 4


# The page asks again with each change to a pool, and its samples stay the same objects.
@lru_cache(maxsize=512)
def _shape_of(sample: Tests) -> tuple[bool, bool]:
    used = sample.subset(sample.used)
    return weaken_with_suction(used), bend_down_with_stress(used)


def sample_doubts(tests: Tests, model: StrengthModel) -> Iterator[Message]:
    if not tests.members or not tests.strength_kind.has_friction:
        return
    shapes = {each.name: _shape_of(each) for each in tests.by_sample() if each.used.sum() >= _LEAST_TESTS}
    weakening = [name for name, (weakens, _) in shapes.items() if weakens]
    bending = [name for name, (_, bends) in shapes.items() if bends and model.is_straight]
    for names, fault in ((weakening, "lose strength with suction"), (bending, "lie on a curve against stress")):
        # Among very many samples, chance alone marks one in a hundred.
        if len(names) > len(shapes) / 10:
            yield Message(f"In the pool, the tests of {first_few(names, _MOST_NAMED)} {fault}. Check each set alone.")
