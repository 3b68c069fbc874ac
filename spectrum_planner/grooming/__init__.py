"""Grooming: decide the trunks and the clients that ride them, and have the planner place the trunks as requests."""
