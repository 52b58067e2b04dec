"""Turns a module's loops into machine code. One step is traced on arrays of symbols, and LLVM compiles what it did."""
