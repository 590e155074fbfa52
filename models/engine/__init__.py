"""What runs any model, in five floors. Each imports only from those below it.

studies      many runs: sweeps, workers, resuming
running      one run: simulate, export, the cache, the compiler
codegen      a network as C++; the only floor that knows Brian2's insides
recordings   the recording and its files
definition   what a model is

`errors`, `units`, `limits` and `progress` serve them all.
"""
