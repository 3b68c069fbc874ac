"""The second paper's algorithms, for max-min fair shares, routes and homing.

Kleinberg, Rabani and Tardos, Fairness in Routing and Load Balancing, FOCS 1999. One allocation is
fairer than another if its sorted shares are larger, compared from the smallest up.
"""
