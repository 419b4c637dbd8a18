"""The kinds of strength: what each calls its parameters and its third axis, and what each can determine.

A model's `cohesion` and `phi` hold every kind, and c_u must never pass for c′. So ask the kind for a name or a symbol.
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
_LESS_AIR = " − <i>u</i><sub>a</sub>"


@dataclass(frozen=True)
class ThirdAxis:
    """What a surface runs along, beside normal stress. Its values stand in the `suction` of tests and models."""

    # Its name in JSON, in a sentence, and at the head of an axis.
    key: str
    name: str
    label: str
    # Its symbol on an axis, and the shorter one for a table or a key.
    symbol: str
    short_symbol: str
    unit: str
    # Zero suction is saturated soil, where every surface starts. Zero water content is only another untested state.
    starts_at_zero: bool

    @property
    def title(self) -> str:
        return f"{self.label}, {self.symbol}"

    def show(self, value: float) -> str:
        """
        >>> SUCTION.show(50), WATER_CONTENT.show(12.5)
        ('50 kPa', '12.5%')
        """
        return f"{value:g}%" if self.unit == "%" else f"{value:g} {self.unit}"

    def at(self, value: float) -> str:
        """
        >>> SUCTION.at(50)
        'a suction of 50 kPa'
        """
        return f"a {self.name} of {self.show(value)}"


SUCTION = ThirdAxis(
    "suction", "suction", "Matric suction", "<i>u</i><sub>a</sub> − <i>u</i><sub>w</sub>", "<i>ψ</i>", "kPa", True
)
WATER_CONTENT = ThirdAxis("water_content", "water content", "Water content", "<i>w</i>", "<i>w</i>", "%", False)
SATURATION = ThirdAxis("saturation", "degree of saturation", "Degree of saturation", "<i>S</i>", "<i>S</i>", "%", False)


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
    # Whether suction explains the strength. If not, there is no net stress, φ^b, χ, retention curve or ideal path.
    knows_pore_pressures: bool = False
    third_axis: ThirdAxis = SUCTION
    # What the strength at zero normal stress is called, at one level of the third axis.
    intercept_label: str = "Total cohesion"

    @property
    def is_against_suction(self) -> bool:
        return self.third_axis is SUCTION

    def stress_name(self, is_unsaturated: bool) -> str:
        """
        >>> EFFECTIVE.stress_name(True), EFFECTIVE.stress_name(False), UNDRAINED.stress_name(True)
        ('Net', 'Effective', 'Total')
        """
        return "Net" if is_unsaturated and self.knows_pore_pressures else self.stress_word

    def stress_mark(self, is_unsaturated: bool) -> str:
        """What follows the symbol of a normal stress, in markup: − u_a, a prime, or nothing."""
        return _LESS_AIR if is_unsaturated and self.knows_pore_pressures else self.prime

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
        return Message(text).with_symbols({} if self.knows_pore_pressures else self.symbols)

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
    knows_pore_pressures=True,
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


def _total_stress_against(axis: ThirdAxis) -> StrengthKind:
    return StrengthKind(
        name=f"by {axis.name}",
        names={"cohesion": "c_total", "phi": "phi_total"},
        texts={"cohesion": "c", "phi": "φ"},
        symbols={"cohesion": "<i>c</i>", "phi": "<i>φ</i>"},
        cohesion_label="Cohesion",
        envelope_title="Total stress envelopes",
        stress_word="Total",
        prime="",
        held={},
        has_friction=True,
        third_axis=axis,
        intercept_label="Cohesion",
    )


# The kinds for tests with no suction, by the value of `against` that asks for each.
AGAINST = {"water-content": _total_stress_against(WATER_CONTENT), "saturation": _total_stress_against(SATURATION)}


def strength_kind(undrained: bool, against: str = "") -> StrengthKind:
    if against:
        return AGAINST[against]
    return UNDRAINED if undrained else EFFECTIVE
