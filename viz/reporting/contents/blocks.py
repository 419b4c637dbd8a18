"""The kinds of thing in a report, which each format sets in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass

from viz.figures.canvas import Spec
from viz.reporting.markup import Markup, with_symbols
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
    is_small: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", with_symbols(self.text))


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    is_warning: bool = False
    is_doubt: bool = False
    is_small: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "items", [with_symbols(item) for item in self.items])

    @property
    def tone(self) -> str:
        """Which of "doubt" and "warning" it is, or nothing for plain notes."""
        if self.is_doubt:
            return "doubt"
        return "warning" if self.is_warning else ""


@dataclass(frozen=True, eq=False)
class Picture:
    number: int
    name: str
    spec: Spec
    caption: Markup
    is_small: bool = False
    # Its soil and model, for its file's name.
    shows: str = ""


Block = Heading | Paragraph | Bullets | Table | Picture


def kept_together(blocks: Sequence[Block]) -> list[list[Block]]:
    """The blocks in groups that no page break should part: headings with what follows, and each compact block."""
    groups: list[list[Block]] = []
    is_compact = False
    for block in blocks:
        follows_heading = bool(groups) and isinstance(groups[-1][-1], Heading)
        if follows_heading or (is_compact and not isinstance(block, Heading)):
            groups[-1].append(block)
        else:
            groups.append([block])
        if isinstance(block, Heading):
            is_compact = block.is_compact
    return groups
