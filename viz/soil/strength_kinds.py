"""Effective and undrained strength: what each calls its parameters, and what each can determine.

A model's `cohesion` and `phi` hold both kinds, and c_u must never pass for c′. So ask the kind for a name or a symbol.
"""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from viz.messages import Message
from viz.soil.parameters import Parameter
from viz.soil.strength import StrengthModel
from viz.soil.terms import C_U, PHI_U

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class StrengthKind:
    name: str
    # What the model's `cohesion` and `phi` are called: in a table or a flag, in a sentence, and in markup.
    names: Mapping[str, str]
    texts: Mapping[str, str]
    symbols: Mapping[str, str]
    cohesion_label: str
    envelope_title: str
    # Whether a saturated soil's normal stress is "Effective" or "Total", and the mark on its symbol.
    stress_word: str
    prime: str
    # Values that this kind fixes, unless the user gives others.
    held: Mapping[str, float]
    # Whether strength rises with confining stress. If not, there is no φ′, R², suction level or choice of model.
    has_friction: bool

    def named(self, values: Mapping[str, T]) -> dict[str, T]:
        """A model's values under this kind's own names.

        >>> UNDRAINED.named({"cohesion": 60, "phi": 0})
        {'c_u': 60, 'phi_u': 0}
        """
        return {self.names.get(name, name): value for name, value in values.items()}

    def specs(self, model: StrengthModel) -> dict[str, Parameter]:
        """The model's parameters, with this kind's symbols."""
        if self.has_friction:
            return model.specs
        return {
            name: dataclasses.replace(spec, symbol=self.symbols.get(name, spec.symbol))
            for name, spec in model.specs.items()
        }

    def worded(self, text: str) -> Message:
        """A message about a model, with this kind's symbols for its parameters."""
        return Message(text).with_symbols({} if self.has_friction else self.symbols)

    def in_words(self, values: Mapping[str, float]) -> Message:
        """
        >>> EFFECTIVE.in_words({"cohesion": 5, "phi": 32}), UNDRAINED.in_words({"cohesion": 60, "phi": 0})
        ('c′ 5.0 kPa, φ′ 32.0°', 'c_u 60.0 kPa')
        """
        units = {"cohesion": " kPa", "phi": "°"}
        shown = [name for name in units if name in values and name not in self.held]
        return Message.joined((Message(self.texts[name], f" {values[name]:.1f}{units[name]}") for name in shown), ", ")

    def mean_in_words(self, values: Mapping[str, float]) -> str:
        """What follows "The mean is". A strength that is one number needs no symbol."""
        return self.in_words(values).text if self.has_friction else f"{values['cohesion']:.1f} kPa"

    def model_title(self, model: StrengthModel) -> str:
        return model.title if self.has_friction else self.name.title()

    def equation(self, model: StrengthModel) -> str:
        """The right side of τ_f = ..., in markup."""
        if model.knows_suction and self.has_friction:
            return model.whole_equation
        if not model.is_straight:  # Its last term is what suction adds.
            return model.whole_equation.rpartition(" + ")[0]
        friction = f" + <i>σ</i>{self.prime} tan {self.symbols['phi']}"
        return self.symbols["cohesion"] + (friction if self.has_friction or model.phi else "")


EFFECTIVE = StrengthKind(
    name="effective",
    names={"cohesion": "cohesion", "phi": "phi"},
    texts={"cohesion": "c′", "phi": "φ′"},
    symbols={"cohesion": "<i>c</i>′", "phi": "<i>φ</i>′"},
    cohesion_label="Effective cohesion",
    envelope_title="Mohr–Coulomb envelope",
    stress_word="Effective",
    prime="′",
    held={},
    has_friction=True,
)
UNDRAINED = StrengthKind(
    name="undrained",
    names={"cohesion": "c_u", "phi": "phi_u"},
    texts={"cohesion": C_U, "phi": PHI_U},
    symbols={"cohesion": C_U.markup, "phi": PHI_U.markup},
    cohesion_label="Undrained strength",
    envelope_title="Undrained strength",
    stress_word="Total",
    prime="",
    held={"phi": 0.0},
    has_friction=False,
)


def strength_kind(undrained: bool) -> StrengthKind:
    return UNDRAINED if undrained else EFFECTIVE
