"""The exercises' checks, a module for each chapter. `exercises.check` calls them by name."""
