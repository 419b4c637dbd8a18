"""A laboratory's raw records, against strain or displacement."""
