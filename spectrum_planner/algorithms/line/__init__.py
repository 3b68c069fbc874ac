"""The first paper's algorithms, which are exact or guaranteed on a line.

Katz, Schieber and Shachnai, Flexible Resource Allocation for Clouds and All-Optical Networks,
arXiv 1605.04982. Here a request is an interval of links, as in the paper.
"""
