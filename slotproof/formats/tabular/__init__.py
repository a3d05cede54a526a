"""Has moved to `slotproof.formats.rows`."""
