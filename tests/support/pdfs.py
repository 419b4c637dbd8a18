"""What a PDF really holds, read back by a library that did not write it."""

import io
import re
from dataclasses import dataclass, field

import numpy as np
from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import PDFStream, stream_value

_TEXT_OR_PATH = re.compile(
    rb"(\((?:\\.|[^\\()])*\))|(?<!\S)(?:(?:-?[\d.]+\s+){2}[ml]\s+|(?:-?[\d.]+\s+){6}c\s+)+", re.S
)


@dataclass
class Page:
    size: np.ndarray
    letters: list = field(default_factory=list)
    boxes: list = field(default_factory=list)
    sizes: list = field(default_factory=list)
    fonts: set = field(default_factory=set)
    bitmaps: int = 0

    @property
    def text(self):
        """With no spaces, which a PDF need not hold."""
        return "".join(self.letters)

    @property
    def width_mm(self):
        return self.size[0] * 25.4 / 72

    def clipped(self):
        outside = [(box < 0).any() or (box > self.size).any() for box in self.boxes]
        return "".join(np.array(self.letters)[outside])

    def overlaps(self):
        """Pairs of letters whose boxes no edge of either separates."""
        boxes = np.array(self.boxes)
        edges = boxes[:, 1:3] - boxes[:, :2]
        along = np.einsum("iad,jcd->ijac", edges, boxes)
        own = along[np.arange(len(boxes)), np.arange(len(boxes))][:, None]
        apart = ((along.min(-1) > own.max(-1)) | (along.max(-1) < own.min(-1))).any(-1)
        pairs = np.argwhere(np.triu(~(apart | apart.T), 1))
        return [(self.text[max(i - 4, 0) : i + 5], self.text[max(j - 4, 0) : j + 5]) for i, j in pairs]


class _Reader(PDFTextDevice):
    def render_image(self, name, stream):
        self.page.bitmaps += 1

    def begin_figure(self, name, bbox, matrix):
        self.outer = [*getattr(self, "outer", []), self.ctm]

    def end_figure(self, name):
        self.ctm = self.outer.pop()

    def render_char(self, matrix, font, size, scaling, rise, cid, *_):
        advance, letter = font.char_width(cid) * size * scaling, font.to_unichr(cid)
        if letter.strip():
            turn, shift = np.reshape(matrix[:4], (2, 2)), matrix[4:]
            # The body of a capital, less the edges that kerning may share.
            corners = np.array([[0.2, 0], [0.8, 0], [0.8, 0.7], [0.2, 0.7]]) * [advance, size] + [0, rise]
            self.page.letters.append(letter)
            self.page.boxes.append(corners @ turn + shift)
            self.page.sizes.append(size * np.hypot(*turn[1]))
            self.page.fonts.add((type(font).__name__, any(key.startswith("FontFile") for key in font.descriptor)))
        return advance


class _TextInterpreter(PDFPageInterpreter):
    """It passes over the points of paths, which are most of a drawing and slow to parse."""

    def execute(self, streams):
        lighter = []
        for stream in map(stream_value, streams):
            lighter.append(PDFStream({}, _TEXT_OR_PATH.sub(lambda found: found[1] or b" ", stream.get_data())))
            lighter[-1].set_objid(stream.objid, stream.genno)  # A stream with no number is skipped.
        super().execute(lighter)


def pages(data):
    resources, found = PDFResourceManager(), []
    reader = _Reader(resources)
    for page in PDFPage.get_pages(io.BytesIO(data if isinstance(data, bytes) else data.read_bytes())):
        reader.page = Page(np.subtract(page.mediabox[2:], page.mediabox[:2]))
        _TextInterpreter(resources, reader).process_page(page)
        found.append(reader.page)
    return found
