"""Values that stand outside a table's columns: in a block of settings, a title, a header or a file's name."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from viz.lab.grid.numbers import is_number
from viz.lab.grid.rows import Row
from viz.soil.units import LENGTH_UNITS, STRESS_UNITS, SUCTION_UNITS, convert, find_unit

_NUMBER = r"\d+(?:[.,]\d+)?"
_UNIT = r"[A-Za-zµ/²2]{1,7}"
_START = r"(?<![a-z])"
_NAMES = {
    "sigma3": rf"cell|confin[a-z]*|chamber|radial|σ ?[3c]|sig(?:ma)?[ _]?[3c]|{_START}(?:s3|cp)|zelldruck|围压|拘束圧",
    "net_stress": rf"normal[a-z]*|vertical|σ ?[nv]|sig(?:ma)?[ _]?[nv]|{_START}s[nv]|法向应力|垂直応力"
    "|stress applied|applied stress",
    "suction": rf"suction|suc[cç][a-zãó]*|saugspannung|suzione|ψ|ua ?[-−] ?uw|{_START}s(?= ?=)|吸力|サクション",
    "pore_pressure": rf"back|pore(?: water| air)?|air|contrapress[a-zãó]*|{_START}(?:u[awb]|pwp)(?= ?[=:(])",
    "water_content": rf"(?:water|moisture) content|moisture|umidade|含水[率量比]|{_START}(?:w|mc)(?= ?[=:(])",
    "saturation": rf"saturation|sättigungsgrad|饱和度|飽和度|{_START}sr(?= ?[=:(])",
    "diameter": r"di[aâá]m[a-zè]*\.?|dia\.?|durchmesser|直径",
    "height": r"height|altura|hauteur|höhe|altezza|高度|高さ",
    "area": r"area|área|fläche|面积|面積",
    "width": r"width|breadth|length|side|largura|lado|ancho|largeur|breite|larghezza|lato|边长",
    "length": r"length",
}
_BETWEEN = r"(?:[ _-]*(?:pressure|stress|of|at|is|specimen|sample|box|the)\b)*['′]?"
_NOT_THE_SIZE = re.compile(r"change|final|after shear|ram|piston|cap|stone|membrane|grain|particle|ring|gauge", re.I)
_NARROWEST_BOX = 35
BARE_STRESS = re.compile(rf"(?<![\d.,])({_NUMBER})[ _]?(kPa|MPa|kN/m[2²]|psi|psf|bar|kgf?/cm[2²])(?![a-z])", re.I)
_SIDES = re.compile(rf" ?{_NUMBER} ?(?:[cm]m|in)? ?[x×] ?\d")
_TWO_SIDES = re.compile(
    rf"(?:width|size|dimensions?|box)[\s:=]*(?:[(\[]([a-z]+)[)\]][\s:=]*)?({_NUMBER}) ?(?:[cm]m|in)? ?[x×] ?"
    rf"({_NUMBER}) ?([cm]m|in)?",
    re.I,
)
_UNIT_FIRST = re.compile(rf"[(\[]({_UNIT})[)\]][\s:=]+({_NUMBER})")

# A gap may also part two numbers, as in "Test 1 100 kPa", so it groups digits only where it can do nothing else.
_GROUPED = re.compile(
    r"(?<![\d.,])[1-9]\d{0,2}(?:[\u00a0\u202f\u2009'’]\d{3}| 0\d\d|,\d{3}(?= ?(?:kPa|psf)))(?!\d)"
    r"|(?:(?<=[=:])|(?<=[=:] ))[1-9]\d{0,2} \d{3}(?= ?[A-Za-z])"
)


def _ungrouped(text: str) -> str:
    """
    >>> _ungrouped("s = 1 500 kPa"), _ungrouped("Suction 1,000 kPa"), _ungrouped("Test 1 100 kPa")
    ('s = 1500 kPa', 'Suction 1000 kPa', 'Test 1 100 kPa')
    """
    return _GROUPED.sub(lambda number: re.sub(r"\D", "", number[0]), text)


def statements(rows: Sequence[Row]) -> Iterator[str]:
    """Each text with the number that belongs to it: the one to its right, or else the one under it."""
    for at, row in enumerate(rows):
        below = rows[at + 1] if at + 1 < len(rows) else []
        for index, cell in enumerate(row):
            if not cell.strip() or is_number(cell) or find_unit(cell):
                continue
            after = []
            for other in filter(str.strip, row[index + 1 : index + 4]):
                if not (is_number(other) or find_unit(other) or other.strip() in ":=" or _SIDES.match(other)):
                    break
                after.append(other)
            is_alone = not any(map(is_number, after)) and not any(map(is_number, row))
            if is_alone and index < len(below) and is_number(below[index]) and is_number(below[0] or "0"):
                after = [below[index]]
            yield " ".join([cell, *after])


def own_column(row: Row, place: int, count: int) -> Row:
    """A cover's row that has a number for each of `count` specimens, with only the one at this place."""
    numbers = [index for index, cell in enumerate(row) if is_number(cell)]
    if len(numbers) != count:
        return row
    return [cell for index, cell in enumerate(row) if index not in numbers or index == numbers[place]]


def _found(name: str, text: str) -> Iterator[tuple[float, str | None]]:
    pattern = rf"(?:{_NAMES[name]}){_BETWEEN}[\s_:=-]*(?:[(\[]?({_UNIT})[)\]]?[\s:=]+)?({_NUMBER})[ _]?({_UNIT})?"
    for before, number, after in re.findall(pattern, _ungrouped(text), re.I):
        yield float(number.replace(",", ".")), find_unit(before) or find_unit(after)


def stated_stress(name: str, texts: Iterable[str]) -> float | None:
    """In kPa, from the first text that names it.

    >>> stated_stress("sigma3", ["CU test", "Cell pressure (MPa) 0.2"]), stated_stress("suction", ["clay_s=50.csv"])
    (200.0, 50.0)
    """
    for text in texts:
        for number, unit in _found(name, text):
            if unit is None or unit in STRESS_UNITS:
                return number * STRESS_UNITS[unit or "kPa"]
            if name == "suction" and unit in SUCTION_UNITS:
                return float(convert(np.array(number), unit))
    return None


def stated_percent(name: str, texts: Iterable[str]) -> float | None:
    """The one water content or degree of saturation that the texts give in percent. Of two, neither is sure.

    >>> stated_percent("water_content", ["Water content (%) 14.1"]), stated_percent("water_content", ["w = 0.14"])
    (14.1, None)
    """
    numbers = {
        number for text in texts if "%" in text for number, _ in _found(name, re.sub(r"[(\[]?%[)\]]?", "", text))
    }
    return numbers.pop() if len(numbers) == 1 else None


def any_stress(texts: Iterable[str]) -> float | None:
    """In kPa, a number with a unit of stress after it or before it, whatever the words.

    >>> any_stress(["Series 2", "Imu (MPa): 0.1"]), any_stress(["Shear stress (kPa)"])
    (100.0, None)
    """
    for text in map(_ungrouped, texts):
        pairs = [*BARE_STRESS.findall(text), *(pair[::-1] for pair in _UNIT_FIRST.findall(text))]
        for digits, written in pairs:
            if (unit := find_unit(written)) in STRESS_UNITS:
                return float(digits.replace(",", ".")) * STRESS_UNITS[unit]
    return None


def states_a_quantity(text: str) -> bool:
    """
    >>> states_a_quantity("w = 15"), states_a_quantity("Dried to 12 %"), states_a_quantity("Table 2")
    (True, True, False)
    """
    units = re.findall(rf"(?<![\w.,]){_NUMBER} ?(%|{_UNIT})(?!\w)", text[:1000])
    return bool(re.search(r"= ?-?\d", text)) or any(map(find_unit, units)) or any_stress([text[:1000]]) is not None


def bare_stress(texts: Iterable[str]) -> float | None:
    """A number with a unit of stress, and no word that says which stress it is."""
    for text in map(_ungrouped, texts):
        named = [number for name in ("suction", "sigma3", "net_stress") for number, _ in _found(name, text)]
        for digits, unit in BARE_STRESS.findall(text):
            if (number := float(digits.replace(",", "."))) not in named:
                return number * STRESS_UNITS[find_unit(unit) or "kPa"]
    return None


def stated_sizes(name: str, texts: Iterable[str]) -> list[float]:
    """Each different size of this name that is given with its unit, in mm.

    >>> stated_sizes("height", ["Initial Height (cm) 7.6", "Height change (mm) 2"])
    [76.0]
    """
    found = [
        round(number * LENGTH_UNITS[unit], 6)
        for text in texts
        if not _NOT_THE_SIZE.search(text)
        for number, unit in _found(name, text)
        if unit in LENGTH_UNITS and number
    ]
    return list(dict.fromkeys(found))


def stated_sides(texts: Sequence[str]) -> tuple[float, float] | None:
    """The width and the length in mm of a box that is not square.

    >>> stated_sides(["Length (mm) 100", "Width (cm) 6"]), stated_sides(["Width (mm) 60", "Length (mm) 20"])
    ((60.0, 100.0), None)
    """
    for text in texts:
        pair = _TWO_SIDES.search(text)
        if pair and not _NOT_THE_SIZE.search(text) and (unit := find_unit(pair[4] or pair[1] or "")) in LENGTH_UNITS:
            width, length = (float(side.replace(",", ".")) * LENGTH_UNITS[unit] for side in (pair[2], pair[3]))
            if width != length and min(width, length) >= _NARROWEST_BOX:
                return width, length
    lengths = stated_sizes("length", texts)
    widths = [side for side in stated_sizes("width", texts) if side not in lengths]
    is_box = len(widths) == len(lengths) == 1 and min(*widths, *lengths) >= _NARROWEST_BOX
    return (widths[0], lengths[0]) if is_box else None


def width_from_area(texts: Iterable[str]) -> float | None:
    """The side in mm of a square box of the area that is stated, in whichever of mm² and cm² makes it a box's.

    >>> width_from_area(["Box Area 10000"]), width_from_area(["Area (cm2) 36"]), width_from_area(["Area 7"])
    (100.0, 60.0, None)
    """
    for text in texts:
        for number, _ in _found("area", text):
            for side in (number**0.5, 10 * number**0.5):
                if _NARROWEST_BOX <= side < 10 * _NARROWEST_BOX:
                    return round(side, 2)
    return None


def differing_numbers(names: Sequence[str]) -> list[float] | None:
    """The one number in which several names differ, unless it only counts them.

    >>> differing_numbers(["b2-60", "b2-120"]), differing_numbers(["test 1", "test 2"])
    ([60.0, 120.0], None)
    """
    rows = [[float(number) for number in re.findall(r"\d+(?:\.\d+)?", name)] for name in names]
    if len({len(row) for row in rows}) != 1:
        return None
    columns = [list(column) for column in zip(*rows, strict=True) if len(set(column)) > 1]
    columns = [column for column in columns if max(column) - min(column) >= max(10, 2 * len(column))]
    return columns[0] if len(columns) == 1 else None
