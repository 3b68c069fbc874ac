"""Scenarios and plans: frozen, and valid once built. No I/O."""
