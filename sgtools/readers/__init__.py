"""Site lists and orbital elements."""
