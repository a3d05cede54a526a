"""The rules of a valid plan: one function for each, yielding violations with witnesses."""
