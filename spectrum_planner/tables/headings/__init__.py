"""Which column each heading means: `matching` decides, and `unmatched` tells of the rest, with guesses from `hints`."""
