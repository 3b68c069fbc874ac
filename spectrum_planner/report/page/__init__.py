"""The map to explore in a browser: one HTML file that needs no network."""
