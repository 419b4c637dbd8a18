"""The Plotly properties that a sheet understands: those that it draws, and those with no meaning on paper.

Each list is of paths. `path=pattern` is understood only at the values that match, such as the one that the sheet has
anyway. Whatever is in no list is named in a notice, so a property that Plotly adds is never dropped in silence.
"""

import re

Known = dict[str, re.Pattern[str] | None]
_ZERO, _ONE, _NUMBER = r"0(\.0)?", r"1(\.0)?", r"[\d.e+-]+"


def _known(paths: str) -> Known:
    entries = (entry.partition("=") for entry in paths.split())
    return {path: re.compile(values) if values else None for path, _, values in entries}


def _under(prefixes: str, known: Known) -> Known:
    return {f"{prefix}.{path}": values for prefix in prefixes.split() for path, values in known.items()}


# These act on the pointer, the toolbar or an animation, or are names for programs. They may stand anywhere in a path.
NO_MEANING_ON_PAPER = re.compile(
    r"\w*hover\w*|\w*spike\w*|\w*click\w*|\w*revision|modebar\w*|highlight\w*|dragmode|selectdirection|fixedrange"
    r"|(new|active)(shape|selection)|captureevents|editable|transition|autosize|automargin|simplify"
    r"|meta|uid|ids|customdata|template|templateitemname"
)

_FONT = _known("family size color weight style variant=normal textcase=normal lineposition=none shadow=none")
_TITLE = _known("title.text") | _under("title.font", _FONT)
_TICKS = _under("tickfont", _FONT) | _known(
    f"""ticks ticklen tickwidth tickcolor tickangle tickmode=auto|linear|array nticks tick0 dtick={_NUMBER} tickvals
    ticktext tickformat tickprefix ticksuffix showticklabels separatethousands exponentformat=none|power|e|E|SI"""
)
_SCALE = _known("colorscale cmin cmax cmid reversescale autocolorscale=False cauto=False")
_BAR = _known("showscale") | _under("colorbar", _TITLE | _TICKS | _known("ticks=outside|inside"))
_AXIS = _TITLE | _TICKS
_AXIS |= _known(
    """visible type range autorange=True|False|reversed|min|max rangemode=normal|tozero color showline linecolor
    linewidth showgrid gridcolor gridwidth zeroline zerolinecolor zerolinewidth"""
)
_AXIS_2D = _AXIS | _known(
    rf"""domain anchor=[xy]\d* side matches scaleanchor scaleratio constrain=domain mirror griddash title.standoff
    minor.ticks minor.ticklen minor.tickwidth minor.tickcolor minor.tickmode minor.nticks minor.tick0
    minor.dtick={_NUMBER} minor.tickvals minor.showgrid minor.gridcolor minor.gridwidth minor.griddash"""
)
_AXIS_3D = _AXIS | _known("showbackground backgroundcolor mirror=False")
_NOTE = _under("font", _FONT) | _known(
    """visible name text textangle align opacity bgcolor bordercolor borderwidth borderpad x y xanchor yanchor xshift
    yshift showarrow ax ay arrowcolor arrowwidth arrowside arrowhead arrowsize standoff startarrowhead startarrowsize
    startstandoff"""
)
_SHAPE = _under("label.font", _FONT) | _known(
    """visible name type layer=above|below xref yref x0 x1 y0 y1 xsizemode ysizemode opacity fillcolor line.color
    line.width line.dash showlegend=False label.text label.textposition label.textangle label.xanchor label.yanchor
    label.padding"""
)
_LEGEND = _TITLE | _under("font", _FONT)
_LEGEND |= _known(
    f"""visible orientation x y xanchor yanchor xref=paper yref=paper bgcolor bordercolor borderwidth traceorder
    itemwidth title.side=top|left tracegroupgap={_ZERO}"""
)
_ANY_LAYOUT = _TITLE | _under("font title.subtitle.font", _FONT)
_ANY_LAYOUT |= _known("width height paper_bgcolor colorway title.subtitle.text title.x title.xanchor title.xref")
_ANY_LAYOUT |= _under("margin", _known(" ".join(f"{side}={_ZERO}" for side in ("l", "r", "t", "b", "pad"))))
_ANY_LAYOUT |= _under("annotations", _NOTE | _known("xref yref axref ayref"))
_SET_LAYOUT = _ANY_LAYOUT | _under("legend", _LEGEND) | _under("coloraxis", _SCALE | _BAR)
_SET_LAYOUT |= _known("separators showlegend colorscale.sequential")

LAYOUT_2D = _SET_LAYOUT | _known("plot_bgcolor") | _under("xaxis yaxis", _AXIS_2D) | _under("shapes", _SHAPE)
LAYOUT_3D = (
    _SET_LAYOUT
    | _under("scene.xaxis scene.yaxis scene.zaxis", _AXIS_3D)
    | _under("scene.annotations", _NOTE | _known("z"))
    | _under("scene.aspectratio scene.camera.eye scene.camera.center scene.camera.up", _known("x y z"))
    | _under("scene", _known(r"aspectmode camera.projection.type"))
    | _under("scene.domain", {axis: re.compile(rf"[\[(]{_ZERO}, {_ONE}[\])]") for axis in "xy"})
)
# A flattened figure has only ink: its axes and legend are lines and text like any other.
LAYOUT_FLAT = (
    _ANY_LAYOUT
    | _known(r"showlegend=False plot_bgcolor=rgba\(0,0,0,0\)")
    | _under("xaxis yaxis", _known("range visible=False constrain=domain scaleanchor=x"))
)

_TRACE = _known("type visible name opacity x y text showlegend legendrank legendgroup legend=legend")
_COLOURED = _SCALE | _known("color coloraxis")
_SCATTER = (
    _TRACE
    | _known("mode connectgaps textposition line.width line.dash marker.line.width")
    | _under("textfont", _FONT)
    | _under("marker", _COLOURED | _BAR | _known(f"size sizeref sizemode symbol opacity angle={_ZERO}"))
    | _under("marker.line", _COLOURED)
)
_ERROR_BARS = _known("visible type symmetric array arrayminus value valueminus color thickness width")
_SCATTER_2D = _SCATTER | _under("error_x error_y", _ERROR_BARS)
_SCATTER_2D |= _known(
    "xaxis yaxis zorder fill fillcolor line.color line.shape error_x.copy_ystyle cliponaxis=False orientation=v"
)
_UNLIT = _under("lighting", _known(f"ambient={_ONE} diffuse={_ZERO} specular={_ZERO} fresnel={_ZERO}"))
_MESH = _TRACE | _SCALE | _BAR | _UNLIT | _known("z scene coloraxis")
TRACES = {
    "scatter": _SCATTER_2D,
    "scattergl": _SCATTER_2D,
    "scatter3d": _SCATTER | _known("z scene") | _under("line", _COLOURED | _BAR),
    "surface": _MESH | _known("surfacecolor") | _under("contours.x contours.y contours.z", _known("show=False")),
    "mesh3d": _MESH | _known("i j k alphahull delaunayaxis color facecolor vertexcolor intensity intensitymode"),
}
