"""How the numbers were found, and what the symbols mean."""

from collections.abc import Sequence

import numpy as np

from viz.fitting.characteristic import MEANING
from viz.reporting.contents.blocks import Block, Heading, Paragraph
from viz.reporting.markup import Markup, to_html
from viz.soil.strength import StrengthModel
from viz.study.results import Result

_METHOD = {
    "pq": "Triaxial tests are fitted by least squares of <i>q</i> = (<i>σ</i><sub>1</sub> − <i>σ</i><sub>3</sub>)/2 on "
    "<i>p</i> and suction, which gives the envelope nearest to the circles.",
    "deviator": "Triaxial tests are fitted by least squares of the deviator stress on confining stress and suction.",
    "shear": "Direct shear tests are fitted by least squares of the shear stress.",
}
_INTERVALS = (
    "<i>c</i>′ is bounded at zero. The 95% intervals and bands are linearised, use Student's <i>t</i>, and allow for "
    "scatter that is equal or grows with strength. They come from the regression of the measured deviator or shear "
    "stress, are stretched if need be to hold the fitted values, and leave out the uncertainty of held parameters and "
    "of any retention curve. RMSE, <i>R</i><sup>2</sup> and residuals are on the measured quantity."
)
_POOLS = (
    "The stages of one sample are not independent tests, so a pool's intervals allow for its samples. They are "
    "cluster-robust (CR2), and never narrower than they would be for independent tests. They bound the mean envelope, "
    "and not the strength of any one sample."
)
_SYMBOLS = (
    "Compression is positive. <i>ψ</i> = <i>u</i><sub>a</sub> − <i>u</i><sub>w</sub> is matric suction, and "
    "<i>τ</i><sub>s</sub> is the strength that it adds. Total cohesion is <i>c</i> = <i>c</i>′ + <i>τ</i><sub>s</sub>; "
    "suction stress is <i>σ</i><sup>s</sup> = −<i>τ</i><sub>s</sub>/tan <i>φ</i>′; <i>χ</i> = −<i>σ</i><sup>s</sup>/"
    "<i>ψ</i>; secant <i>φ</i><sup>b</sup> = atan(<i>τ</i><sub>s</sub>/<i>ψ</i>). <i>σ</i>′ is on the failure plane. "
    "The <i>K</i><sub>f</sub> line is <i>q</i> = <i>d</i> + <i>p</i> tan <i>α</i>."
)
_SYMBOLS_BY_LEVEL = (
    "Compression is positive. <i>ψ</i> = <i>u</i><sub>a</sub> − <i>u</i><sub>w</sub> is matric suction, and <i>c</i> "
    "is total cohesion. The <i>K</i><sub>f</sub> line is <i>q</i> = <i>d</i> + <i>p</i> tan <i>α</i>."
)
_SYMBOLS_SATURATED = (
    "Compression is positive. The <i>K</i><sub>f</sub> line is <i>q</i> = <i>d</i> + <i>p</i> tan <i>α</i>."
)
_CAMBRIDGE = (
    "In Cambridge's axes a level's line is <i>q</i> = <i>q</i><sub>0</sub> + <i>M p</i> in compression, where <i>q</i> "
    "is the deviator stress and <i>p</i> the mean stress."
)
_DEFORMATION = (
    "<i>E</i><sub>50</sub> is the secant modulus at half the peak deviator stress. The dilation angle is from the "
    "greatest rate of expansion, fitted over a window of readings. Both are of the whole curve, wherever failure is "
    "taken."
)


def _regressions(results: Sequence[Result], *, has_suction: bool) -> list[str]:
    """A sentence for each. Where triaxial sets differ, the smaller group is named."""
    sets: dict[str, list[str]] = {name: [] for name in _METHOD}
    for result in results:
        if fit := result.fit:
            sets[fit.regression if fit.tests.is_triaxial else "shear"].append(to_html(result.name))
    texts = {name: text if has_suction else text.replace(" and suction", "") for name, text in _METHOD.items()}
    if sets["pq"] and sets["deviator"]:
        fewer, more = sorted(("deviator", "pq"), key=lambda name: len(sets[name]))
        named = texts.pop(fewer).replace("Triaxial tests", f"The tests of {', '.join(sets[fewer])}")
        texts[more] = f"{named} {texts[more].replace('Triaxial tests', 'The other triaxial tests')}"
    return [text for name, text in texts.items() if sets[name]]


def method(results: Sequence[Result], models: Sequence[StrengthModel]) -> list[Block]:
    used = {fit.regression if fit.tests.is_triaxial else "shear" for r in results if (fit := r.fit)}
    is_total_stress = bool(models) and all(model.against for model in models)
    texts = _regressions(results, has_suction=not is_total_stress)
    if used:
        texts.append(_INTERVALS.replace("<i>c</i>′", "<i>c</i>") if is_total_stress else _INTERVALS)
    if any(result.is_pool and result.fit for result in results):
        texts.append(_POOLS)
    if any(result.fit and result.fit.mean for result in results):
        texts.append(f"{MEANING} over the tested range, and gives away as little as it can. Samples are counted.")
    if used - {"shear"}:
        texts.append(_CAMBRIDGE)
    if any(result.tests and np.isfinite([result.tests.e50, result.tests.dilation]).any() for result in results):
        texts.append(_DEFORMATION)
    if is_total_stress:
        return [Heading("Method", 2), *(Paragraph(Markup(text)) for text in [*texts, _SYMBOLS_SATURATED])]
    are_all_by_level = bool(models) and not any(model.has_one_phi for model in models)
    has_suction = any(result.tests.has_suction for result in results if result.tests)
    if has_suction or any(model.knows_suction for model in models):
        texts.append(_SYMBOLS_BY_LEVEL if are_all_by_level else _SYMBOLS)
    else:
        texts.append(_SYMBOLS_SATURATED)
    return [Heading("Method", 2), *(Paragraph(Markup(text)) for text in texts)]
