"""How a figure looks, as plain data that can be laid over any Plotly figure."""

from viz.style.apply import styled
from viz.style.style import Style, style_of, take_style

__all__ = ["Style", "style_of", "styled", "take_style"]
