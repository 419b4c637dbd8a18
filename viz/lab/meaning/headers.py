"""What a header means, in the ways that people write them."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from viz.lab.meaning.vocabulary import translations
from viz.soil.units import FORCE_UNITS, LENGTH_UNITS, SHARE_UNITS, STRESS_UNITS, find_unit, prefixes_in_words

_GREEK = {
    "σ": " sigma ",
    "τ": " tau ",
    "ψ": " ψ ",  # Spelled out only once the unit is off, lest it be taken for pounds per square inch.
    "θ": " theta ",
    "ε": " eps ",
    "δ": " delta ",
    "∆": " delta ",
    "μ": "u",
    "ϵ": " eps ",
    "ɛ": " eps ",
    **dict.fromkeys("【〔", "["),
    **dict.fromkeys("】〕", "]"),
}
_FILLER = re.compile(r"\b(at|the|of|failure|fail|peak|max|maximum|applied|measured|corrected|value|f)\b")
_NET = re.compile(r"\b(net|nett|effective|eff|prime)\b|'|- ?u ?a?\b|\bminus u ?a?\b")
_CHANGE = r"\b(delta|d) ?(?=u[wdf]?\b)|\bchange in\b|\bchange\b"
_SIGMA = "(?:sigma|sig|s)"
_STRESS = "(?:stress|pressure|press)?"
_MOVE = "(?:displacement|displ?|deflection|stroke|travel|movement|lvdt)"
_MINUS = "(?:-|minus)?"

_NEARLY_SUCTION = (
    "suc[ct]|sucç|saugsp|wasserspann|suzion|matric|mátric|matrixpot"
    "|吸力|基质势|サクション|capillar|waterpotential|poten[ctz]i[ae]le?(h[iíy]|i)dri|wasserpoten|水势|^psi[0f]$"
)
_NEARLY_PORE_PRESSURE = (
    "pore.*press|pwp|porenwasser|porendruck|^porewater$|^pp$|intersti[tcz]i|de?poros?$|poropress|neutra$"
    "|孔隙水[压壓]|孔压|間隙水圧"
)
# What may stand in brackets and be no unit. Anything else there may be a unit that we do not know, which must stop.
_LABEL = re.compile(
    r"(base|top|bottom|mid(dle)?([ -]?(height|plane))?|cent(re|er)|upper|lower|pedestal|local|global|external|internal"
    r"|ext|int|average|avg|mean|calc(ulated)?|computed|derived|target|actual|sensor|transducer|probe|lvdt|load cell"
    r"|ch(annel)?|topo|meio|tope|haut|bas|oben|unten|mitte|testa|底部|顶部|上部|下部)( ?\d+)?"
)
# A strain or a displacement, as its unit says.
_DEFORMATION = re.compile(r"(axial|vertical|normal|horizontal|shear)?deform(ation)?(axial)?(eps[a1]?|delta[hl]?)?")
_MOVEMENTS = ("displacement", "vertical_displacement")
_FORCES = ("force", "normal_force")

# A pattern is matched against the header in lower case, with its unit, spaces and qualifiers taken out.
# Several roles make a header ambiguous.
_VOCABULARY: tuple[tuple[str, tuple[str, ...]], ...] = (
    (r"(specimen|test|sample)(name|id|no|nr|number|ref|#)?|name|id|label|no|nr", ("name",)),
    (rf"(matri[cx]|soil)?suction(head)?(s|psi|ua{_MINUS}uw)?|(psi|s)?ua{_MINUS}uw|psim?", ("suction",)),
    (r"h|head|pressurehead|matric(potential|head)|(soilwater)?tension|pf", ("suction",)),
    (r"(total|osmotic)suction|s", ("suction", "")),
    (
        rf"normal{_STRESS}({_SIGMA}n?)?|vertical(stress|pressure)({_SIGMA}[nv]?)?|{_SIGMA}[nv]|sigma|stress",
        ("net_stress",),
    ),
    (r"shear(stress|strength)?(tau|t)?(f|ff|p|r)?|tau(f|ff|p|r|max)?", ("shear_stress",)),
    (
        rf"(cell|confining|chamber|radial|lateral|consolidation|minorprincipal){_STRESS}({_SIGMA}[3cr])?",
        ("sigma3",),
    ),
    (rf"{_SIGMA}(3[fc]?|c|r)", ("sigma3",)),
    (rf"majorprincipal{_STRESS}({_SIGMA}1)?|(axial{_STRESS})?{_SIGMA}1f?", ("sigma1",)),
    (rf"(deviator(ic)?|dev|differential){_STRESS}(q|{_SIGMA}d|{_SIGMA}1{_MINUS}{_SIGMA}3)?", ("deviator",)),
    (rf"{_SIGMA}1{_MINUS}{_SIGMA}3f?|(delta)?sigmadf?|deltasigma|(principal)?stressdifference", ("deviator",)),
    (r"qu|ucs|unconfined(compressive|compression)?strength(qu)?", ("deviator",)),
    (rf"{_SIGMA}1{_MINUS}{_SIGMA}3/2", ("q",)),
    (rf"(mean{_STRESS})?pf?|mean(stress|pressure)|{_SIGMA}1\+{_SIGMA}3/2", ("p",)),
    (r"qf?", ("deviator", "q")),
    (rf"{_SIGMA}a|axialstress", ("sigma1", "deviator")),
    (r"pore(water)?(pressure|press)(u|uw|ue)?|waterpressure(uw)?|pwp|epp|u[wed]?f?", ("pore_pressure",)),
    (r"(pore)?air(pressure|press)(ua)?|uaf?", ("air_pressure",)),
    (r"back(pressure|press)(ub|u0)?|bp|ub|u0|ui|initial(pore(water)?pressure|pwp)(u0|ui|u)?", ("back_pressure",)),
    (r"(axial|vertical)?strain(eps[a1]?)?|eps(ilon)?(a|1|ax|axial)?|e[a1]|axstrain", ("strain",)),
    (r"(vol|volumetric|gravimetric)?(water|moisture)content(theta|w)?|theta[wv]?|vwc|w", ("water_content",)),
    (r"(degree)?saturation(sr|s)?|sr", ("saturation",)),
    (r"voids?ratioe?|e", ("void_ratio",)),
    (r"(normal|vertical)(force|load)(cell)?(n|p|fn|fv)?|fn", ("normal_force",)),
    (r"(axial|shear(ing)?|horiz(ontal)?|deviator(ic)?|ram)?(force|load)(cell)?(reading)?(p|t|fh|fs)?|fh", ("force",)),
    (rf"(vert(ical)?|normal){_MOVE}(delta[vhn]?)?|settlement|dilat(at)?ion|heave", ("vertical_displacement",)),
    (
        rf"(axial|shear|horiz(ontal)?|hor|ram)?{_MOVE}(delta[hl]?)?|delta[hl]|d[hl]|(axial)?shortening",
        ("displacement",),
    ),
    (_DEFORMATION.pattern, ("strain", "displacement")),
    (r"vol(ume|umetric)?(strain|deform(ation)?)(epsv)?|eps(ilon)?v(ol)?|ev(ol)?|deformvol", ("volume_strain",)),
    (r"(test)?(stage|phase)(name|id|no|nr|number|#)?", ("stage",)),
    (r"matric(potential|suction)(psi|h)m?|(matri[cx]|soil)suctionh", ("suction",)),
)


@dataclass(frozen=True)
class Header:
    """A header taken apart. `unit` is the text that looks like its unit, which may be none that is known."""

    key: str
    unit: str | None
    is_net: bool
    is_excess: bool
    is_residual: bool
    is_at_failure: bool
    # Of a force or a displacement: "horizontal" if it is named as shear, "axial" if as axial or vertical, or else "".
    direction: str = ""

    @property
    def is_unconfined(self) -> bool:
        return self.key.startswith(("qu", "ucs", "unconfined"))

    is_translated: bool = False


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[′’´`ʹ]", "'", text))
    text = prefixes_in_words(text).lower()
    text = re.sub("[−–—‐]", "-", "".join(_GREEK.get(letter, letter) for letter in text))
    return " ".join(text.replace("_", " ").split())


def _take_unit(text: str) -> tuple[str, str | None]:
    brackets = list(re.finditer(r"[(\[{]([^()\[\]{}]*)[)\]}]", text))
    for found in reversed(brackets):
        if find_unit(found[1]):
            return text[: found.start()].rstrip("/ ") + " " + text[found.end() :], found[1]
    for found in re.finditer(r"(?<=\S)(?:\s+(?:in|en|em)\s+|\s*[,/:]\s*|\s+|(?=%)|(?<=[ぁ-鿿])(?=[a-z]))", text):
        unit = text[found.end() :]
        # The n of "sigma n" is no newton.
        if unit in ("n", "in") and not {*_roles(_named(text[: found.start()], None).key)} & {*_FORCES, *_MOVEMENTS}:
            continue
        # "suction psi" names the symbol as often as the unit, and a bare 1 or - is a subscript or a minus.
        if find_unit(unit) and unit not in ("1", "-", "ratio") and not re.search(f"({_NEARLY_SUCTION})\\w* psi$", text):
            return text[: found.start()], unit
    return text, None


@lru_cache(maxsize=2048)
def parse_header(header: str) -> Header:
    """
    >>> parse_header("σ3 − ua [MPa]").key, parse_header("σ3 − ua [MPa]").is_net, parse_header("tau_f_kPa").unit
    ('sigma3', True, 'kpa')
    """
    text, unit = _take_unit(_plain(header[:200]))
    found = _named(text, unit)
    if found.key == "pf" and find_unit(unit or "-") == "fraction":  # The name is the unit, which has no dimension.
        return replace(found, unit="pF")
    closing = re.fullmatch(r"(.*\S)\s*[(\[]([^()\[\]]+)[)\]]\s*", text)
    if closing and not _roles(found.key):
        # What is left in brackets is a label, a symbol that the name already gave, or a unit that is not known.
        name, bracketed = closing.groups()
        inner, outer = _named(bracketed, None), _named(name, unit)
        if unit or _LABEL.fullmatch(bracketed.strip()) or _roles(inner.key) == _roles(outer.key) != ():
            return outer
        return _named(name, bracketed)
    return found


def _named(text: str, unit: str | None) -> Header:
    """As English if that gives it a role, or else in the first language that does."""
    text = text.replace("ψ", "psi")
    found = _qualified(text, unit)
    if _roles(found.key):
        return found
    others = (_qualified(english, unit) for english in translations(text))
    return next((replace(other, is_translated=True) for other in others if _roles(other.key)), found)


def _qualified(text: str, unit: str | None) -> Header:
    at_failure = bool(re.search(r"\b(failure|peak|f)\b", text))
    text = re.sub(r"[()\[\]{}]", " ", text)
    is_suction = bool(re.search(r"u ?a ?(-|minus)? ?u ?w", text))
    net = not is_suction and bool(_NET.search(text) or "consolidation" in text)
    total = bool(re.search(r"\btotal\b", text)) and "suction" not in text
    excess = bool(re.search(rf"\b(excess|induced)\b|{_CHANGE}|\b(u ?[ed]|epp)\b", text))
    residual = bool(re.search(r"\b(residual|res)\b|tau ?r\b", text))
    text = text if is_suction else _NET.sub(" ", text)
    qualifiers = rf"\b(excess|induced|residual|res)\b|{_CHANGE}"
    if total:
        qualifiers += r"|\btotal\b"
    text = re.sub(qualifiers, " ", text)
    key = re.sub(r"[\s.,:*$\\]", "", _FILLER.sub(" ", text))
    key = re.sub(r"(?<=[a-z]{3})-(?=[a-z]{3})", "", key)
    return Header(
        key,
        unit,
        is_net=net,
        is_excess=excess,
        is_residual=residual,
        is_at_failure=at_failure,
        direction=_direction(key),
    )


def _direction(key: str) -> str:
    if re.search("shear|^hor|^fh$", key):
        return "horizontal"
    return "axial" if re.search("axial|^vert|^deviator", key) else ""


def _roles(key: str) -> tuple[str, ...]:
    return next((roles for pattern, roles in _VOCABULARY if re.fullmatch(pattern, key)), ())


def meaning_of(header: str) -> tuple[str, ...]:
    """The roles that a header may have: none, one, or several ("" among them if it may be none of ours).

    >>> meaning_of("Matric suction [MPa]"), meaning_of("q"), meaning_of("depth")
    (('suction',), ('deviator', 'q'), ())
    """
    found = parse_header(header)
    key = found.key
    if key == "e" and ("E" in header or find_unit(found.unit or "-") != "fraction"):  # A modulus, or a strain.
        return ()
    if (settled := _by_unit(found)) is not None:
        return settled
    if key == "stress" and found.is_translated:  # Soil physicists use the same word for suction.
        return ("net_stress", "") if found.is_net else ("net_stress", "suction", "")
    # A missed column of suction or pore pressure would change the answer, so near misses are asked about.
    if not (roles := _roles(key)) and len(key) < 40:
        if re.search(_NEARLY_SUCTION, key):
            return "suction", ""
        if re.search(_NEARLY_PORE_PRESSURE, key) and not re.search("initial|ratio|start", key):
            return "pore_pressure", ""
    return roles


def _by_unit(header: Header) -> tuple[str, ...] | None:
    """The roles of a name whose unit decides them, or None for any other name."""
    key, roles, unit = header.key, _roles(header.key), find_unit(header.unit or "")
    if key == "s" and unit in SHARE_UNITS:
        return ("saturation",)
    if key == "sr":
        return ("sigma3",) if unit in STRESS_UNITS or header.is_net else ("saturation",)
    if unit in FORCE_UNITS and (key in ("p", "t", "n") or (not key and header.is_at_failure)):  # F is dropped as "f".
        return ("normal_force",) if key == "n" else ("force",)
    if roles == ("normal_force",) and unit in STRESS_UNITS:
        return ("net_stress",)
    if roles == ("force",) and unit and unit not in FORCE_UNITS:
        return ()
    if roles == ("displacement",) and unit == "%":
        return ("strain",) if header.direction == "axial" else ()
    if not _DEFORMATION.fullmatch(key):
        return None
    movement = "vertical_displacement" if key.startswith(("vertical", "normal")) else "displacement"
    if unit in LENGTH_UNITS:
        return (movement,)
    if header.direction == "horizontal" or key.startswith("normal"):
        return () if unit else (movement,)
    # In English a deformation is as often a length. In the other languages it is the word for strain.
    return ("strain", movement) if "deformation" in key and not unit else ("strain",)


def stacked_header(upper: str, lower: str) -> str:
    """One header from the two that a column has, one over the other.

    >>> stacked_header("Pore", "pressure"), stacked_header("Effective stresses (MPa)", "σ3")
    ('Pore pressure', 'effective σ3 (mpa)')
    """
    both = f"{upper} {lower}".strip()
    if not lower.strip() or _roles(parse_header(both).key):
        return both
    group = parse_header(upper)
    if meaning_of(lower) and re.fullmatch("(principal)?(stress|pressure)(es|s)?|", group.key):
        unit = f" ({group.unit})" if group.unit and not parse_header(lower).unit else ""
        return f"effective {lower}{unit}" if group.is_net else f"{lower}{unit}"
    return upper if meaning_of(upper) and not meaning_of(lower) and not lower.strip().isalpha() else lower


def same_header(header: str, wanted: str) -> bool:
    """Whether a user's word names this header, whatever the case and with or without the unit."""
    plain = _plain(header[:200])
    names = (name.replace("ψ", "psi") for name in (plain, _take_unit(plain)[0].strip()))
    return bool(plain) and _plain(wanted).replace("ψ", "psi") in names
