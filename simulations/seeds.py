"""Random streams that are addressed by name, so that no draw depends on any other."""

import hashlib
import json

import numpy as np


class Stream:
    """The random numbers of one cell of a study, replicate by replicate."""

    def __init__(self, seed: int, *names: str | float) -> None:
        # 50 and 50.0 name the same level.
        parts = [name if isinstance(name, str) else float(name) for name in names]
        self._prefix = hashlib.blake2b(json.dumps([seed, *parts]).encode(), digest_size=40)
        self._bits = np.random.PCG64(0)
        self._generator = np.random.Generator(self._bits)

    def start(self, replicate: int) -> tuple[np.random.Generator, int]:
        """Return the replicate's generator, and a separate seed for the method under test.

        The generator is valid until the next call: setting the state of one generator costs a
        fifth of building another, and a study does this millions of times.
        """
        hasher = self._prefix.copy()
        hasher.update(int(replicate).to_bytes(8, "little"))
        digest = hasher.digest()
        self._bits.state = {
            "bit_generator": "PCG64",
            "state": {
                "state": int.from_bytes(digest[:16], "little"),
                "inc": int.from_bytes(digest[16:32], "little") | 1,
            },
            "has_uint32": 0,
            "uinteger": 0,
        }
        return self._generator, int.from_bytes(digest[32:], "little") >> 1
