"""Problems on a line, as the two papers see them: how to recognise one, its intervals, and its special classes."""
