"""AGS4 and AGS3 files: text to records, records to batches of like specimens, and each batch to a set of tests."""

from viz.lab.records.ags.reader import read_ags
from viz.lab.records.ags.records import is_ags
from viz.lab.records.ags.suction import no_retention_curve

__all__ = ["is_ags", "no_retention_curve", "read_ags"]
