"""The 2D work: panels side by side, and clipping to their edges."""
