"""Have a browser's tab turn our own SVG into a PDF or a PNG. Plotly is not loaded, and draws nothing again."""

import base64
import json
from typing import Any

from viz.errors import ExportError

_SHOW = """async (svg, width, height) => {
  const style = `<style>@page { size: ${width}pt ${height}pt; margin: 0 }
    svg { position: fixed; left: 0; top: 0 }</style>`;
  document.title = "Figure";
  document.body.innerHTML = style + svg;
  await Promise.all([...document.fonts].map(font => font.load()));
}"""
_PHOTOGRAPH = """async (svg, across, up) => {
  const picture = new Image();
  picture.src = "data:image/svg+xml," + encodeURIComponent(svg);
  await picture.decode();
  const canvas = Object.assign(document.createElement("canvas"), {width: across, height: up});
  canvas.getContext("2d").drawImage(picture, 0, 0, across, up);
  return canvas.toDataURL("image/png").split(",")[1];
}"""
_PRINT = {"printBackground": True, "preferCSSPageSize": True, "pageRanges": "1", "generateTaggedPDF": False}


async def _ask(tab: Any, command: str, parameters: dict[str, Any]) -> Any:
    answer = await tab.send_command(command, params=parameters)
    if "error" in answer:
        raise ConnectionError(answer["error"])
    return answer["result"]


async def _call(tab: Any, function: str, *arguments: object) -> Any:
    expression = f"({function})(...{json.dumps(arguments)})"
    result = await _ask(tab, "Runtime.evaluate", {"expression": expression, "awaitPromise": True})
    if "exceptionDetails" in result:
        cause = result["result"].get("description", "").partition("\n")[0]
        raise ExportError(f"The browser could not draw this figure ({cause}). Try --engine matplotlib.")
    return result["result"].get("value")


async def to_pdf(tab: Any, svg: str, width: float, height: float) -> bytes:
    """The sizes are points."""
    await _call(tab, _SHOW, svg, width, height)
    return base64.b64decode((await _ask(tab, "Page.printToPDF", _PRINT))["data"])


async def to_png(tab: Any, svg: str, across: int, up: int) -> bytes:
    """The sizes are pixels."""
    picture = await _call(tab, _PHOTOGRAPH, svg, across, up)
    if not picture:
        raise ExportError(f"The browser has no room for {across} by {up} pixels. Lower the dpi (--dpi), or save a PDF.")
    return base64.b64decode(picture)
