"""Has moved."""

from slotproof.formats.rows.workbook import sheets_of as sheets_of
