"""Has moved."""

from slotproof.formats.rows.picking import only as only
