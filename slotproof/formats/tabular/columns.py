"""Has moved."""

from slotproof.formats.rows.columns import COLUMNS as COLUMNS
from slotproof.formats.rows.columns import matches as matches
from slotproof.formats.rows.columns import renamed as renamed
