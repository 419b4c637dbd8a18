"""Sweeps: a figure at many values of up to three controls, to play with in a file that needs nothing installed."""

from viz.sweeps.controls import Control
from viz.sweeps.sweep import FORMATS, Sweep, controls_offered, sweep, sweep_of

__all__ = ["FORMATS", "Control", "Sweep", "controls_offered", "sweep", "sweep_of"]
