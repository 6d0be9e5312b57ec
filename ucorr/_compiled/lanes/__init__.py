"""Short vectors for kernels, with the arithmetic of scalars.

A node of a small tree holds a few dozen rows, too few for the compiler to vectorise over. The
kernels choose what to vectorise over instead, and say so with these types. They are LLVM's generic
vectors, which it maps to whatever instructions the host has.
"""
