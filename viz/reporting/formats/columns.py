"""How wide a table's columns are on paper, in the PDF and in Word."""

import functools

from viz.reporting.markup import to_plain
from viz.reporting.tables import Table, shown
from viz.typeset.reading.colours import BLACK
from viz.typeset.text import Run, plain_letters

TYPE_SIZE, PADDING = 8, 3
# Words that follow a column of numbers stand this far off them.
INDENT = 6
_MOST_STRETCH, _COMPACT_COLUMN, _LONGEST_WORD = 1.35, 66.0, 150.0


@functools.lru_cache(maxsize=4096)
def _width(text: str) -> float:
    return TYPE_SIZE * Run(plain_letters(text), 1, BLACK).width + 2 * PADDING + 1


def text_width(text: str) -> float:
    """With the padding of its cell."""
    return _width(to_plain(text))


def indents(table: Table) -> list[int]:
    numeric = table.numeric
    after_numbers = [False, *numeric]
    return [INDENT if after_numbers[place] and not numeric[place] else 0 for place in range(len(numeric))]


def column_widths(table: Table, room: float) -> list[float]:
    """In points. Where room is short, headers wrap first and then words, so that no number is broken."""
    least, whole, headed = [], [], []
    for place, (header, indent) in enumerate(zip(table.headers, indents(table), strict=True)):
        cells = [to_plain(shown(row[place])) for row in table.rows]
        words = {word for text in (to_plain(header), *cells) for word in text.split(" ")}
        least.append(min(max(map(_width, words)), _LONGEST_WORD) + indent)
        whole.append(max([least[-1], *(_width(cell) + indent for cell in cells)]))
        headed.append(max(whole[-1], text_width(header) + indent))
    # The tables of compact blocks have no title, and line up with each other.
    roomy = [max(w, _COMPACT_COLUMN) if not table.title else (w + 8) * _MOST_STRETCH for w in headed]
    narrower = [0.0] * len(least)
    for wider in (least, whole, headed, roomy):
        if sum(wider) > room:
            share = (room - sum(narrower)) / (sum(wider) - sum(narrower))
            return [low + share * (high - low) for low, high in zip(narrower, wider, strict=True)]
        narrower = wider
    return roomy
