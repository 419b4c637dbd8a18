"""The groups and headings that are understood: those of AGS 4.1.1's shear groups, and their AGS3 forms."""

import functools

# Each group of results, and the group that holds the test's type and the laboratory's own parameters.
GENERAL = {"TRET": "TREG", "TRIT": "TRIG", "TRIX": "TRIG", "SHBT": "SHBG", "LUCT": "LUCT"}
SAMPLE = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")

# The stresses, without their group's prefix, each with the role by which a user can set its unit.
STRESSES = {
    "CELL": "sigma3",  # Total cell pressure during shear.
    "CONP": "sigma3",  # Effective stress at the end of consolidation.
    "CRP": "sigma3",  # Effective radial stress at the end of consolidation.
    "CVP": "sigma3",  # Effective vertical stress at the end of consolidation.
    "DEVF": "deviator",  # Deviator stress at failure.
    "UCS": "deviator",  # Unconfined compressive strength.
    "CU": "deviator",  # Undrained shear strength.
    "PWPI": "pore_pressure",  # At the start of shear.
    "PWPF": "pore_pressure",  # At failure, with the back pressure in it.
    "BACK": "back_pressure",
    "NORM": "net_stress",  # Normal stress, as applied.
    "PVST": "net_stress",  # Normal stress at the peak.
    "RVST": "net_stress",  # Normal stress at the residual.
    "PEAK": "shear_stress",
    "RES": "shear_stress",
    "COH": "",  # The laboratory's cohesions: effective, peak and residual.
    "PCOH": "",
    "RCOH": "",
    "MEAN": "",  # The peak mean effective stress, which need not be the one at failure.
    "MEMB": "",  # Corrections for the membrane and the filter paper, which DEVF already holds.
    "FILC": "",
}

_OTHERS = {
    "read": "TESN TYPE COND DRN PHI RPHI SAT SATR BVAL",
    "words": "CONS CRED CRIT DEV ENCA FCR LAB METH MODE REM",
    "size": "DIA DIA1 DIA2 HGT LEN SDIA SLEN",
    "state": "BDEN DDEN FMC FZWC IMC IVR IWC MC MCF MCI PDEN",
    "rates": "DISP DISR RATE REVS STRR",
    "strain and stiffness": "E50 EP50 PDIN PDIS RDIN RDIS STRA STRN STV VERT VOLM",
}
_KNOWN = frozenset([*STRESSES, *" ".join(_OTHERS.values()).split()])
_SHARED = frozenset(
    [*SAMPLE, "SPEC_REF", "SPEC_DPTH", "SPEC_BASE", "SPEC_DESC", "SPEC_PREP", "TEST_STAT", "FILE_FSET", "HEADING"]
)


@functools.lru_cache(maxsize=1024)
def is_understood(group: str, heading: str) -> bool:
    """Whether a heading is read, or is known to have no bearing on the stresses at failure."""
    prefix, _, suffix = heading.partition("_")
    return heading in _SHARED or (prefix == group and suffix in _KNOWN)
