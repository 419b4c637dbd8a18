"""Where in the ground a set of tests came from."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Origin:
    """`depth` is the top of the sample, in metres. `code`, `legend` and `description` are those of its stratum.

    `condition` is the specimens', such as undisturbed or remoulded.
    """

    hole: str = ""
    depth: float | None = None
    code: str = ""
    legend: str = ""
    description: str = ""
    condition: str = ""

    @property
    def stratum(self) -> str:
        """Its code, or as that is often blank, its legend and description.

        >>> Origin(legend="203", description="Stiff brown CLAY.").stratum
        '203: Stiff brown CLAY.'
        """
        return self.code or ": ".join(filter(None, [self.legend, self.description]))
