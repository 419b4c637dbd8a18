"""Whether tests look like a soil's, before any model is chosen. A reader judges its guesses by this."""

from viz.errors import InputError
from viz.fitting.strength import fit
from viz.messages import Message
from viz.soil.tests import Tests


def doubts_of_plain_fit(tests: Tests) -> tuple[Message, ...]:
    """Tests that are too few to fit raise none."""
    try:
        return fit(tests).doubts
    except InputError:
        return ()
