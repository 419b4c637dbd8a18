"""What a result is called, in the same words for the report, the workbook, the slope table and a notebook."""

from viz.reporting.markup import Markup, to_plain, without_remedies
from viz.soil.models import Linear
from viz.soil.parameters import series_place
from viz.soil.power import POWER_SUFFIX
from viz.soil.strength import MODELS, StrengthModel
from viz.soil.strength_kinds import EFFECTIVE, StrengthKind
from viz.study.results import Result

IN_DOUBT = "In doubt"
_PARAMETERS = {
    "phi": "Friction angle",
    "phi_b": "Suction angle",
    "air_entry": "Air-entry value",
    "ultimate_cohesion": "Ultimate cohesion",
    "chi": "Effective stress parameter",
    "exponent": "Exponent of net stress",
    "theta_s": "Saturated value",
    "theta_r": "Residual value",
    "c_u": "Undrained strength",
}


def parameter_label(name: str, kind: StrengthKind = EFFECTIVE, otherwise: str = "Parameter") -> str:
    if name == "cohesion":
        return kind.cohesion_label
    if name.startswith("cohesion_"):  # One level's own.
        return kind.intercept_label
    return _PARAMETERS.get(series_place(name)[0], otherwise)


def kind_of(result: Result) -> str:
    """The kind of test, which must tell a residual or critical strength from a peak."""
    tests = result.tests
    if tests is None:
        return "undrained" if result.undrained else ""
    if not tests.is_triaxial:
        return tests.strength
    return f"{tests.kind} critical" if tests.is_critical else tests.kind


def title_of(model: str) -> str:
    """The title of a model that a comparison names."""
    name = model.removesuffix(POWER_SUFFIX)
    title = MODELS[name].title if name in MODELS else name.replace("_", " ").capitalize()
    return title if name == model else f"{title} with a power envelope"


def model_title(result: Result) -> str:
    if result.fit is None:
        return "not fitted"
    title = result.strength_kind.model_title(result.fit.model)
    return f"Characteristic, {title.lower()}" if result.fit.derived_from and result.undrained else title


def model_of(result: Result) -> str:
    """The model's title, and whether it was set by hand."""
    title = model_title(result)
    return f"{title}, set by hand" if result.fit and result.by_hand else title


def held_names(result: Result) -> str:
    """What must follow a model's title where the user fixed some of its values."""
    fit = result.fit
    if fit is None or fit.mean or result.undrained:
        return ""
    held = [name for name, each in fit.parameters.items() if each.held and each.value is not None]
    names = [to_plain(Markup(fit.model.specs[name].symbol)) for name in held if name not in fit.sources]
    return f", {' and '.join(names).replace('^', '')} held" if names else ""


def reason_of(result: Result) -> str:
    return without_remedies(result.error).removeprefix(f"{result.name}: ")


def summary_values(model: StrengthModel | None) -> dict[str, float]:
    """The parameters, always with one c′ and one φ′. Where each suction has its own, those are at zero suction."""
    if model is None or model.against:  # Total stress has no c′ or φ′.
        return {}
    return model.values | {"cohesion": model.cohesion, "phi": model.phi}


def at_zero_suction(model: StrengthModel | None) -> str:
    """What must follow a model's title beside its `summary_values`."""
    return model.summary_qualifier if model else ""


def qualifiers_of(result: Result) -> str:
    """What must follow a result's title beside its `summary_values` and its mean's, which may be another model's."""
    fit = result.fit
    own = at_zero_suction(fit.model if fit else None)
    if fit is None or (mean := fit.derived_from) is None or type(mean.model) is Linear:
        return own
    return f"{own} (mean: {mean.model.heading}{at_zero_suction(mean.model)})"
