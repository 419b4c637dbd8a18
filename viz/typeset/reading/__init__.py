"""From Plotly's properties to shapes: what is drawn, what is named as unused, and what is refused."""
