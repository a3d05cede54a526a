"""What GNPy's files mean for a verdict: the demands that its requests make, and its own rules."""
