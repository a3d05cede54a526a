"""Tables: CSV, TSV and xlsx, as people and planners save them."""
