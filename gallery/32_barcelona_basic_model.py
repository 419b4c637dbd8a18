"""A figure of your own

The yield surface of the Barcelona Basic Model, drawn by this script alone. Suction widens it both ways, and its crowns
lie on the critical state lines. The values are illustrative, and [each can have a
slider](../docs/how-to/own-figures.md).
"""

import numpy as np

import viz

PARAMETERS = {
    "M": viz.Parameter("<i>M</i>", "", 1.0, low=0.1, high=2.5),
    "k": viz.Parameter("<i>k</i>", "", 0.6, low=0, high=1.5),
    "lambda0": viz.Parameter("<i>λ</i>(0)", "", 0.2, low=0.01, high=0.5),
    "kappa": viz.Parameter("<i>κ</i>", "", 0.02, low=0, high=0.1),
    "r": viz.Parameter("<i>r</i>", "", 0.75, low=0.3, high=1.5),
    "beta": viz.Parameter("<i>β</i>", "kPa⁻¹", 0.0125, low=0, high=0.05),
    "pc": viz.Parameter("<i>p</i><sup>c</sup>", "kPa", 100, low=1),
    "p0_star": viz.Parameter("<i>p</i><sub>0</sub>*", "kPa", 200, low=1),
}
LAYERS = {"yield": "Yield surface", "csl": "Critical state lines", "lc": "Loading-collapse curve"}
BLUE, ORANGE = "#40637d", "#c8500a"


@viz.figure("bbm", "Barcelona Basic Model", parameters=PARAMETERS, layers=LAYERS, is_3d=True)
def bbm(canvas, M, k, lambda0, kappa, r, beta, pc, p0_star):
    if min(1, r) * lambda0 <= kappa:
        raise viz.InputError("λ must be over κ at every suction. Lower κ, or raise λ(0) or r.")
    s, shown = np.linspace(0, 300, 31), slice(None, None, 10)
    slope = lambda0 * ((1 - r) * np.exp(-beta * s) + r)
    p0, ps = pc * (p0_star / pc) ** ((lambda0 - kappa) / (slope - kappa)), k * s
    # q² = M² (p + ps) (p0 − p) is half an ellipse at each suction.
    angle, centre, radius = np.linspace(0, np.pi, 49)[:, None], (p0 - ps) / 2, (p0 + ps) / 2
    surface = viz.points(centre + radius * np.cos(angle), s, M * radius * np.sin(angle))
    lc, crowns, tension = surface[0], surface[24], surface[-1]
    critical = np.stack([tension, tension + 1.3 * (crowns - tension)], axis=1)

    x = viz.Axis("Mean net stress, <i>p</i>", -1.1 * ps.max(), 1.2 * p0.max())
    y = viz.Axis("Suction, <i>s</i>", 0, s.max())
    z = viz.Axis("Deviator stress, <i>q</i>", 0, 1.4 * M * radius.max())
    panel = canvas.scene(x, y, z, depth=1.1, angle=68)
    panel.mesh("yield", surface, legend="Yield surface")
    panel.lines("yield", surface[:, shown].swapaxes(0, 1), BLUE, width=1.3)
    panel.lines("yield", [tension, *np.stack([tension, lc], axis=1)[shown]], BLUE, width=0.6)
    panel.lines("csl", critical[shown], width=1.3, legend="Critical state, <i>q</i> = <i>M</i>(<i>p</i> + <i>ks</i>)")
    panel.markers("csl", crowns[shown], size=6)
    panel.lines("lc", lc, ORANGE, width=2.6, legend="Loading-collapse curve", readout=True)


if __name__ == "__main__":
    viz.save(bbm(), "32_barcelona_basic_model.png", width_mm=150, dpi=140)
