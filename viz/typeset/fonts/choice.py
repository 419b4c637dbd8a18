"""From the family that was asked for to the font that stands for it."""

from functools import lru_cache

from viz.typeset.fonts.installed import BUNDLED, Face, bundled, installed_faces

# The bundled Liberation Sans has Arial's widths, so a browser may set either.
SANS = "Arial, 'Liberation Sans', Helvetica, sans-serif"
_SANS_NAMES = ("arial", "liberation sans", "sans-serif")
_GENERIC = {
    "serif": ("Times New Roman", "Liberation Serif", "DejaVu Serif"),
    "monospace": ("Courier New", "Liberation Mono", "DejaVu Sans Mono"),
}
# The families of each row have the same letter widths.
_TWINS = (
    ("Helvetica", "Arimo", BUNDLED),
    ("Times New Roman", "Liberation Serif", "Tinos", "Times", "Nimbus Roman"),
    ("Courier New", "Liberation Mono", "Cousine", "Courier", "Nimbus Mono PS"),
    ("Arial Narrow", "Liberation Sans Narrow"),
    ("Calibri", "Carlito"),
    ("Cambria", "Caladea"),
    ("Georgia", "Gelasio"),
)


def _names(family: str) -> list[str]:
    names = [name.strip(" '\"") for name in family.split(",")]
    return [name for name in names if name] or [BUNDLED]


def _twins(name: str) -> tuple[str, ...]:
    return next((row for row in _TWINS if name.casefold() in map(str.casefold, row)), ())


def _named(name: str, bold: bool, italic: bool) -> Face | None:
    name = name.casefold()
    if name in _SANS_NAMES:
        return bundled(bold, italic)
    faces = [face for face in installed_faces() if name in face.names and face.may_embed]
    return min(faces, key=lambda face: (face.family.casefold() != name, face.distance(bold, italic)), default=None)


@lru_cache(maxsize=256)
def face_of(family: str, bold: bool, italic: bool) -> Face:
    """The first font of a CSS list that is installed or has an installed twin, or else the bundled one."""
    for name in _names(family):
        for candidate in (name, *_twins(name), *_GENERIC.get(name.casefold(), ())):
            if face := _named(candidate, bold, italic):
                return face
    return bundled(bold, italic)


def font_file(family: str, bold: bool, italic: bool) -> str:
    return face_of(family, bold, italic).path


@lru_cache(maxsize=256)
def css_family(face: Face) -> str:
    if face.is_bundled:
        return SANS
    name = face.family.replace("\\", "").replace("'", "").replace('"', "")
    return f"'{name}'"


def _absent(family: str) -> str:
    """The name that heads a CSS list, if no font here bears it."""
    name = _names(family)[0]
    return "" if name.casefold() in _GENERIC or _named(name, False, False) else name


@lru_cache(maxsize=256)
def installed_family(family: str) -> str:
    """The family that is measured, as CSS. One that is not installed stays at the head, for `stand_in_notice`."""
    measured, absent = css_family(face_of(family, False, False)), _absent(family)
    return f"'{absent}', {measured}" if absent else measured


@lru_cache(maxsize=256)
def stand_in_notice(family: str) -> str:
    """What to tell someone who asked for this family, or nothing if they get it."""
    name = _absent(family)
    if not name:
        return ""
    stand_in = face_of(family, False, False).family
    is_locked = any(name.casefold() in face.names for face in installed_faces())
    cause = "does not allow embedding in a file" if is_locked else "is not installed"
    likeness = ", which has the same letter widths," if stand_in in _twins(name) else ""
    remedy = "Choose another font." if is_locked else "Install it, or choose another font."
    return f"The font {name} {cause}, so {stand_in}{likeness} stands in. {remedy}"
