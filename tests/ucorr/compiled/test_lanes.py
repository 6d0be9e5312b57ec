"""Each operation on lanes against NumPy, and the check of their bounds."""

import numba
import numpy as np
import pytest

from ucorr._compiled.lanes import across, kinds, lanewise, memory, scalars

NAMES = {
    name: value
    for m in (across, kinds, lanewise, memory, scalars)
    for name, value in vars(m).items()
}
RNG = np.random.default_rng(0)


def compiled(arguments, expression, **options):
    return numba.njit(eval(f"lambda {arguments}: ({expression})", NAMES), **options)


def operands(kind):
    """Rows of lanes with ties, both signs, and the extremes."""
    if kind == "floats":
        pool = np.array([-1e100, -2.5, -1, 1 / 3, 1, 7, 1e100])
        return RNG.choice(pool, (2, 50, kinds.FLOAT_LANES))
    dtype, count = (np.int32, kinds.INT_LANES) if kind == "ints" else (np.int64, kinds.LONG_LANES)
    pool = np.array([np.iinfo(dtype).min, -7, -1, 0, 1, 2, 12, 99_999, np.iinfo(dtype).max], dtype)
    return RNG.choice(pool, (2, 50, count))


def unsigned(values):
    return values.view(f"u{values.itemsize}")


def mask(holds):
    return -holds.astype(int)


ARITHMETIC = {
    "a + b": np.add,
    "a - b": np.subtract,
    "a * b": np.multiply,
    "3 - a * 2": lambda a, b: 3 - a * 2,
    "larger(a, b)": np.maximum,
    "smaller(a, b)": np.minimum,
    "compare(a, b)": lambda a, b: (a > b).astype(int) - (a < b),
    "last_lane(a)": lambda a, b: np.full_like(a, a[-1]),
}
OF_INTEGERS = {
    "a & b": np.bitwise_and,
    "a ^ b": np.bitwise_xor,
    "a >> 3": lambda a, b: unsigned(a) >> 3,
    "a / 4": lambda a, b: a // 4 + ((a < 0) & (a % 4 > 0)),
    "mask_less(a, b)": lambda a, b: mask(a < b),
    "mask_below(a, 12)": lambda a, b: mask((a >= 0) & (a < 12)),
    "mask_any(a, b)": lambda a, b: mask(a & b != 0),
}
EXPECTED = {
    "floats": ARITHMETIC
    | {
        "a / b": np.divide,
        "float_numbers() + floats(0.5)": lambda a, b: np.arange(len(a)) + 0.5,
        "floats(largest_lane(a))": lambda a, b: a.max(),
        "floats(sum_of_lanes(a))": lambda a, b: (a[0] + a[2]) + (a[1] + a[3]),
        "floats(one_lane(a, 2))": lambda a, b: a[2],
    },
    "longs": ARITHMETIC
    | OF_INTEGERS
    | {
        "long_numbers() + longs(5)": lambda a, b: np.arange(len(a)) + 5,
        "smaller_as_floats((a >> 2) + 2**52, (b >> 2) + 2**52)": lambda a, b: (
            np.minimum(unsigned(a) >> 2, unsigned(b) >> 2).astype(np.int64) + 2**52
        ),
    },
    "ints": ARITHMETIC
    | OF_INTEGERS
    | {
        "int_numbers() + ints(5)": lambda a, b: np.arange(len(a)) + 5,
        "upper_product(a, b)": lambda a, b: (
            unsigned(a).astype(np.uint64) * unsigned(b) >> 32
        ).astype(np.int32),
        "running_maxima(a >> 1)": lambda a, b: np.maximum.accumulate(unsigned(a) >> 1),
        "ints(sum_of_lanes(a))": lambda a, b: a.sum(dtype=np.int32),
        "ints(largest_lane(a))": lambda a, b: a.max(),
        "ints(bits_of_mask(mask_less(a, b)))": lambda a, b: (a < b) @ 2 ** np.arange(len(a)),
        "mask_of_bits(one_lane(a, 0))": lambda a, b: -(a[0] >> np.arange(len(a)) & 1),
    },
}


@pytest.mark.parametrize("kind", EXPECTED)
def test_operations_on_lanes_match_numpy(kind):
    # One function for all the operations of a kind, since each compilation takes a while.
    lines = [f"def run(left, right, out):\n a, b = load_{kind}(left, 0), load_{kind}(right, 0)"]
    lines += [f" store_lanes(out[{row}], 0, {code})" for row, code in enumerate(EXPECTED[kind])]
    exec("\n".join(lines), NAMES, defined := {})
    run = numba.njit(defined["run"])
    for a, b in zip(*operands(kind), strict=True):
        out = np.empty((len(EXPECTED[kind]), len(a)), a.dtype)
        run(a, b, out)
        for found, (code, expected) in zip(out, EXPECTED[kind].items(), strict=True):
            np.testing.assert_array_equal(found, expected(a, b), err_msg=code)


def test_operations_on_one_integer_match_python():
    run = compiled("v", "bit_count(v), bit_length(v), lowest_bit(v), exact_float(v >> 12)")
    for value in [1, 2, 12, 2**31, 2**52 - 1, 2**63, 2**64 - 1]:
        lowest = (value & -value).bit_length() - 1
        expected = value.bit_count(), value.bit_length(), lowest, value >> 12
        assert run(np.uint64(value)) == expected
    assert run(np.uint64(0))[:2] == (0, 0)


@pytest.mark.parametrize(
    ("kind", "stored", "as_type", "count"),
    [
        ("ints", np.uint8, np.int32, kinds.INT_LANES),
        ("longs", np.uint32, np.int64, kinds.LONG_LANES),
        ("floats", np.int32, np.float64, kinds.FLOAT_LANES),
    ],
)
def test_loads_and_stores_convert_and_stay_in_bounds(kind, stored, as_type, count):
    move = compiled("a, i, b, j", f"store_lanes(b, j, load_{kind}(a, i))", boundscheck=True)
    source, target = (np.arange(count + 3) - 9).astype(stored), np.zeros(count + 2, as_type)
    move(source, 3, target, 1)
    assert list(target) == [0, *source[3:], 0]
    move(source, 0, target, 2)
    for i, j in [(4, 0), (-1, 0), (0, 3), (0, -1)]:
        with pytest.raises(IndexError):
            move(source, i, target, j)


def test_a_gather_stays_in_bounds():
    code = "store_lanes(out, 0, gather_longs(a, offset, load_longs(distances, 0)))"
    gather = compiled("a, offset, distances, out", code, boundscheck=True)
    values, distances = np.arange(10) ** 2, np.array([3, -2, 0, 7, 7, 1, -1, 2])
    gather(values, 2, distances, out := np.empty(8, np.int64))
    assert list(out) == list(values[2 + distances])
    for offset in (1, 3):
        with pytest.raises(IndexError):
            gather(values, offset, distances, out)


def test_a_store_apart_stays_in_bounds_and_a_prefetch_need_not():
    store = compiled("a, at", "(prefetch(a, at + 99), store_apart(a, at, 7))[1]", boundscheck=True)
    store(words := np.zeros(3, np.uint32), 2)
    assert list(words) == [0, 0, 7]
    with pytest.raises(IndexError):
        store(words, 3)


def test_a_strided_array_is_refused():
    with pytest.raises(numba.TypingError):
        compiled("a", "sum_of_lanes(load_floats(a, 0))")(np.zeros(8)[::2])


@pytest.mark.parametrize("size", [1, 16, 17, 1_000])
def test_aligned_zeros_start_a_cache_line(size):
    zeros = memory.aligned_zeros(size)
    assert (len(zeros), zeros.any(), zeros.ctypes.data % 64) == (size, False, 0)
