"""Read a turbine. `read.read_turbine` takes the steps:

1. `table`, `wasp` or `yaml` parses the curves of power and thrust.
2. `curves` fills in what is missing, and makes a `Turbine` of them.
3. `plausibility` checks the curves against the rotor.

`sound` reads its sound power, which comes in a file of its own.
"""
