"""The ways to get a Greek that are raced. `scripted` and `heston` hold the peers of desk.py.

Each other module is one of peers.py's, for the 64-date Asian call and digital. It has a `LABEL`, the paths `SIZES`,
the `SETTINGS` that tuning chooses among, and `estimate(option, greek, paths, seed, **setting)`.
"""
