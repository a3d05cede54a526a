"""GNPy: its network, services and response files."""
