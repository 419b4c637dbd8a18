"""A sheet to a file, with a module for each painter."""
