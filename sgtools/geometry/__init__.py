"""Windows, patterns, balls and lenses, Voronoi cells."""
