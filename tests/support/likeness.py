"""Whether two pictures show the same figure."""

import io

import numpy as np
from PIL import Image, ImageSequence
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree

# For each blur, in pixels, how many levels of 255 a colour may be out by.
# This one sees a changed digit.
SAME_RASTERISER = {1: 20}
# This one allows for a palette, and for letters that are snapped to pixels. It sees a changed label, line or tint.
ANY_RASTERISER = {3: 50, 12: 10}


def frames(picture):
    with Image.open(io.BytesIO(picture) if isinstance(picture, bytes) else picture) as opened:
        paper = Image.new("RGBA", opened.size, "white")
        layers = [Image.alpha_composite(paper, frame.convert("RGBA")) for frame in ImageSequence.Iterator(opened)]
    return np.array(layers, np.float32)[..., :3]


def _in_colours_of(other, one):
    """Each pixel of `one` as the nearest colour that `other` has."""
    codes = [1 << 16, 1 << 8, 1]
    palette = other.reshape(-1, 3)[np.unique(other @ codes, return_index=True)[1]]
    _, first, places = np.unique(one @ codes, return_index=True, return_inverse=True)
    return palette[KDTree(palette).query(one.reshape(-1, 3)[first])[1]][places].reshape(one.shape)


def difference(one, other, tolerance, *, in_its_palette=False):
    """Where two files differ too much, in words, or nothing. The worst place counts, since a label is small."""
    one, other = frames(one), frames(other)
    if one.shape != other.shape:
        return f"frames, height and width are {one.shape[:3]} and {other.shape[:3]}"
    if in_its_palette:
        one = _in_colours_of(other, one)
    for blur, levels in tolerance.items():
        gap = np.abs(gaussian_filter(one - other, (0, blur, blur, 0), truncate=2.5))
        if gap.max() > levels:
            frame, down, across, _ = np.unravel_index(gap.argmax(), gap.shape)
            return f"{gap.max():.0f} levels out at ({across}, {down}) in frame {frame}"
    return ""
