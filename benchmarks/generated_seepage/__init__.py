"""Seeded seepage sections of real kinds, each held against other routes to its results."""
