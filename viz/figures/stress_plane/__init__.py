"""Mohr circles and K_f lines, in the plane of normal and shear stress."""
