"""`failures`: what each single failure does to a plan, and what can be restored."""
