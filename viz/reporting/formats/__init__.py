"""A report set as a web page, a PDF, a Word document or a folder of parts for a paper."""
