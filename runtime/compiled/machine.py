"""From LLVM's text to a function for this processor. It runs without the interpreter's lock."""

from __future__ import annotations

import ctypes
import threading
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64, ctypes.c_int64)
_compiling = threading.Lock()


class MachineCode:
    def __init__(self, text: str) -> None:
        import llvmlite.binding as llvm

        llvm.check_jit_execution()
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        target = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
            llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten(), opt=1, jit=True
        )
        self._engine: Any = llvm.create_mcjit_compiler(llvm.parse_assembly(text), target)  # which owns the code
        self._engine.finalize_object()
        self._function = _SIGNATURE(self._engine.get_function_address("steps"))

    def __call__(self, addresses: NDArray[np.int64], paths: int) -> None:
        self._function(addresses.ctypes.data, len(addresses), paths)


@lru_cache(maxsize=256)
def _compiled(text: str) -> MachineCode | None:
    try:
        return MachineCode(text)
    except (ImportError, OSError):  # as where the system forbids new code in memory
        return None


def compiled(text: str) -> MachineCode | None:
    with _compiling:
        return _compiled(text)
