"""Read the wind, and make a rose of it. `read.read_wind` takes the steps:

1. `table` or `wasp` (or ``_windio/wind``) parses the file into one of the values in `measured`.
2. `read` brings the speeds to the hub's height.
3. `rose` makes a rose from frequencies. `time_series` makes one from readings, after `period` has
   checked their times and `frozen_sensors` their values.
4. `plausibility` checks the rose.
"""
