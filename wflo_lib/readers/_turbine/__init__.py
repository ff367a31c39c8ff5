"""Reading a turbine's curves."""
