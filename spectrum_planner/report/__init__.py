"""Plans as pictures, pages and tables."""
