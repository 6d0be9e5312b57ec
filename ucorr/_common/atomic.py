"""Files that are either whole or absent."""

import glob
import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def atomic_path(path: str | Path, *, sole_writer: bool = False) -> Iterator[Path]:
    """Yield a hidden path with the same suffix, which takes `path`'s place once it is on disk.

    A `sole_writer` also clears away the drafts that killed runs left for this path.
    """
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    ending = f"partial.{final.name[-50:]}"  # so that the longest name that is legal still fits
    if sole_writer:
        for orphan in final.parent.glob(f".*.{glob.escape(ending)}"):
            orphan.unlink(missing_ok=True)
    draft = final.with_name(f".{os.getpid()}-{threading.get_native_id()}.{ending}")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        if final.exists():
            shutil.copymode(final, draft)
        draft.replace(final)
    finally:
        draft.unlink(missing_ok=True)
