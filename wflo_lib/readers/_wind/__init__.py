"""Read the wind, and make a rose of it. `read.read_wind` takes the steps:

1. `table`, `wasp` or `wrg` (or ``_windio/wind``) parses the file into one of the values in
   `measured`. `air` finds a record's density.
2. `read` brings the speeds to the hub's height, once `grid` has cropped a grid and chosen a height.
3. `rose` makes a rose from frequencies. `time_series` makes one from readings, after `period` has
   checked their times and `frozen_sensors` their values.
4. `plausibility` checks the rose.
"""
