"""The one engine that finds the rows and columns of tables and logs, however they were saved.

`layouts` gives each way in which a file may be cut into rows: `delimited`, `aligned`, `json_records`,
`enclosed` or `workbook`. `headers` finds the header in one, and `body` cleans the rows below it. A
simulator's log is read from there row by row. Any other file becomes a `Table` in `finding`, whose columns
are known by `vocabulary` and `units`, and whose other columns are classed by `unread`.
"""
