"""`FigureAIO`: a figure and its sliders, for a user's own Dash app."""
