"""Making a `Problem`: the built-in ones, the settings, and coordinate systems."""
