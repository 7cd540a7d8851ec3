"""A researcher's own model: read from Python, checked, and run in a `World` of its own.

`loading` and `checks` make a `Model`. `world` is what its functions see, and `links`, `games`,
`rules` and `tasks` are the parts that `assembly` puts one together from. `machine` runs that.
"""
