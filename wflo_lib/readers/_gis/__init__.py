"""Read points and outlines, for `read_site` and `read_layout`.

1. `coordinates` (a table), `geojson`, `kml` or `ogr` (shapefiles and GeoPackages) parses the file
   into `features`, from the layers that `layer_choice` selects. A setback's table goes to
   `table_shapes`.
2. `two_systems` chooses between x and y and longitude and latitude, if a table has both.
3. `roles` tells land from exclusion zones, and `point_kinds` turbines from other points.
4. `reprojection` brings the coordinates into the site's system.
5. `polygons` checks that the outlines are valid.
"""
