"""The last touches that make each kind of file physical and self-contained."""

import html
import io
import re
import string
import struct
import zlib
from importlib import resources
from pathlib import Path

from viz.errors import ExportError
from viz.export import no_scripts
from viz.export.svg import font_rules
from viz.messages import Remedy
from viz.typeset.fonts.installed import bundled
from viz.typeset.presets import PT_PER_MM
from viz.typeset.sheet import Spec

FORMATS = ("pdf", "svg", "eps", "png", "tiff", "html", "pptx", "pgf")
_SPELLINGS = {"tif": "tiff", "htm": "html"}
_LONGEST_SIDE, _MOST_PIXELS = 16_000, 150e6
_PNG_HEADER_END = 33
# Plotly has no setting for the gap to a 3D axis's title, and in an orthographic view it runs into the ticks.
SPACE_TITLES = """plot => {
  const scene = plot._fullLayout.scene?._scene;
  if (!scene?.glplot) return;
  for (const axes of [scene.axesOptions, scene.glplot.axes]) axes.labelPad = [42, 42, 42];
  scene.glplot.redraw();
}"""

_PAGE_STYLE = "body { margin: 0 } #figure { position: fixed; left: 50%; top: 50%; width: 100%; height: 98vh }"
# Plotly writes these itself, in ticks and hovers.
_HOVER_LETTERS = string.printable + "−×µ\u00a0"


def format_of(path: Path) -> str:
    suffix = path.suffix.lower().lstrip(".")
    if suffix == "gif":
        raise ExportError('A GIF needs something that moves. Save a sweep, such as viz.sweep(figure, "turn").')
    if _SPELLINGS.get(suffix, suffix) not in FORMATS:
        raise ExportError(f"{path.name} names no format that can be written. End it in .{', .'.join(FORMATS)}.")
    return _SPELLINGS.get(suffix, suffix)


def check_pixels(width: float, height: float, dpi: float) -> None:
    across, up = width * dpi / 72, height * dpi / 72
    if max(across, up) > _LONGEST_SIDE or across * up > _MOST_PIXELS:
        raise ExportError(
            f"A picture of {across:.0f} by {up:.0f} pixels is too large. Lower the dpi",
            Remedy(dpi=...),
            ", or save a PDF.",
        )


def png_with_dpi(png: bytes, dpi: float) -> bytes:
    """The resolution is one small chunk, so the picture need not be unpacked to record it."""
    if (old := png.find(b"pHYs", 0, png.find(b"IDAT"))) > 0:
        png = png[: old - 4] + png[old + 17 :]
    chunk = b"pHYs" + struct.pack(">IIB", *[round(dpi / 0.0254)] * 2, 1)
    return png[:_PNG_HEADER_END] + struct.pack(">I13sI", 9, chunk, zlib.crc32(chunk)) + png[_PNG_HEADER_END:]


def tiff_from_png(png: bytes, dpi: float) -> bytes:
    from PIL import Image, PngImagePlugin

    # Opened by its own class, our own picture is not taken for a decompression bomb.
    picture = PngImagePlugin.PngImageFile(io.BytesIO(png)).convert("RGBA")
    paper, output = Image.new("RGB", picture.size, "white"), io.BytesIO()
    paper.paste(picture, mask=picture)
    paper.save(output, "TIFF", compression="tiff_lzw", dpi=(dpi, dpi))
    return output.getvalue()


# How each bitmap format is made of a PNG and its dpi.
BITMAPS = {"png": png_with_dpi, "tiff": tiff_from_png}


def physical_svg(svg: bytes, width: float) -> bytes:
    """Plotly's own SVG, `width` points wide and sized in millimetres."""
    text = svg.decode()
    root = re.search(r"<svg\b[^>]*>", text)
    box = root and re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', root[0])
    assert root and box
    across = width / PT_PER_MM
    size = f'<svg width="{across:.3f}mm" height="{across * float(box[2]) / float(box[1]):.3f}mm"'
    tag = re.sub(r'\s(width|height)="[^"]*"', "", root[0]).replace("<svg", size)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tag}{text[root.end() :]}'.encode()


def _bundled_fonts(figure: Spec) -> str:
    """For a reader with no Arial, as on Android. Another font would have other widths than those we measured."""
    letters = frozenset(str(figure) + _HOVER_LETTERS)
    return font_rules({bundled(bold, italic): letters for bold in (False, True) for italic in (False, True)})


def html_page(figure: Spec, title: str) -> bytes:
    """A figure that can be turned and hovered over, with plotly.js inside it. It fits any window."""
    from plotly.io.json import to_json_plotly
    from plotly.offline import get_plotlyjs

    config = {"displaylogo": False, "responsive": False, "showSendToCloud": False}
    fitting = (resources.files(__package__) / "html_page.js").read_text("utf-8")
    # Plotly remembers the size of each text that it has measured, so the fonts are loaded first.
    script = (
        "Promise.allSettled([...document.fonts].map(font => font.load()))"
        f".then(() => Plotly.newPlot('figure', {to_json_plotly({**figure, 'config': config})}))"
        f".then(plot => ({fitting})(plot, {SPACE_TITLES}));"
    )
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{html.escape(title)}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<style>{_bundled_fonts(figure)}{_PAGE_STYLE}</style></head><body>"
        f'{no_scripts.notice("this figure cannot be drawn")}<div id="figure"></div>'
        f"<script>{get_plotlyjs()}</script><script>{script}</script></body></html>\n"
    ).encode()
