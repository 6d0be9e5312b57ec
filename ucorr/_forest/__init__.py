"""The paper's test. docs/method.md names the function behind each of its equations.

    api.py, options.py    the call and its checks; blindness.py warns of heavy ties
    coefficient.py        Algorithm 2, which joins the four stages below
    1. training.py        the forest: a bootstrap.py sample and a tree.py for each tree. A node's
                          search.py rates the seven splits.py by their gains.py, packed as merits.py
    2. points.py          the rows and permuted pairs to score
    3. scoring.py         eq. 1, by a sweep.py over the leaves, or by literal.py
    4. mann_whitney.py    eq. 2
    null.py               eq. 3 and the p-value

Two habits recur. A hot loop's index is made unsigned, which spares Numba's test for a negative
one. And a function under `register_jitable` runs both as Python and inside a kernel: large arrays
are best made by NumPy, which asks for huge pages, and small ones without Python's overhead.
"""
