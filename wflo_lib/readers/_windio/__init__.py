"""Read windIO's YAML files.

`includes` parses a file with all that it includes, and `document` finds the parts in the result.
`wind`, `geometry` (the site and the layout) and `wake` each read one part, and `system` reads what
ties them into a problem. The turbine is read by ``_turbine/yaml``. If reading fails, `schema`
finds the value to blame.
"""
