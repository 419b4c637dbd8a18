"""Physical page sizes, and the type that goes with each."""

import dataclasses
import math
from dataclasses import dataclass
from numbers import Real

from viz.errors import ExportError, choose
from viz.messages import Remedy

PT_PER_MM = 72 / 25.4
PT_PER_PX = 0.75
MM_PER_PX = PT_PER_PX / PT_PER_MM
_NARROWEST_MM, _WIDEST_MM, _LOWEST_MM = 50, 1200, 20


@dataclass(frozen=True)
class Page:
    """The paper that a figure is set on. `viz.PRESETS` holds one for each preset's name.

    Attributes
    ----------
    width_mm : float
        The figure's whole width, in mm.
    text, smallest_text : float
        The usual size of type and the smallest allowed, in points.
    dpi : float
        Dots per inch, for PNG, TIFF and JPEG.
    thinnest_line : float
        In points.
    black_and_white : bool
        Whether dashes and markers take the place of colour.
    height_mm : float or None
        The figure's whole height, in mm. With none, it is as tall as it needs, up to `tallest_mm`.
    """

    width_mm: float
    text: float
    smallest_text: float
    dpi: float
    thinnest_line: float = 0.25
    black_and_white: bool = False
    height_mm: float | None = None
    tallest_mm: float = 225.0
    most_height_to_width: float = 1.6
    # The size of type, in pixels, beside which a figure's lines and markers have their sizes on screen.
    screen_text: float = 16.0
    # A page that nobody asked for gives way to a figure's own width and height.
    is_asked_for: bool = True

    @property
    def width(self) -> float:
        return self.width_mm * PT_PER_MM

    @property
    def max_height(self) -> float:
        tallest = min(self.most_height_to_width * self.width_mm, max(self.tallest_mm, self.width_mm / 3))
        return (self.height_mm or tallest) * PT_PER_MM

    @property
    def per_px(self) -> float:
        """Points of line width or marker size for each pixel on screen, in step with the type."""
        return self.text / self.screen_text

    def with_type(self, size: float) -> "Page":
        """Type of another size. Lines and markers keep theirs."""
        share = size / self.text
        return dataclasses.replace(
            self, text=size, smallest_text=self.smallest_text * share, screen_text=self.screen_text * share
        )


# Page sizes by name, for `preset=` and the command's flag of that name.
PRESETS = {
    "report": Page(160, 9, 7, 300),
    "slide": Page(338.7, 18, 18, 300, 0.5, height_mm=190.5),
    "elsevier-single": Page(90, 8, 7, 1000),
    "elsevier-1.5": Page(140, 8.6, 7, 1000),
    "elsevier-double": Page(190, 9, 7, 1000),
    "springer-single": Page(84, 8, 8, 1200, 0.3),
    "springer-double": Page(174, 9, 8, 1200, 0.3),
    "asce-single": Page(88.9, 8, 8, 600, 0.3, black_and_white=True),
}


def checked(value: object, name: str, low: float, high: float) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not (math.isfinite(value) and low <= float(value) <= high)
    ):
        raise ExportError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}.")
    return float(value)


def page_for(preset: str | None, width_mm: float | None, dpi: float | None, black_and_white: bool | None) -> Page:
    """The preset, with whatever is given beside it."""
    page = PRESETS[choose(preset or "report", PRESETS, "preset")]
    if width_mm is not None:
        width = checked(width_mm, "The width in mm", _NARROWEST_MM, _WIDEST_MM)
        page = dataclasses.replace(
            page,
            width_mm=width,
            text=8 if preset is None and width < 120 else page.text,
            height_mm=page.height_mm and page.height_mm * width / page.width_mm,
            tallest_mm=max(page.tallest_mm, width),
        )
    elif preset is None:
        page = dataclasses.replace(page, is_asked_for=False)
    if dpi is not None:
        page = dataclasses.replace(page, dpi=checked(dpi, "The dpi", 30, 2400))
    return page if black_and_white is None else dataclasses.replace(page, black_and_white=bool(black_and_white))


def for_screen(page: Page, has_panels: bool = False) -> Page:
    """Type of this size on this width can be read on a phone, and is large on a projector."""
    width = 170 if has_panels else 116
    return dataclasses.replace(page, width_mm=width, text=9, tallest_mm=width)


def _at_width(page: Page, width_mm: float) -> Page:
    if not _NARROWEST_MM <= width_mm <= _WIDEST_MM:
        raise ExportError(
            f"The figure's own size makes it {width_mm:.0f} mm wide, and a page is {_NARROWEST_MM} to {_WIDEST_MM} mm. "
            "Change its width, or give one for the page",
            Remedy(width_mm=...),
            ".",
        )
    return page_for(None, width_mm, page.dpi, page.black_and_white)


def sized(page: Page, width_px: float | None, height_px: float | None, height_mm: float | None = None) -> Page:
    """The page for a figure with a size of its own: that size, at 96 pixels an inch, or else its proportions.

    `height_mm` is a height that was asked for.
    """
    shape = height_px / width_px if width_px and height_px else None
    if width_px and not page.is_asked_for:
        page = _at_width(page, height_mm / shape if height_mm and shape else width_px * MM_PER_PX)
    if height_mm or not height_px:
        return dataclasses.replace(page, height_mm=height_mm) if height_mm else page
    height = page.width_mm * shape if shape else height_px * MM_PER_PX
    if page.height_mm and height > page.height_mm:  # A slide cannot grow, so the figure narrows.
        width = page.height_mm / shape if shape else page.width_mm
        return dataclasses.replace(page, width_mm=width)
    return dataclasses.replace(page, height_mm=checked(height, "The figure's height in mm", _LOWEST_MM, 2 * _WIDEST_MM))
