"""Two panels in your own words and colours

One style gives both panels Portuguese wording, decimal commas and earth colours. The explorer makes the same edits with
a click on the figure, and a style file carries them through a whole thesis.
"""

import viz

style = viz.Style(
    text={
        "stress-axis": "Tensão normal líquida, σ − u_a ({unit})",
        "suction-axis": "Sucção, u_a − u_w ({unit})",
        "shear-axis": "Tensão de corte, τ ({unit})",
    },
    decimal_mark="comma",
    colours={"surface": "tan", "level-1": "#00688b", "level-2": "saddlebrown"},
)
fit = viz.fit(viz.read("example:triaxial"))
surface, circles = viz.failure_surface(fit, hide=["kf"]), viz.mohr_circles(fit, hide=["key"])
panels = viz.compose(surface, circles, columns=1, style=style)
viz.save(panels, "17_styled_panels.png", preset="elsevier-1.5", dpi=160)
