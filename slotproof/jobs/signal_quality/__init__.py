"""`solve --signal-quality`: plans for GNPy's services whose signals GNPy itself has passed."""
