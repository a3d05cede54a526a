"""Rows and columns, from delimited text or a workbook, for every format that is a table."""
