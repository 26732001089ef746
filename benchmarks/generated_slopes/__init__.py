"""Seeded sections of the kinds that users draw, each held against other routes to its answer."""
