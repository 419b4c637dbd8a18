"""A table on its way from columns to tests."""

from collections.abc import Collection
from dataclasses import dataclass, field

from viz.lab.grid.sources import Source
from viz.lab.meaning.ledger import Ledger
from viz.lab.meaning.quantities import Quantities
from viz.lab.meaning.table import Table
from viz.lab.options import Reading
from viz.lab.questions import Place
from viz.soil.arrays import Array


@dataclass
class Specimen:
    """`rows` index the record's table. `stage` tells apart the tests that one specimen, or one file, holds."""

    name: str
    group: str
    rows: Array
    stage: str = ""
    # In mm, and for the area at the start of shear, the strains that came before it.
    sizes: dict[str, float] = field(default_factory=dict)
    before_shear: dict[str, float] = field(default_factory=dict)
    # Whether its strain goes on from that of the stage before.
    runs_on: bool = False


@dataclass
class Record:
    """In a table of results each row is a specimen. `remarks` are the texts around the table, nearest first.

    `cells` is the table as it was written, of which `used_columns` have a role.
    """

    source: Source
    reading: Reading
    table: Quantities
    is_shear_box: bool
    remarks: list[str]
    cells: Table
    used_columns: Collection[int]
    ledger: Ledger
    label: str = ""
    title: str = ""
    is_log: bool = False
    specimens: list[Specimen] = field(default_factory=list)
    # The place in `cells` of each role's column.
    roles: dict[str, int] = field(default_factory=dict)
    # The stresses that the user gave, since no column does.
    supplied: set[str] = field(default_factory=set)
    # The numbers of the rows that hold a logger's code for no reading, by role.
    blanks: dict[str, Array] = field(default_factory=dict)

    @property
    def is_unconfined(self) -> bool:
        return any(header.is_unconfined for header in self.table.headers.values())

    @property
    def measured(self) -> Array:
        """Whichever column rises as the specimen is sheared."""
        values = self.table.values
        if values.keys() >= {"sigma1", "sigma3"}:
            return values["sigma1"] - values["sigma3"]
        return next(values[role] for role in ("deviator", "q", "shear_stress", "force", "sigma1") if role in values)

    @property
    def confining(self) -> Array | None:
        """Whichever column is held as the specimen is sheared."""
        return self._first_of("sigma3", "net_stress", "normal_force")

    @property
    def travel(self) -> Array | None:
        return (
            self._first_of("displacement", "strain") if self.is_shear_box else self._first_of("strain", "displacement")
        )

    def _first_of(self, *roles: str) -> Array | None:
        return next((self.table.values[role] for role in roles if role in self.table.values), None)

    def place_of(self, specimen: Specimen) -> Place:
        """A result is known by its row. A log's specimen is known by its name, since its rows come and go."""
        if self.is_log:
            return self.source.label, self.label, specimen.group, self.name_of(specimen)
        return self.source.label, self.label, int(self.table.rows[specimen.rows[0]])

    def name_of(self, specimen: Specimen) -> str:
        return " ".join(filter(None, [specimen.name or self.title, specimen.stage]))

    def names_of(self, specimen: Specimen) -> list[str]:
        """What drops it. A result also answers to its name with its row, since names may repeat."""
        name = self.name_of(specimen)
        return [name] if self.is_log else [name, f"{name} (row {self.table.rows[specimen.rows[0]]})"]

    def is_dropped(self, specimen: Specimen) -> bool:
        return any(name in self.reading.drop for name in self.names_of(specimen))
