"""All the code that leans on numba's insides."""
