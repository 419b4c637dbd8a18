"""A Plotly figure that a notebook shows as it will be printed. Importing this loads Plotly."""

from typing import Any

from plotly.graph_objects import Figure as PlotlyFigure

from viz.display import pictures_of


class Figure(PlotlyFigure):
    """All of Plotly's methods work on it, and `show()` gives Plotly's own view."""

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None, **more: Any) -> Any:
        return pictures_of(self) or super()._repr_mimebundle_(include, exclude, **more)

    def _ipython_display_(self) -> None:
        from IPython.display import display

        if pictures := pictures_of(self):
            display(pictures, raw=True)
        else:
            super()._ipython_display_()
