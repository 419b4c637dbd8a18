"""A figure in a caller's own matplotlib axes. These modules import matplotlib, so import them only where they are used.

`figure` chooses between a `panel` for each pair of 2D axes, and a fixed `picture`. A panel has its `axis` twice,
its `marks`, its `labels` and its `legend`. `room` shares out the space, and `words` turns our text into matplotlib's.
"""
