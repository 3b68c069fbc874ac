"""Questions that take more than one plan, or none: compare, inspect, sweep and home."""
