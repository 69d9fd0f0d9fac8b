"""Summary estimators, fitting, envelopes and stationarity."""
