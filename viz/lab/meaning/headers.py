"""What a header means, in the ways that people write them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from viz.soil.units import LENGTH_UNITS, SHARE_UNITS, find_unit

_GREEK = {
    "σ": " sigma ",
    "τ": " tau ",
    "ψ": " psi ",
    "θ": " theta ",
    "ε": " eps ",
    "δ": " delta ",
    "∆": " delta ",
    "μ": "u",
}
_FILLER = re.compile(r"\b(at|the|of|failure|fail|peak|max|maximum|applied|measured|corrected|value|f)\b")
_NET = re.compile(r"\b(net|nett|effective|eff|prime)\b|'|- ?u ?a?\b|\bminus u ?a?\b")
_CHANGE = r"\b(delta|d) ?(?=u[wdf]?\b)|\bchange in\b|\bchange\b"
_SIGMA = "(?:sigma|sig|s)"
_STRESS = "(?:stress|pressure|press)?"
_MOVE = "(?:displacement|displ?|stroke|travel|movement|lvdt)"
_MINUS = "(?:-|minus)?"

_NEARLY_PORE_PRESSURE = "pore.*press|pwp|porenwasser|^porewater$|^pp$|interstiti|de?poros?$|poropress|孔隙水压"

# A pattern is matched against the header in lower case, with its unit, spaces and qualifiers taken out.
# Several roles make a header ambiguous.
_VOCABULARY: tuple[tuple[str, tuple[str, ...]], ...] = (
    (r"(specimen|test|sample)(name|id|no|nr|number|ref|#)?|name|id|label|no|nr", ("name",)),
    (rf"(matri[cx]|soil)?suction(head)?(s|psi|ua{_MINUS}uw)?|(psi|s)?ua{_MINUS}uw|psim?", ("suction",)),
    (r"h|head|pressurehead|matric(potential|head)|(soilwater)?tension|pf", ("suction",)),
    (r"(total|osmotic)suction|s", ("suction", "")),
    (rf"normal{_STRESS}({_SIGMA}n?)?|verticalstress|{_SIGMA}[nv]|sigma|stress", ("net_stress",)),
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
    (r"(normal|vertical)(force|load)(cell)?(n|fn|fv)?|f[nv]", ("normal_force",)),
    (r"(axial|shear(ing)?|horizontal|deviator(ic)?|ram)?(force|load)(cell)?(reading)?(p|t|fh|fs)?|f[hs]", ("force",)),
    (rf"(vertical|normal){_MOVE}|settlement|dilat(at)?ion|heave|deltav", ("vertical_displacement",)),
    (rf"(axial|shear|horizontal|ram)?{_MOVE}|delta[hl]|d[hl]|shortening", ("displacement",)),
    (r"(axial)?deform(ation)?(axial)?", ("strain", "displacement")),
    (r"vol(ume|umetric)?(strain|deformation)(epsv)?|eps(ilon)?v(ol)?|ev(ol)?|deformvol", ("volume_strain",)),
    (r"(test)?(stage|phase)(name|id|no|nr|number|#)?", ("stage",)),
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


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[′’´`ʹ]", "'", text)).lower()
    text = re.sub("[−–—‐]", "-", "".join(_GREEK.get(letter, letter) for letter in text))
    return " ".join(text.replace("_", " ").split())


def _take_unit(text: str) -> tuple[str, str | None]:
    brackets = list(re.finditer(r"[(\[{]([^()\[\]{}]*)[)\]}]", text))
    for found in reversed(brackets):
        if find_unit(found[1]):
            return text[: found.start()] + " " + text[found.end() :], found[1]
    for found in re.finditer(r"(?<=\S)(?:\s+in\s+|\s*[,/:]\s*|\s+|(?=%))", text):
        unit = text[found.end() :]
        if unit in ("n", "in") and not re.search(f"force|load|deform|{_MOVE}", text):  # As in "sigma n".
            continue
        # "suction psi" names the symbol as often as the unit, and a bare 1 or - is a subscript or a minus.
        if find_unit(unit) and unit not in ("1", "-", "ratio") and not re.search("suction psi$", text):
            return text[: found.start()], unit
    return text, None


@lru_cache(maxsize=2048)
def parse_header(header: str) -> Header:
    """
    >>> parse_header("σ3 − ua [MPa]").key, parse_header("σ3 − ua [MPa]").is_net, parse_header("tau_f_kPa").unit
    ('sigma3', True, 'kpa')
    """
    text, unit = _take_unit(_plain(header[:200]))
    if text == "pf":
        unit = "pF"
    found = _qualified(text, unit)
    closing = re.fullmatch(r"(.*\S)\s*[(\[]([^()\[\]]+)[)\]]\s*", text)
    if closing and not _roles(found.key):
        # What is left in brackets is a symbol that the name already gave, or a unit that is not known.
        inner, outer = _qualified(closing[2], None), _qualified(closing[1], unit)
        return (
            outer
            if unit or re.fullmatch("base|top|bottom|mid", closing[2]) or _roles(inner.key) == _roles(outer.key) != ()
            else _qualified(closing[1], closing[2])
        )
    return found


def _qualified(text: str, unit: str | None) -> Header:
    at_failure = bool(re.search(r"\b(failure|peak|f)\b", text))
    text = re.sub(r"[()\[\]{}]", " ", text)
    is_suction = bool(re.search(r"u ?a ?(-|minus)? ?u ?w", text))
    net = not is_suction and bool(_NET.search(text) or "consolidation" in text)
    total = bool(re.search(r"\btotal\b", text)) and "suction" not in text
    excess = bool(re.search(rf"\b(excess|induced)\b|{_CHANGE}|\b(u ?[ed]|epp)\b", text))
    residual = bool(re.search(r"\b(residual|res)\b|tau ?r\b", text))
    text = text if is_suction else _NET.sub(" ", text)
    text = re.sub(rf"\b(excess|induced|residual|res)\b|{_CHANGE}" + r"|\btotal\b" * total, " ", text)
    key = re.sub(r"[\s.,:*$\\]", "", _FILLER.sub(" ", text))
    key = re.sub(r"(?<=[a-z]{3})-(?=[a-z]{3})", "", key)
    direction = (
        "horizontal" if re.search("shear|horizontal", key) else "axial" if re.search("axial|vertical", key) else ""
    )
    return Header(key, unit, net, excess, residual, at_failure, direction)


def _roles(key: str) -> tuple[str, ...]:
    return next((roles for pattern, roles in _VOCABULARY if re.fullmatch(pattern, key)), ())


def meaning_of(header: str) -> tuple[str, ...]:
    """The roles that a header may have: none, one, or several ("" among them if it may be none of ours).

    >>> meaning_of("Matric suction [MPa]"), meaning_of("q"), meaning_of("depth")
    (('suction',), ('deviator', 'q'), ())
    """
    found = parse_header(header)
    key = found.key
    if key == "s" and find_unit(found.unit or "") in SHARE_UNITS:
        return ("saturation",)
    if _roles(key) == ("strain", "displacement"):
        return ("displacement",) if find_unit(found.unit or "") in LENGTH_UNITS else ("strain",)
    # A missed column of suction or pore pressure would change the answer, so near misses are asked about.
    if not (roles := _roles(key)) and len(key) < 40:
        if re.search("suc[ct]|sucç|saugsp|suzion|matric|吸力|capillar|waterpotential|^psi[0f]$", key):
            return "suction", ""
        if re.search(_NEARLY_PORE_PRESSURE, key) and not re.search("initial|ratio|start", key):
            return "pore_pressure", ""
    return roles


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
        return "effective " * group.is_net + lower + unit
    return upper if meaning_of(upper) and not meaning_of(lower) and not lower.strip().isalpha() else lower


def same_header(header: str, wanted: str) -> bool:
    """Whether a user's word names this header, whatever the case and with or without the unit."""
    plain = _plain(header[:200])
    return bool(plain) and _plain(wanted) in (plain, _take_unit(plain)[0].strip())
