"""Strength against suction as a table, and the nearest bilinear envelope, for slope and finite element programs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from viz.display import Displayed
from viz.errors import InputError
from viz.fitting.strength import Fit
from viz.fitting.warnings.beyond_tests import doubts_as_far_as
from viz.fitting.warnings.surface import typed_doubts
from viz.messages import Message, Term, of_kind
from viz.rounding import round_steps, roundest
from viz.soil.arrays import MAX_SUCTION, Array, atan, tan
from viz.soil.soundness import Reach, undefined_at
from viz.soil.strength import REFERENCE_STRESS, StrengthModel
from viz.soil.strength_kinds import StrengthKind, strength_kind
from viz.soil.terms import C_U, PHI_B
from viz.soil.tests import LEVEL_TOLERANCE, group_levels, is_scattered

# How far the table runs, in kPa, where no tested suction says.
_UNTESTED_REACH = 500.0
# A straight line between two rows stays within the greater of these: kPa, and a share of the total cohesion.
_TOLERANCE, _SHARE = 0.1, 0.005
_MOST_SPLITS = 300
# The lower edge of a two-sided 90% band is the one-sided 95% bound.
_TWO_SIDED = 0.9


@dataclass(frozen=True)
class SlopeRow:
    """One suction. What is unknown or has no meaning is None. For undrained tests `total_cohesion` is c_u.

    `lower_bound` is the one-sided 95% bound on the mean total cohesion, which is the strength at zero net stress.
    `strength` and `strength_bound` are the mean strength and its bound at the table's `net_stress`.
    """

    suction: float
    total_cohesion: float
    lower_bound: float | None
    phi: float
    chi: float | None
    phi_b_secant: float | None
    strength: float | None
    strength_bound: float | None
    extrapolated: bool


@dataclass(frozen=True)
class NearestBilinear:
    """With the model's c′ and φ′, the bilinear envelope whose worst error from `low` to `high` suction is least.

    `worst_error` is the bilinear strength less the model's, in kPa, and falls at the suction `worst_at`.
    """

    phi_b: float
    air_entry: float
    worst_error: float
    worst_at: float
    low: float
    high: float


@dataclass(frozen=True)
class SlopeTable(Displayed):
    """Strength against suction, as slope stability programs take it.

    Attributes
    ----------
    model : StrengthModel
        The soil.
    rows : tuple of SlopeRow
        One for each suction. A surface that is infinite or undefined in the range has none.
    bilinear : NearestBilinear or None
        The nearest two straight lines, for a program that takes no table.
    tested : tuple of float or None
        The range of suction of the tests in use, in kPa.
    net_stress : float or None
        The normal stress of the rows' `strength`, in kPa.
    undrained : bool
        Whether the strength is c_u.
    doubts, cautions, notes : tuple of str
        The fit's doubts and warnings, and what is missing from the table.
    """

    model: StrengthModel
    rows: tuple[SlopeRow, ...]
    bilinear: NearestBilinear | None
    tested: tuple[float, float] | None
    net_stress: float | None
    undrained: bool
    doubts: tuple[Message, ...]
    cautions: tuple[Message, ...]
    notes: tuple[Message, ...]

    @property
    def strength_kind(self) -> StrengthKind:
        return strength_kind(self.undrained)


def _is_straight(model: StrengthModel, low: float, high: float) -> bool:
    """Whether a program that interpolates c, χ or secant φb between two rows gets the model's strength."""
    between = low + (high - low) * np.union1d(np.linspace(0, 1, 25), np.geomspace(1e-4, 1, 12))
    ends, exact = np.array([low, high]), model.shear_strength(0, between)
    found = [np.interp(between, ends, model.shear_strength(0, ends))]
    if model.has_one_phi and model.phi > 0:
        slopes = (
            np.interp(between, ends, model.chi_at(ends)) * tan(model.phi),
            tan(np.interp(between, ends, model.phi_b_secant(ends))),
        )
        found += [model.cohesion + between * slope for slope in slopes]
    return bool((np.abs(np.array(found) - exact) <= np.maximum(_TOLERANCE, _SHARE * np.abs(exact))).all())


def _splits(model: StrengthModel, low: float, high: float) -> list[float]:
    """The suctions to add between two rows. A surface that needs them without end, as a wave does, is refused."""
    added: list[float] = []
    spans = [(low, high)]
    while spans:
        low, high = spans.pop()
        if high - low < 1e-3 or _is_straight(model, low, high):
            continue
        if len(added) == _MOST_SPLITS:
            raise InputError(f"The strength changes too fast for a table, near a suction of {low:.3g} kPa.")
        added.append(roundest(low + 0.3 * (high - low), low + 0.7 * (high - low)))
        spans += [(low, added[-1]), (added[-1], high)]
    return added


def _suctions(model: StrengthModel, tested: Array, top: float) -> Array:
    marks = [0.0, top, *model.kinks]
    if tested.size:
        levels, index = group_levels(tested)
        marks += [tested.min(), tested.max(), *([] if is_scattered(levels, np.bincount(index)) else levels)]
    # χ is 1 at zero suction by definition. Where it drops at once, a row close by keeps it from being interpolated.
    if model.has_one_phi and abs(model.chi_at(1e-6) - 1) > 0.01:
        marks.append(min(0.1, top))
    step = next(step for step in round_steps(top / 10) if top / step <= 12)
    rounds = [value for value in np.arange(0, top, step) if np.abs(np.array(marks) - value).min() > step / 20]
    fixed = np.unique(np.round([*marks, *rounds], 9))
    fixed = fixed[fixed <= top + 1e-9]
    pairs = zip(fixed[:-1].tolist(), fixed[1:].tolist(), strict=True)
    return np.union1d(fixed, [value for low, high in pairs for value in _splits(model, low, high)])


def nearest_bilinear(model: StrengthModel, low: float, high: float) -> NearestBilinear:
    """The minimax fit to the model itself, and not to the tests.

    >>> from viz import Bilinear
    >>> found = nearest_bilinear(Bilinear(5, 30, phi_b=12, air_entry=70), 0, 400)
    >>> round(found.phi_b, 6), found.air_entry
    (12.0, 70.0)
    """
    kinks = [kink for kink in model.kinks if 0 < kink < high]
    grid = np.concatenate([np.linspace(low, high, 401), np.geomspace(max(low, high * 1e-5), high, 100), kinks])
    grid = np.unique(grid[grid >= low])
    added, wet_slope = model.suction_strength(grid), tan(model.phi)

    def best_of(entries: Array) -> tuple[float, float]:
        """For each air-entry value, the best slope is the one at which the errors past it balance."""
        dry = np.maximum(grid - entries[:, None], 0)
        rest, is_dry = added - (grid - dry) * wet_slope, dry > 0
        under, over = np.full(len(entries), -math.pi / 2), np.full(len(entries), math.pi / 2)
        for _ in range(48):
            angle = (under + over) / 2
            errors = dry * np.tan(angle)[:, None] - rest
            past = np.where(is_dry, errors, 0)
            is_steep = past.max(axis=1) + past.min(axis=1) > 0
            under, over = np.where(is_steep, under, angle), np.where(is_steep, angle, over)
        # Of equals, the lowest air-entry value: a plane has none.
        place = np.argmin(np.round(np.abs(errors).max(axis=1), 7))
        return float(entries[place]), float(np.tan(angle[place]))

    entries = np.unique([*np.linspace(0, high, 60, endpoint=False), *(high * np.geomspace(1e-4, 0.1, 20)), *kinks])
    entry, slope = best_of(entries)
    for reach in high / 60 / 8.0 ** np.arange(5):
        entries = entry + reach * np.arange(-8, 9) / 8
        entry, slope = best_of(entries[(entries >= 0) & (entries < high)])
    # The error has a corner at the air-entry value, which is seldom on the grid.
    grid = np.union1d(grid, [max(entry, low)])
    errors = np.minimum(grid, entry) * wet_slope + np.maximum(grid - entry, 0) * slope - model.suction_strength(grid)
    errors = np.round(errors, 6) + 0.0
    # A minimax fit errs equally both ways. The side that overstates the strength is the one to know.
    worst = np.argmax(errors) if errors.max() >= -0.99 * errors.min() else np.argmin(errors)
    error = math.copysign(np.abs(errors).max(), errors[worst])
    return NearestBilinear(float(atan(slope)), entry, error, float(grid[worst]), low, high)


def _secant_phi(model: StrengthModel, suction: float) -> float:
    return atan(np.diff(model.shear_strength([0, REFERENCE_STRESS], suction))[0] / REFERENCE_STRESS)  # type: ignore[no-any-return]


def _bounds(fit: Fit | None, suctions: Array, net_stress: float) -> list[float | None]:
    found: list[float | None] = [None] * len(suctions)
    if fit is None:
        return found
    band = fit.solution.band(lambda model: model.shear_strength(net_stress, suctions), _TWO_SIDED, centred=False)
    if band is None:
        return found
    means = np.broadcast_to(fit.model.shear_strength(net_stress, suctions), suctions.shape)
    for place, (suction, mean, low, high) in enumerate(zip(suctions, means, band[0], band[1], strict=True)):
        # A band of no width rests on held values alone, and saturated tests say nothing of what suction adds.
        if high - low > 1e-7 * max(abs(mean), 1) and (suction == 0 or fit.used.has_suction):
            found[place] = float(max(low, min(mean, 0.0)))
    return found


def _bound_notes(fit: Fit | None, rows: tuple[SlopeRow, ...]) -> Iterator[str]:
    if fit and fit.mean:
        yield from fit.notes
        return
    if fit is None or fit.is_typed:
        yield "The values are set by hand and not fitted, so there is no lower bound."
        return
    if all(row.lower_bound is None and row.strength_bound is None for row in rows):
        yield "The fit has no interval, so there is no lower bound."
        return
    held = [name for name, estimate in fit.parameters.items() if estimate.held and estimate.value is not None]
    if fit.tests.undrained:
        yield "The bound is on the mean, and not on single tests."
        held = [name for name in held if name != "phi"]
    else:
        yield (
            "Each bound is on the mean at its own stress, and not on single tests. The bound on cohesion, used with "
            "the fitted φ′, is no bound at other stresses: the characteristic envelope is."
        )
    if held:
        exact = fit.tests.strength_kind.worded(fit.model.terms_of(held))
        yield Message("The bounds take what is held as exact (", exact, "). They are blank where only held values act.")
    if fit.model.optional("retention") or fit.tests.is_suction_inferred:
        yield "The bounds leave out the retention curve's own error."
    if fit.model.estimator == "lower bound":
        yield "This plane lies at or under the tests, so its values and bounds are the plane's and not the mean's."


def _is_straight_at_each_suction(model: StrengthModel, rows: tuple[SlopeRow, ...]) -> bool:
    strength = model.shear_strength(np.linspace(0, 1000, 11)[:, None], np.array([row.suction for row in rows]))
    return bool(np.allclose(np.diff(strength, 2, axis=0), 0, atol=1e-6))


def _notes(model: StrengthModel, fit: Fit | None, rows: tuple[SlopeRow, ...]) -> Iterator[str]:
    if fit and fit.tests.undrained:
        yield Message("Undrained tests give ", C_U, ", in total stress, and no c′, χ or ", PHI_B, ".")
    elif not model.is_straight and _is_straight_at_each_suction(model, rows):
        yield "φ′ changes with suction. Each row's c and φ′ describe the envelope at its own suction."
    elif not model.is_straight:
        yield (
            "The envelope is curved in net stress, so c and φ′ do not describe it: φ′ is only the secant angle to "
            "100 kPa. Give your program the model's equation, or a straight envelope fitted over your range of stress."
        )
    elif not model.knows_suction:
        yield "Nothing is known about suction, so there is only c′ and φ′, at zero suction."
    elif not model.has_one_phi:
        yield Message(
            "φ′ changes with suction, so there is no χ, ", PHI_B, " or bilinear envelope. Use each row's own φ′."
        )
    elif fit and not fit.used.has_suction:
        yield "No test has suction, so what suction adds is predicted and not measured."
    if any(row.total_cohesion < 0 for row in rows):
        yield "The total cohesion falls under zero. Do not use the model at those suctions."
    if fit and fit.tests.is_suction_inferred:
        yield "The tests' suctions are inferred from a retention curve."
    yield from _bound_notes(fit, rows)


def _falling_notes(bilinear: NearestBilinear | None) -> Iterator[str]:
    if bilinear and round(bilinear.phi_b, 2) < 0:
        yield Message(
            "The nearest bilinear ",
            PHI_B,
            f" is negative, {bilinear.phi_b:.2f}°. A slope program may take that as zero, and overstate the strength "
            f"past a suction of {bilinear.air_entry:.1f} kPa. Give it the table of total cohesion if it takes one.",
        )


def _checked(name: str, value: float | None) -> None:
    if value is not None and not (isinstance(value, int | float | np.number) and 0 < value <= MAX_SUCTION):
        raise InputError(name, f" is in kPa, over 0 and up to {MAX_SUCTION:,.0f}, such as 500, not {value!r}.")


def slope_table(
    subject: Fit | StrengthModel, *, max_suction: float | None = None, net_stress: float | None = None
) -> SlopeTable:
    """Total cohesion, χ and secant φb against suction, with the one-sided 95% lower bound on the mean.

    It runs from zero to the highest tested suction, or to `max_suction`. The strength and its bound are also given at
    `net_stress`, by default the highest normal stress on any test's failure plane. A characteristic envelope's table
    stays within the range that the envelope holds over.

    Parameters
    ----------
    subject : Fit or StrengthModel
        A model alone has no bounds.
    max_suction, net_stress : float, optional
        In kPa.

    Returns
    -------
    SlopeTable

    Examples
    --------
    >>> import viz
    >>> last = viz.slope_table(viz.fit(viz.read("example:nonlinear"), "piecewise")).rows[-1]
    >>> round(last.total_cohesion, 3), last.extrapolated
    (148.167, False)
    """
    if not isinstance(subject, Fit | StrengthModel):
        raise InputError("slope_table takes a fit or a model: make one with viz.fit(tests) or viz.make_model(...).")
    _checked(Term("max_suction", "The last suction"), max_suction)
    _checked(Term("net_stress", "The net stress"), net_stress)
    fit, model = (subject, subject.model) if isinstance(subject, Fit) else (None, subject)
    undrained = bool(fit and fit.tests.undrained)
    tested = np.maximum(fit.used.suction, 0) if fit else np.array([])
    span = (float(tested.min()), float(tested.max())) if fit else None
    is_unsaturated = bool(tested.any())
    has_table = model.knows_suction and (is_unsaturated or not undrained)
    untested_top = min(max(_UNTESTED_REACH, 2 * max(model.kinks, default=0)), MAX_SUCTION)
    # A design line holds only over its own range, which may end short of the tests.
    stress_end = float(fit.bound.stress.max()) if fit and fit.bound else math.inf
    suction_end = float(fit.bound.suction.max()) if fit and fit.bound else math.inf
    top = float(max_suction or (min(tested.max(), suction_end) if is_unsaturated else untested_top))
    reach = Reach(net_stress or min(Reach.of(fit.used if fit else None).stress, stress_end), top * has_table)
    doubts = doubts_as_far_as(fit, reach.suction, reach.stress) if fit else typed_doubts(model, reach)
    cautions = fit.cautions if fit else model.caveats
    if span and top > span[1] > 0 and undefined_at(model, reach):
        top = span[1]
    try:
        if model.against:
            raise InputError("A slope table runs along suction, and these tests measured none.")
        if undefined_at(model, Reach(reach.stress, top * has_table)):
            raise InputError("The strength is infinite or undefined within the table's range.")
        suctions = _suctions(model, tested, top) if has_table else np.zeros(1)
    except InputError as error:  # One set's lack of rows must not cost a workbook its other sheets and sets.
        why = of_kind("note", [Message(error, " So the table has no rows.")])
        return SlopeTable(model, (), None, span, net_stress, undrained, doubts, cautions, why)
    if fit and net_stress is None and not undrained:
        normal, _ = fit.used.failure_plane_stresses(fit.used.angles_on((fit.mean or fit).model))
        net_stress = float(f"{min(normal.max(), stress_end):.3g}")
    has_phi_b = has_table and model.has_one_phi and not undrained
    bounds = _bounds(fit, suctions, 0.0)
    strength_bounds = _bounds(fit if net_stress else None, suctions, net_stress or 0.0)
    rows = tuple(
        SlopeRow(
            suction=suction,
            total_cohesion=float(model.shear_strength(0, suction)),
            lower_bound=bound,
            phi=float(model.phi_at(suction) if model.is_straight else _secant_phi(model, suction)),
            chi=float(model.chi_at(suction)) if has_phi_b and model.phi > 0 else None,
            phi_b_secant=float(model.phi_b_secant(suction)) if has_phi_b else None,
            strength=float(model.shear_strength(net_stress, suction)) if net_stress else None,
            strength_bound=strength_bound,
            extrapolated=span is not None and not span[0] - 1e-8 <= suction <= min(span[1], suction_end) + 1e-8,
        )
        for suction, bound, strength_bound in zip(suctions.tolist(), bounds, strength_bounds, strict=True)
    )
    low, high = (span[0], min(span[1], suction_end)) if span and is_unsaturated else (0.0, top)
    if low >= (1 - LEVEL_TOLERANCE) * high:  # One suction cannot place both an angle and a corner.
        low = 0.0
    bilinear = nearest_bilinear(model, low, high) if has_phi_b else None
    return SlopeTable(
        model=model,
        rows=rows,
        bilinear=bilinear,
        tested=span,
        net_stress=net_stress,
        undrained=undrained,
        doubts=doubts,
        cautions=cautions,
        notes=of_kind("note", [*_falling_notes(bilinear), *_notes(model, fit, rows)]),
    )
