"""Read points and outlines, for `read_site` and `read_layout`.

1. `coordinates` (a table), `geojson`, `kml` or `ogr` (shapefiles and GeoPackages) parses the file
   into `features`, from the layers that `layer_choice` selects.
2. `roles` tells land from exclusion zones.
3. `reprojection` brings the coordinates into the site's system.
4. `polygons` checks that the outlines are valid.
"""
