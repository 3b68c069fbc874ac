"""Proved upper limits on profit, and the link prices that come with them."""
