"""A Plotly figure to a sheet. Nothing here knows any soil mechanics, or any file format."""
