"""Speed and memory of sgtools beside its peers. Run it with ``make bench``."""
