"""The numbers in the files that the command and the page write."""

import csv
import html
import io
import re
from xml.etree import ElementTree

import openpyxl

NUMBER = r"[-−]?\d+(?:\.\d+)?(?:e[-+]?\d+)?"


def is_rounding_of(shown, value):
    """A text may be rounded to its last digit. A number is in full."""
    if shown is None or value is None:
        return shown is value
    if not isinstance(shown, str):
        return abs(shown - value) <= 1e-4 * max(abs(value), 1)
    digits, _, power = shown.replace("−", "-").partition("e")
    step = 10.0 ** (int(power or 0) - len(digits.partition(".")[2]))
    return abs(float(shown.replace("−", "-")) - value) <= 0.51 * step + 1e-4 * abs(value)


def plain(markup):
    return html.unescape(re.sub("<[^>]*>", "", markup.replace("<br>", " ")))


def rmse_in(text):
    match = re.search(rf"RMSE(?: =)? ({NUMBER})", text)
    return match and match[1]


def sheets_of(content):
    """The rows of each sheet of a workbook, by their headers."""
    sheets = {}
    for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True):
        if sheet.title in ("Summary", "Parameters"):
            headers, *rows = sheet.values
            sheets[sheet.title] = [dict(zip(headers, row, strict=False)) for row in rows]
    return sheets


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def report_tables(content):
    """The caption and the rows of each table of an HTML report."""
    for caption, body in re.findall(r"<table><caption>(.*?)</caption>(.*?)</table>", content.decode(), re.S):
        lines = re.findall("<tr.*?</tr>", body, re.S)
        headers, *rows = ([plain(cell) for cell in re.findall("<t[dh].*?</t[dh]>", line, re.S)] for line in lines)
        yield plain(caption), [dict(zip(headers, row, strict=False)) for row in rows]


def svg_words(content):
    """Each change of type starts a new text, so a space may stand within a symbol."""
    texts = (part for part in ElementTree.fromstring(content).iter() if part.tag.endswith("}text"))
    return " ".join("".join(text.itertext()) for text in texts)


def svg_places(content):
    """The coordinates of each line, shape and text."""
    parts = ElementTree.fromstring(content).iter()
    places = (" ".join(part.get(name, "") for name in ("d", "points", "x", "y")) for part in parts)
    return [[float(number) for number in re.findall(r"-?\d*\.?\d+", place)] for place in places]


def chart_words(chart):
    layout = chart["layout"]
    notes = [*layout.get("annotations", ()), *layout.get("scene", {}).get("annotations", ())]
    names = [trace.get("name", "") for trace in chart["data"] if trace.get("showlegend")]
    return plain(" ".join([*(note.get("text", "") for note in notes), *names]))


def axis_titles(chart):
    parts = chart["layout"] | chart["layout"].get("scene", {})
    axes = [axis for name, axis in parts.items() if name[1:5] == "axis"]
    return [title for axis in axes if (title := plain(axis.get("title", {}).get("text") or ""))]
