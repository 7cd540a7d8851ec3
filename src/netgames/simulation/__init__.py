"""Exact simulation. `engine` is the loop, `rules` and `payoffs` the model, `run` the way in."""
