"""What a test's type says of how its specimen was sheared."""

import functools
import re
from typing import NamedTuple

# C, then isotropic, anisotropic or K0; drained or undrained; compression or extension; multistage.
_CODE = re.compile(r"C(?P<consolidation>I|A|K[0O])?(?P<drainage>[DU])(?P<loading>T?[CE]\b|[CE]M\b)?")


class Procedure(NamedTuple):
    consolidated: bool
    anisotropic: bool
    drained: bool
    extension: bool
    # Unconsolidated and undrained, with no pore pressure measured.
    quick: bool
    unconfined: bool


@functools.lru_cache(maxsize=256)
def procedure_of(test_type: str, drainage: str = "") -> Procedure:
    """From the dictionary's codes, such as CADE, or from words. `drainage` counts where the type does not tell.

    >>> procedure_of("CADE").extension, procedure_of("Consolidated undrained").drained
    (True, False)
    """
    words = test_type.upper()
    # A field may join several codes, as in CU+CIUE, with whichever sign the file declares.
    first, *others = re.findall(r"[A-Z0-9]+", words) or [""]
    codes = [code for code in (_CODE.match(first), *map(_CODE.fullmatch, others)) if code]
    parts = {name: next((code[name] for code in codes if code[name]), "") for name in _CODE.groupindex}
    quick = words.startswith(("UU", "UN", "QU")) and not words.startswith("UUP")
    drained = parts["drainage"] == "D" or bool(re.search(r"\bDRAINED", words))
    if not (codes or quick or "DRAINED" in words):
        drained = drainage.upper() == "DRAINED"
    return Procedure(
        consolidated=words.startswith("C") or bool(codes),
        anisotropic=parts["consolidation"] not in ("", "I") or "ANISOTROPIC" in words,
        drained=drained,
        extension="E" in parts["loading"] or "EXTENSION" in words,
        quick=quick,
        unconfined=words.startswith("UNC") and not words.startswith("UNCONS"),
    )
