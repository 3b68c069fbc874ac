"""The methods: a problem in, an allocation or a bound out.

Each family has a room. None of them knows a site's name, and none chooses which other method runs;
that is for `planning/`.
"""
