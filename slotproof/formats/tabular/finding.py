"""Has moved."""

from slotproof.formats.rows.finding import tables_in as tables_in
