"""Reading points and outlines, and bringing them into the site's coordinates."""
