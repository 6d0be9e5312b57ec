#!/bin/sh
# Build minepy, the reference implementation of MIC, into the environment of the given Python.
#
# Usage: scripts/build_minepy.sh PYTHON
#
# `pip install minepy` fails on Python 3.11 and later: the C file in its source distribution came
# from an old Cython, and its setup needs an old setuptools. So we generate that file again, in a
# throw-away environment that leaves the target's own packages alone. Needs a C compiler.
set -eu

VERSION=1.2.6

if [ $# -ne 1 ]; then
    echo "usage: $0 PYTHON" >&2
    exit 2
fi
python=$1

is_built() {
    "$python" -c "
from importlib.metadata import version
from minepy import MINE
assert version('minepy') == '$VERSION'"
}

if is_built 2>/dev/null; then
    echo "minepy $VERSION is already built."
    exit 0
fi

# The extension must be compiled against the NumPy that will load it.
numpy_version=$("$python" -c "import numpy; print(numpy.__version__)")

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
builder=$work/env/bin/python

"$python" -m venv "$work/env"
"$builder" -m pip install --quiet --disable-pip-version-check \
    "setuptools<70" wheel "Cython>=3.0,<3.2" "numpy==$numpy_version"
"$builder" -m pip download --quiet --disable-pip-version-check \
    --no-deps --no-binary minepy --no-build-isolation --dest "$work" "minepy==$VERSION"
tar -xzf "$work/minepy-$VERSION.tar.gz" -C "$work"

source=$work/minepy-$VERSION
rm -f "$source/minepy/mine.c"
(cd "$source" && "$builder" -m cython -2 minepy/mine.pyx)
"$builder" -m pip wheel --quiet --disable-pip-version-check \
    --no-deps --no-build-isolation --no-cache-dir --wheel-dir "$work/wheels" "$source"
"$python" -m pip install --quiet --disable-pip-version-check \
    --no-deps --force-reinstall "$work"/wheels/minepy-*.whl

is_built
echo "Built minepy $VERSION."
