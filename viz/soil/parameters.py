"""Named, bounded parameters: what the fit, the command line and the page know about any model."""

import dataclasses
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, ClassVar, Literal, Self

import numpy as np

from viz.errors import InputError
from viz.messages import Message, Remedy, Term


@dataclass(frozen=True)
class Parameter:
    """How one parameter is written, bounded and searched for.

    Parameters
    ----------
    symbol, unit : str
        The symbol may hold <i>, <sub> and <sup>.
    typical, low, high : float
        A value to start from, and the limits.
    scale : {"linear", "tangent", "log"}
        Where it acts most nearly in a straight line, which is where the fit works. A logarithm is taken from `low`.
    search : tuple of float, "suction" or "inverse suction"
        The starts to try, for a parameter that bends the curve.
    is_fitted : bool
        False for a value that the measurements say nothing about, which is either given or absent.
    """

    symbol: str
    unit: str
    typical: float
    low: float = -math.inf
    high: float = math.inf
    scale: Literal["linear", "tangent", "log"] = "linear"
    search: tuple[float, ...] | Literal["suction", "inverse suction"] = ()
    is_fitted: bool = True

    def term(self, name: str) -> Term:
        """For a message."""
        return Term(name, self.symbol)

    def at(self, place: int) -> "Parameter":
        """As one of a series, counted from 1."""
        return dataclasses.replace(self, symbol=f"{self.symbol}<sub>{place}</sub>")

    def check(self, name: str, value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(self.term(name), f" must be one finite number, not {value!r}.")
        number = float(value)
        if number < self.low or (number == self.low and (self.scale == "log" or self.low == -90)):
            limit = "at least" if self.low == 0 and self.scale != "log" else "over"
            raise InputError(
                self.term(name), f" must be {limit} {self.show(self.low)}, not {number:g}. Give a larger value."
            )
        if number >= self.high:
            raise InputError(
                self.term(name), f" must be under {self.show(self.high)}, not {number:g}. Give a smaller value."
            )
        return number

    def show(self, value: float) -> str:
        """A value with its unit, to the precision that soil tests deserve."""
        if self.unit == "°" and 0.001 <= abs(value) < 0.95:  # At very high suctions a small angle is much strength.
            return f"{value:.2g}°"
        if self.unit == "°":
            return f"{value + 0.0:.1f}°".replace("-0.0°", "0.0°")
        return f"{significant(value)} {self.unit}".strip()


def significant(value: float, digits: int = 3) -> str:
    """
    >>> significant(13.611), significant(1402.3), significant(0.004233), significant(1e-13), significant(2.001)
    ('13.6', '1400', '0.00423', '0', '2')
    """
    if abs(value) < 1e-9:
        return "0"
    return f"{float(f'{value:.{digits}g}'):.7g}"


def parameter(spec: Parameter, default: Any = dataclasses.MISSING) -> Any:
    """A dataclass field that can be fitted. A tuple of values is known as name_1, name_2, ...

    Parameters
    ----------
    spec : Parameter
        How it is written and bounded.
    default : float, optional
        Its value where none is given.

    Returns
    -------
    dataclasses.Field
    """
    return dataclasses.field(default=default, metadata={"parameter": spec})


def series_place(name: str) -> tuple[str, int]:
    """The field that a name belongs to, and its place in a series, from 1; 0 for a whole field.

    >>> series_place("phi_b_2"), series_place("phi_b")
    (('phi_b', 2), ('phi_b', 0))
    """
    found = re.fullmatch(r"(.+)_([1-9][0-9]{0,3})", name)
    return (found[1], int(found[2])) if found else (name, 0)


def is_series(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


@dataclass(frozen=True)
class Parametric:
    """Base of strength models and retention curves."""

    name: ClassVar[str]
    title: ClassVar[str]
    equation: ClassVar[str]

    @classmethod
    def _register(cls, registry: dict[str, Any]) -> None:
        """Under its own name. A subclass with none goes by its class's, and never takes its parent's place."""
        if "name" in vars(cls):
            registry[cls.name] = cls
            cls.title = getattr(cls, "title", cls.__name__)
        else:
            cls.name = cls.__name__.lower()
            cls.title = vars(cls).get("title", cls.__name__)

    def __post_init__(self) -> None:
        optional = {field.name for field in dataclasses.fields(self) if field.default is None}
        for name, spec in self.declared().items():
            value = getattr(self, name)
            if is_series(value) and self.is_table(name):
                object.__setattr__(self, name, tuple(spec.check(name, item) for item in value))
            elif value is not None or name not in optional:
                object.__setattr__(self, name, spec.check(name, value))

    @classmethod
    def is_table(cls, name: str) -> bool:
        """Whether a field may hold several values."""
        return any(field.name == name and "tuple" in str(field.type) for field in dataclasses.fields(cls))

    @classmethod
    def declared(cls) -> dict[str, Parameter]:
        return {f.name: f.metadata["parameter"] for f in dataclasses.fields(cls) if "parameter" in f.metadata}

    @classmethod
    def term(cls) -> Term:
        """For a message: its name, which the page shows as its title."""
        return Term.titled(cls.name, cls.title)

    @classmethod
    def term_of(cls, name: str) -> Term:
        """For a message: a parameter's name, which the page shows as its symbol. Any other name stays as it is."""
        declared, (stem, place) = cls.declared(), series_place(name)
        if name in declared:
            return declared[name].term(name)
        return declared[stem].at(place).term(name) if stem in declared else Term(name)

    @classmethod
    def terms_of(cls, names: Iterable[str], last: str | None = None) -> Message:
        return Message.joined(map(cls.term_of, names), ", ", last)

    @classmethod
    def fitted(cls) -> dict[str, Parameter]:
        return {name: spec for name, spec in cls.declared().items() if spec.is_fitted}

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        return {f.name: f.default for f in dataclasses.fields(cls) if f.default is not dataclasses.MISSING}

    @classmethod
    def accepts(cls, name: str) -> bool:
        stem, place = series_place(name)
        return name in cls.field_names() or bool(place and stem in cls.declared() and cls.is_table(stem))

    @classmethod
    def field_names(cls) -> list[str]:
        """The fields that can be given."""
        return [field.name for field in dataclasses.fields(cls) if field.init]

    @classmethod
    def check_names(cls, values: Mapping[str, Any]) -> None:
        for name in values:
            if not cls.accepts(name):
                known = cls.terms_of(each for each in cls.field_names() if each != "retention")
                raise InputError(cls.term(), f" has no parameter {name!r}. It has: ", known, ".")

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        """Build from typed values, saying which are missing."""
        cls.check_names(values)
        fields = set(cls.field_names())
        gathered = {name: value for name, value in values.items() if name in fields}
        for name in sorted(values.keys() - fields, key=series_place):
            stem, place = series_place(name)
            items = np.atleast_1d(gathered.get(stem, [])).tolist()
            if place > len(items) + 1:
                before = cls.term_of(f"{stem}_{place - 1}")
                raise InputError(cls.term_of(name), " is given without ", before, ". Give a value for each.")
            gathered[stem] = (*items[: place - 1], values[name], *items[place:])
        if missing := [name for name in cls.declared() if name not in gathered and name not in cls.defaults()]:
            typed = Remedy(parameters={name: cls.declared()[name].typical for name in missing})
            raise InputError(
                cls.term(), " needs ", cls.terms_of(missing), ". Give data to fit, or type values", typed, "."
            )
        return cls(**gathered)

    @classmethod
    def restored(cls, fields: Mapping[str, Any]) -> Self:
        """From another's `vars`, unchecked. It is filled in directly, since the class is frozen."""
        model = object.__new__(cls)
        vars(model).update(fields)
        return model

    def entry(self, name: str) -> Any:
        """All that was given for a field: for a table, a tuple."""
        return getattr(self, name)

    def optional(self, name: str) -> Any:
        """A field that only some kinds have, such as `air_entry`. It is None for the others."""
        return getattr(self, name, None)

    @property
    def specs(self) -> dict[str, Parameter]:
        """The parameters in use, by the names of `values`."""
        found = {}
        for name, spec in self.declared().items():
            value = self.entry(name)
            if isinstance(value, tuple):
                for index in range(1, len(value) + 1):
                    found[f"{name}_{index}"] = spec.at(index)
            elif value is not None:
                found[name] = spec
        return found

    @property
    def values(self) -> dict[str, float]:
        numbers = [np.atleast_1d(v) for name in self.declared() if (v := self.entry(name)) is not None]
        return dict(zip(self.specs, np.concatenate(numbers).tolist(), strict=True))

    @property
    def typed(self) -> dict[str, Any]:
        """What `from_values` needs to make this again, apart from a retention curve."""
        fields = {name: self.entry(name) for name in self.field_names()}
        return {k: list(v) if isinstance(v, tuple) else v for k, v in fields.items() if isinstance(v, float | tuple)}

    def _unknown(self, name: str) -> InputError:
        return InputError(self.term(), f" has no parameter {name!r} here. It has: ", self.terms_of(self.specs), ".")

    def with_values(self, values: Mapping[str, Any], *, check: bool = True) -> Self:
        """A copy with some parameters changed. A fit passes through unphysical values, so it skips the check."""
        changed = self.restored(vars(self))
        fields = vars(changed)
        for name, value in values.items():
            if name in fields:
                fields[name] = value
                continue
            stem, place = series_place(name)
            items = fields.get(stem)
            if not (isinstance(items, tuple) and 1 <= place <= len(items)):
                raise self._unknown(name)
            fields[stem] = (*items[: place - 1], value, *items[place:])
        return dataclasses.replace(changed) if check else changed
