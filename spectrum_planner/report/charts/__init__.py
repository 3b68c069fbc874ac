"""Pictures drawn with matplotlib: the spectrum map, the topology and the smaller charts."""
