"""The default surfaces of a wide range of soils, on pages to look at. Run: python tests/contact_sheet.py FOLDER"""

import io
import itertools
import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

import viz

sys.path.insert(0, str(Path(__file__).with_name("support")))
from samples import REAL, residual_soil

ANGLES, COUNTS, REACHES = (15, 25, 35, 45), (3, 12, 32), (100, 100_000)
SHAPES = ("planar", "bilinear", "peaked", "per-level")
FIGURES = {"surface": viz.failure_surface, "kf-surface": viz.kf_surface}
WIDTHS = {90: ("elsevier-single", 4), 190: ("elsevier-double", 2)}


def suctions_for(count, reach, shape):
    """A few planned levels; or for many tests, scattered ones."""
    wide = reach > 1000
    if count == 32 and shape != "per-level":
        share = np.random.default_rng(7).uniform(0.04, 1, count)
        return np.round(10 * (reach / 10) ** share if wide else reach * share, 1)
    if count == 3:
        return np.array([0, 0, reach]) if not wide else np.array([100, 3000, reach])
    return np.repeat([0, 100, 3000, reach] if wide else [0, 0.3 * reach, 0.6 * reach, reach], count // 4)


def soil_of(shape, phi, reach):
    wide, slope = reach > 1000, np.tan(np.radians(phi))
    if shape == "planar":
        return viz.Linear(10, phi, 0.08 if wide else 0.55 * phi)
    if shape == "bilinear":
        return viz.Bilinear(10, phi, 0.04, 100) if wide else viz.Bilinear(10, phi, 0.2 * phi, 30)
    if shape == "peaked":
        return viz.SuctionStress(10, phi, slope / 250 if wide else 0.018, 2.6 if wide else 8)
    levels = [100, 3000, reach] if wide else [0.3 * reach, 0.6 * reach, reach]
    table = {"suctions": [0, *levels], "cohesion": [8, 25, 36, 42], "phi": [phi - 4, phi - 1, phi + 2, phi + 4]}
    return viz.make_model("per-level", table)


def synthetic_case(shape, phi, count, reach):
    """A soil and its synthetic tests. Too few tests for its parameters are drawn beside the soil itself."""
    soil, suction = soil_of(shape, phi, reach), suctions_for(count, reach, shape)
    rng = np.random.default_rng(phi + count)
    sigma3 = np.resize([30, 120, 70] if count < 32 else [30, 120, 50, 90, 40, 150, 70, 100], count)
    deviator = (soil.sigma1_at_failure(sigma3, suction) - sigma3) * rng.normal(1, 0.07 if count > 3 else 0.01, count)
    tests = viz.Tests(suction=suction, sigma3=sigma3, deviator=deviator)
    is_fitted = shape != "peaked" and (count > 3 or (shape == "planar" and reach < 1000))
    return viz.fit(tests, soil.name, hold={} if is_fitted else soil.typed)


def synthetic_cases():
    for shape, reach, count, phi in itertools.product(SHAPES, REACHES, COUNTS, ANGLES):
        yield f"{shape} to {reach} kPa", f"{count} tests, phi {phi}", (shape, phi, count, reach)


def real_cases():
    if not (REAL / "residual-soil.csv").exists():
        return {}
    fits = {name: viz.fit(residual_soil(name)) for name in ("MH", "SC")}
    return fits | {"MH and SC": list(fits.values())}


def page_of(pictures, columns):
    width, height = (max(picture.size[axis] for picture in pictures.values()) + 24 for axis in (0, 1))
    page = Image.new("RGB", (columns * width, -(-len(pictures) // columns) * height), "white")
    for index, (caption, picture) in enumerate(pictures.items()):
        left, top = index % columns * width, index // columns * height
        page.paste(picture, (left, top + 16))
        ImageDraw.Draw(page).text((left, top), caption, "red")
    return page


def main(folder, *words):
    """Any `words` choose the pages whose names hold them all."""
    groups = {"real soils": real_cases()}
    for group, caption, case in synthetic_cases():
        groups.setdefault(group, {})[caption] = case
    Path(folder).mkdir(parents=True, exist_ok=True)
    for (group, cases), figure, (width, (preset, columns)) in itertools.product(
        groups.items(), FIGURES, WIDTHS.items()
    ):
        name = f"{group} - {figure} - {width} mm"
        if not cases or not all(word in name for word in words):
            continue
        pictures = {}
        for caption, case in cases.items():
            drawn = FIGURES[figure](synthetic_case(*case) if isinstance(case, tuple) else case)
            png = viz.to_bytes(drawn, "png", preset=preset, dpi=130, engine="matplotlib")
            pictures[caption] = Image.open(io.BytesIO(png)).convert("RGB")
        page_of(pictures, min(columns, len(pictures))).save(Path(folder, f"{name}.png"))
        print(name, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
