"""Reading the wind, and making a rose of it."""
