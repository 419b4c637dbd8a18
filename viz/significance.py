"""The F test, which reading and fitting both use."""


def chance_of_gain(before: float, after: float, added: int, freedom: int) -> float:
    """How often scatter alone would let `added` more terms cut the residual squares from `before` to `after`.

    `freedom` is what is left with them.

    >>> round(chance_of_gain(before=12.0, after=10.0, added=1, freedom=10), 3)
    0.188
    """
    from scipy.special import fdtrc

    return float(fdtrc(added, freedom, max(before - after, 0) / added / max(after / freedom, 1e-300)))
