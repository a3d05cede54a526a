"""Has moved."""

from slotproof.formats.rows.writing import Rows as Rows
from slotproof.formats.rows.writing import delimited as delimited
from slotproof.formats.rows.writing import without_empty_columns as without_empty_columns
