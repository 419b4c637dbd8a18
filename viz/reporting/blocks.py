"""The kinds of thing in a report, which each format sets in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass

from viz.figures.canvas import Spec
from viz.reporting.markup import Markup
from viz.reporting.tables import Table


@dataclass(frozen=True)
class Heading:
    """What stands between one that `is_compact` and the next heading stays on one page."""

    text: str
    level: int
    is_compact: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_equation: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    is_warning: bool = False
    is_doubt: bool = False


@dataclass(frozen=True, eq=False)
class Picture:
    number: int
    name: str
    spec: Spec
    caption: Markup
    is_small: bool = False


Block = Heading | Paragraph | Bullets | Table | Picture
