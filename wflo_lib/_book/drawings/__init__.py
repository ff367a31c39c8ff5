"""The chapters' longer drawing code, a module for each. `chapter.drawing` calls it by name."""
