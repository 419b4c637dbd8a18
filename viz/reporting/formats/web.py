"""A report as one HTML file that needs no network."""

import base64
import html
from collections.abc import Mapping

from viz.export.embedding import viewer_fragment
from viz.reporting.contents.blocks import Block, Bullets, Heading, Paragraph, Picture
from viz.reporting.contents.document import Document
from viz.reporting.markup import to_html, to_plain
from viz.reporting.tables import Table, shown

_STYLE = """
body { font: 15px/1.5 Arial, 'Liberation Sans', sans-serif; color: #1f2429 }
body { max-width: 860px; margin: 40px auto; padding: 0 20px }
h1 { font-size: 28px; margin-bottom: 0 } h2 { margin-top: 44px; border-bottom: 1px solid #c9ced3 }
h3 { margin-bottom: 6px }
.byline, .hint { color: #59636d; font-size: 13px } .equation { text-align: center; font-size: 17px }
.table { overflow-x: auto } table { border-collapse: collapse; margin: 14px 0; font-size: 14px }
caption { text-align: left; font-weight: bold; padding-bottom: 4px; white-space: nowrap }
th, td { padding: 3px 8px; text-align: left } td { vertical-align: top }
th { font-weight: normal; border-block: 1px solid #1f2429; vertical-align: bottom }
tr:last-child td { border-bottom: 1px solid #1f2429 } .number { text-align: right; font-variant-numeric: tabular-nums }
.warning { background: #fdf4e3; border-left: 3px solid #c98a00; padding: 8px 12px 8px 28px }
.doubt { background: #fdefea; border-left: 3px solid #9c2a10; padding: 8px 12px 8px 28px }
figure { margin: 28px 0; break-inside: avoid }
figure img { display: block; margin: 0 auto 8px; width: 100%; max-width: 700px }
.small { font-size: 14px; margin: 6px 0 } figure.small img { max-width: 440px }
.compact table { margin: 6px 0 } .compact th { min-width: 76px }
figure .unsatviz { margin: 0 auto 8px }
"""


def _table(table: Table, number: int) -> str:
    def row(cells: list[str], tag: str) -> str:
        kinds = [' class="number"' if numeric else "" for numeric in table.numeric]
        return (
            "<tr>"
            + "".join(f"<{tag}{k}>{to_html(cell)}</{tag}>" for cell, k in zip(cells, kinds, strict=True))
            + "</tr>"
        )

    rows = "\n".join([row(list(table.headers), "th"), *(row([shown(c) for c in cells], "td") for cells in table.rows)])
    caption = table.title and f"<caption>Table {number}. {to_html(table.title)}</caption>"
    look = "table" if table.title else "table compact"
    return f'<div class="{look}"><table>{caption}\n{rows}</table></div>'


def _picture(document: Document, picture: Picture, svgs: Mapping[int, bytes]) -> str:
    """A 3D figure can be turned."""
    caption, look = to_plain(picture.caption), ' class="small"' if picture.is_small else ""
    if picture.number in svgs:
        source = base64.b64encode(svgs[picture.number]).decode()
        shown = f'<img alt="{html.escape(caption)}" src="data:image/svg+xml;base64,{source}">'
    else:
        shown = viewer_fragment(picture.spec, document.export, caption)
    return f"<figure{look}>{shown}<figcaption><b>Figure {picture.number}.</b> {picture.caption}</figcaption></figure>"


def to_web(document: Document, svgs: Mapping[int, bytes]) -> bytes:
    """`svgs` are the figures that are not 3D."""
    titled = [block for block in document.blocks if isinstance(block, Table) and block.title]
    tables = {id(table): number for number, table in enumerate(titled, 1)}

    def element(block: Block) -> str:
        if isinstance(block, Heading):
            return f"<h{block.level}>{to_html(block.text)}</h{block.level}>"
        if isinstance(block, Paragraph):
            look = "equation" if block.is_equation else ""
            if block.is_small:
                look = "small"
            return f'<p class="{look}">{to_html(block.text)}</p>'
        if isinstance(block, Bullets):
            items = "".join(f"<li>{to_html(item)}</li>" for item in block.items)
            look = f"{block.tone} small" if block.is_small else block.tone
            return f'<ul class="{look}">{items}</ul>'
        if isinstance(block, Table):
            return _table(block, tables.get(id(block), 0))
        return _picture(document, block, svgs)

    title, body = to_html(document.title), "\n".join(map(element, document.blocks))
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f'<style>{_STYLE}</style></head>\n<body><h1>{title}</h1><p class="byline">{document.byline}</p>\n'
        f"{body}\n</body></html>\n"
    ).encode(errors="replace")
