"""Files to readings, and instances and plans to files. Formats are recognised from their content."""
