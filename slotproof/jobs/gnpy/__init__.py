"""Solving GNPy's services, whose plans must keep more rules than the model has."""
