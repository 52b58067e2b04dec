"""Measurements that need a process of their own: an empty cache, no SymPy loaded, no memory used yet."""

import multiprocessing
import os
import re
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path


def measured(method, /, *arguments, **options):
    """Calls a problem's bound method in a new process. Gives its result, its seconds and the peak memory in MB."""
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as cache, ProcessPoolExecutor(1, mp_context=spawn) as pool:
        return pool.submit(_call, cache, method, arguments, options).result()


def _call(cache, method, arguments, options):
    os.environ["MALLIAVIN_CACHE"] = cache
    start = time.perf_counter()
    result = method(*arguments, **options)
    return result, time.perf_counter() - start, _peak_bytes() / 1e6


def _peak_bytes():
    if sys.platform == "linux":  # where getrusage would count the parent's peak too
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
