"""One file per model: parameters, sampler and theory."""
