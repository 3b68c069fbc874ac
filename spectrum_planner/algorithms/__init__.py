"""The methods: a problem in, an allocation or a bound out.

Each family has a room. None of them knows a site's name. Choosing the family that suits a problem is
for `planning/`.
"""
