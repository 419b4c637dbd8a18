"""The results as flat tables for other programs: the workbook and the slope table."""
