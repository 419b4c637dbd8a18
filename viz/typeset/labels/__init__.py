"""Text and keys, and the search for a clear place for each."""
