"""`prove --reduction`: a reduction from any problem, given as Python functions, against certified optima."""
