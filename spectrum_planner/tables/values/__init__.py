"""From one cell to one value: text, numbers, units, frequencies and lists of names, in their usual spellings."""
