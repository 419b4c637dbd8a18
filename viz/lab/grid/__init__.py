"""The first stage: bytes to a grid of cells."""
