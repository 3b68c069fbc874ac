"""From a scenario to a problem."""
