"""Picks and chains the algorithms for each objective, then verifies the plan."""
