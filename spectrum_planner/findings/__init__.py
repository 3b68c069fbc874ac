"""What a plan means: link use, prices, trunks, purchases, failures, and who lost out and why.

Findings are figures and short reasons, with nothing drawn. They may call a solver, so that a saved
or edited plan can be explained too. `explanation`, `restoration` and `growth` hold the results of those studies, so
that `report/` can draw them without importing `study/`.
"""
