"""An empty presentation of a given size, with a master and layouts that fit it."""

import datetime
import re
from typing import Any

import numpy as np

from viz.export.office import describe

_GUIDE = re.compile(rb'(<p:guide (orient="horz" )?pos=")(\d+)')
_THEME_FONT = re.compile(rb'(<a:latin typeface=")Calibri')


def _stretch(owner: Any, factors: Any) -> None:
    """Every shape that has a place of its own. One that has none takes the master's."""
    for path, names in ((".//a:xfrm/a:off", ("x", "y")), (".//a:xfrm/a:ext", ("cx", "cy"))):
        for element in owner.element.xpath(path):
            for name, factor in zip(names, factors, strict=True):
                element.set(name, str(round(int(element.get(name)) * factor)))


def _related(part: Any, kind: str) -> Any:
    return next(link.target_part for link in part.rels.values() if link.reltype.endswith(kind))


def empty_deck(width: int, height: int, title: str) -> Any:
    """Lengths are EMU. python-pptx starts from a 4:3 template of 2013."""
    from pptx import Presentation

    deck: Any = Presentation()
    factors = np.array([width / deck.slide_width, height / deck.slide_height])
    deck.slide_width, deck.slide_height = width, height
    del deck.element.sldSz.attrib["type"]  # A size with no name is PowerPoint's own widescreen.
    for owner in (deck.slide_master, *deck.slide_layouts):
        _stretch(owner, factors)
        for date in owner.element.xpath(".//a:fld[starts-with(@type, 'datetime')]/a:t"):
            date.text = datetime.date.today().isoformat()
    # python-pptx keeps these two parts as bytes.
    view, theme = _related(deck.part, "/viewProps"), _related(deck.slide_master.part, "/theme")
    view.blob = _GUIDE.sub(lambda at: b"%s%d" % (at[1], round(int(at[3]) * factors[int(bool(at[2]))])), view.blob)
    theme.blob = _THEME_FONT.sub(rb"\1Arial", theme.blob)  # New text then matches the figure's.
    describe(deck, title)
    return deck
