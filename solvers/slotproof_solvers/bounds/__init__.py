"""Finding certificates. The checker decides what each one proves."""
