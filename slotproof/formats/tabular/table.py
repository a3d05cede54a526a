"""Has moved."""

from slotproof.formats.rows.table import Row as Row
from slotproof.formats.rows.table import Table as Table
