"""The study behind `failures --restore`: reroute what each failure takes down.

`scenarios` states a failure as a scenario, `solving` plans one of those, `blocking` names the links that
stop what stays down, and `every_failure` shares the failures out among the workers. `trunks` does
for a groomed plan what `scenarios` does for any other.
"""
