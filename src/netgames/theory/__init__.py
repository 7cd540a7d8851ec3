"""The approximations. `integrate` is the way in, and `systems` picks equations and a solver.

The paper's case, Fermi's rule with two strategies, has tuned code in `dame`, `printed` and
`master`. `laws` defines M, g and W for every other case; `any_rule` and `dame2` are built on it.
"""
