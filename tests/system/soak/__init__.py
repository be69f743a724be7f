"""The soak test, which docs/reliability.md describes."""
