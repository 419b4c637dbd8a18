"""The third stage: columns to tests, with a file for each kind of record."""
