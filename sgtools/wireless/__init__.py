"""Cell load, coverage and the meta distribution."""
