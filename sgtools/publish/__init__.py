"""Figures, checks, the ledger, and the commands that run and build the book."""
