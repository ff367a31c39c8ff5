"""Read the depth of the water.

A format's reader (`rasters`, `netcdf`, `soundings`) hands back one of the values in `given`, and
`read` makes a `Seabed` of the part that lies at the site.
"""
