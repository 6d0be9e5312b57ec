"""Files that end in their own checksum, so that no damage goes unnoticed.

Damaged machine code would crash the process, and a damaged null would give wrong p-values.
"""

import hashlib
from contextlib import suppress
from pathlib import Path

from ucorr._common.atomic import atomic_path

_SEAL_BYTES = hashlib.sha256().digest_size


def write_sealed(path: Path, content: bytes) -> None:
    """Write all or nothing. A full disk costs the next process some time, and nothing else."""
    with suppress(OSError), atomic_path(path) as draft:
        draft.write_bytes(content + _seal(path, content))


def read_sealed(path: Path) -> bytes | None:
    """What was written under this name, or None if it is missing or damaged."""
    try:
        sealed = path.read_bytes()
    except OSError:
        return None
    content, seal = sealed[:-_SEAL_BYTES], sealed[-_SEAL_BYTES:]
    return content if seal == _seal(path, content) else None


def _seal(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()
