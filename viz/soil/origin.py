"""Where in the ground a set of tests came from."""

import re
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
    def soil(self) -> str:
        """The main soil, which a log gives in capitals. Made ground is that, whatever it is made of.

        >>> Origin(description="Dense clayey SAND.").soil, Origin(description="MADE GROUND: Loose SAND").soil
        ('SAND', 'MADE GROUND')
        """
        if made := re.match(r"\W*((?:(?:POSSIBLE|PROBABLE) )?MADE GROUND|FILL\b)", self.description, re.I):
            return made[1].upper()
        return " ".join(dict.fromkeys(re.findall(r"\b[A-Z]{3,}\b", self.description)))

    @property
    def stratum_name(self) -> str:
        """What its samples are pooled under: its code or legend, or with neither, its description."""
        return self.code or self.legend or self.description

    @property
    def stratum(self) -> str:
        """Its code, or as that is often blank, its legend and description.

        >>> Origin(legend="203", description="Stiff brown CLAY.").stratum
        '203: Stiff brown CLAY.'
        """
        return self.code or ": ".join(filter(None, [self.legend, self.description]))
