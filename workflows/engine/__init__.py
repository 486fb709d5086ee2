"""The engine. It knows contracts only through the rulebook, and registries only through adapters.

A tender's path: `tenders` checks it and, once confirmed, plans a transfer; `courier` takes planned
transfers to the registry and `records` stores the answers; `advance` draws the consequences, which are
more planned transfers and the moves of each obligation. `run` repeats the last three until nothing is due.
"""
