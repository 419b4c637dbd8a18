"""From the session to the figures on screen: Plotly figures, then sheets, then what a pointer can find in them."""
