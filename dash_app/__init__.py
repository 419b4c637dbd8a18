"""The explorer. The browser holds the study; the server turns it, with each action, into the next page."""

from dash_app.app import create_app
from dash_app.component.figure_aio import FigureAIO

__all__ = ["FigureAIO", "create_app"]
