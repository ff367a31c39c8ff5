"""Reading windIO's YAML files."""
