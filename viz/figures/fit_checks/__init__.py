"""How well a model fits its tests."""
