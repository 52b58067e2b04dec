"""One module for each way to get a Greek of the 64-date Asian call and digital.

Each has a `LABEL`, the numbers of paths `SIZES`, the `SETTINGS` that tuning chooses among, and
`estimate(option, greek, paths, seed, **setting)`.
"""
