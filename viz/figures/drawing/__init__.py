"""What every figure draws with: axes, panels, markers, and the layers of stress space."""
