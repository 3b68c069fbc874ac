"""What a plan means: link use, prices, and who lost out and why.

Findings are figures and short reasons, with nothing drawn. They may call a solver, so that a saved
or edited plan can be explained too.
"""
