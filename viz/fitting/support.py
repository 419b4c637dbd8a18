"""Whether tests can determine a model, and if not, which test to add or which parameter to hold."""

from collections.abc import Sequence

import numpy as np

from viz.errors import InputError
from viz.fitting.regression import Regression
from viz.messages import Message, Remedy
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests, group_levels

HOLD_PHI, HOLD_COHESION = Remedy(hold={"phi": 30}), Remedy(hold={"cohesion": 0})


def too_steep(angle: str) -> Message:
    return Message(
        "These tests give a friction angle of 90° or more: the strength varies while the confining stress hardly does, "
        f"or falls as it rises. Check the columns, add a test at a much higher confining stress, or hold {angle}",
        HOLD_PHI,
        ".",
    )


TOO_STEEP = too_steep("φ′")


def stress_levels(tests: Tests) -> int:
    return len(group_levels(Regression(tests, "deviator").stress)[0])


def check_slope(tests: Tests) -> None:
    """sin φ′ is the slope of q on p. The bound on c′ would otherwise hide a slope of 1 or more."""
    if tests.is_triaxial:
        design = np.column_stack([tests.p, tests.suction, np.ones(len(tests))])
        if np.linalg.lstsq(design, tests.q)[0][0] >= 1:
            raise InputError(TOO_STEEP)


def check_support(tests: Tests, model: StrengthModel, free: Sequence[str]) -> None:
    levels = group_levels(tests.suction)[0]
    stress = Regression(tests, "deviator").stress

    def listed(names: Sequence[str]) -> Message:
        return tests.strength_kind.worded(model.terms_of(names, " and "))

    if model.estimator == "search":  # What its parameters do is not known, so the fit itself says which are loose.
        if len(tests) < len(free):
            raise InputError(
                f"{len(tests)} tests cannot give ",
                listed(free),
                ". Add tests, or hold a parameter",
                Remedy(hold={free[-1]: 1}),
                ".",
            )
        return
    if (
        "exponent" in free
        and model.envelope == "power"
        and stress_levels(tests) < len({"cohesion", "phi", "exponent"} & set(free))
    ):
        raise InputError("A power envelope needs tests at three stresses. Add one, or hold c′", HOLD_COHESION, ".")
    shape = [
        name for name in free if name not in ("cohesion", "phi") and (name != "exponent" or model.envelope != "power")
    ]
    confining = "confining stress" if tests.is_triaxial else "normal stress"
    example = Remedy(hold={shape[-1]: model.specs[shape[-1]].typical}) if shape else HOLD_COHESION

    if len(tests) == 1 and len(free) > 1:
        raise InputError(
            "One test cannot give ",
            listed(free),
            f". Add a test at another {confining}"
            f"{' and one at another suction' if shape else ''}, or hold all but one parameter",
            HOLD_COHESION,
            ".",
        )
    if "phi" in free and stress_levels(tests) == 1 and ("cohesion" in free or not stress.any()):
        undrained = (
            "" if tests.has_suction else Message(" For undrained tests, hold φ′ at 0", Remedy(undrained=True), ".")
        )
        or_cohesion = Message(" or c′", HOLD_COHESION) if stress.any() else ""
        raise InputError(
            f"Every test has the same {confining}, {stress[0]:g} kPa, which cannot separate c′ from φ′. Add a test at "
            f"another {confining}, or hold φ′",
            HOLD_PHI,
            or_cohesion,
            ".",
            undrained,
        )
    if shape and not tests.has_suction:
        raise InputError(
            "No test has suction, so ",
            model.term(),
            " cannot give ",
            listed(shape),
            ". Add tests with suction, or hold the value",
            example,
            ".",
        )
    if shape and len(levels) == 1 and "cohesion" in free:
        raise InputError(
            f"Every test has the same suction, {levels[0]:g} kPa, which cannot separate c′ from ",
            listed(shape),
            ". Add a test at another suction (a saturated one will do), or hold c′",
            HOLD_COHESION,
            " or ",
            listed(shape[-1:]),
            example,
            ".",
        )
    needed = len(shape)
    if "cohesion" in free or 0 in levels:  # One level goes to c′, and zero suction says nothing of the shape.
        needed += 1
    # A model that starts from saturated tests has its own, plainer message for their absence.
    if len(levels) < needed and (model.estimator != "saturated first" or 0 in levels):
        raise InputError(
            model.term(),
            f" needs tests at {needed} suctions and these have {len(levels)}. Add a test at another "
            "suction, or hold a parameter",
            example,
            ".",
        )
    if len(tests) < len(free):
        raise InputError(
            f"{len(tests)} tests cannot give the {len(free)} parameters ",
            listed(free),
            f". Add a test at another {confining}, or hold a parameter",
            HOLD_PHI,
            ".",
        )
    if shape and "phi" in free:
        design = np.column_stack([stress, tests.suction, *([np.ones(len(tests))] if "cohesion" in free else [])])
        if np.linalg.matrix_rank(design / np.linalg.norm(design, axis=0), tol=1e-4) < design.shape[1]:
            raise InputError(
                f"The {confining} and the suction rise in step, so their effects cannot be told apart. Add a test at "
                f"one of these suctions under another {confining}, or hold φ′",
                HOLD_PHI,
                ".",
            )
