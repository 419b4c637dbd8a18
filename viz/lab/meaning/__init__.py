"""The second stage: a grid to columns with meanings and units."""
