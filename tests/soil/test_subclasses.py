"""A subclass supplies `added_strength`, or `_added`, which is its earlier name."""

from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx
from samples import MODELS, synthetic

import viz
from viz.soil.power import with_power_envelope

pytestmark = pytest.mark.usefixtures("registries")
HOOKS = ["added_strength", "_added"]


def subclass(*bases, **methods):
    return dataclass(frozen=True)(type("Mine", bases, {"name": "mine", "title": "Mine", **methods}))


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_built_in_model_supplies_the_hook_of_the_manual(model):
    assert model.added_strength.__name__ == model._added.__name__ == "added_strength"
    assert type(model).added_strength is not viz.StrengthModel.added_strength


@pytest.mark.parametrize("hook", HOOKS)
@pytest.mark.parametrize("base", [viz.StrengthModel, viz.Linear])
def test_either_name_gives_the_strength(base, hook):
    methods = {hook: lambda self, suction: np.sqrt(suction)}
    kind = subclass(base, **methods)
    for each in (kind, subclass(kind), subclass(type("Mixin", (), methods), base)):
        assert each(10, 45).shear_strength(50, [0, 100]) == approx([60, 70])
    assert with_power_envelope(kind)(10, 45, exponent=0.5).shear_strength(400, 100) == approx(220)


@pytest.mark.parametrize("called", HOOKS)
@pytest.mark.parametrize("hook", HOOKS)
def test_a_subclass_builds_on_a_built_in_model(hook, called):
    half = subclass(viz.Linear, **{hook: lambda self, suction: getattr(super(half, self), called)(suction) / 2})
    quarter = subclass(half, **{hook: lambda self, suction: getattr(super(quarter, self), hook)(suction) / 2})
    assert [kind(10, 45, 45).total_cohesion(100) for kind in (half, quarter)] == approx([60, 35])
    fitted = viz.fit(synthetic(viz.Linear(10, 30, 15)), half).model
    assert np.tan(np.radians(fitted.phi_b)) == approx(2 * np.tan(np.radians(15)))


def test_the_new_name_may_call_the_earlier_one():
    kind = subclass(viz.Linear, added_strength=lambda self, suction: self._added(suction) / 2)
    assert kind(10, 45, 45).total_cohesion(100) == approx(60)
