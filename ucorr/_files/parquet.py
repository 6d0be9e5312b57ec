"""A Parquet file, whose columns already have their types."""

import io

import pandas as pd

from ucorr._data.foreign import foreign_table
from ucorr._files.cells import clean_name
from ucorr._files.layout import distinct_names
from ucorr._files.numerals import parse_numeral
from ucorr._files.settings import MAX_CELLS, BadInput, Settings

_UNNAMED_INDEX = "__index_level_0__"  # as pandas stores it


def read_parquet(data: bytes, settings: Settings) -> tuple[pd.DataFrame, str | None]:
    """The table, and the name of the column that only labels its rows."""
    for flag in ("encoding", "delimiter", "header_rows", "decimal", "date_order"):
        if getattr(settings, flag) is not None:
            raise BadInput(f"--{flag.replace('_', '-').removesuffix('s')} is not for Parquet files")
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise BadInput("a Parquet file needs the package pyarrow: pip install pyarrow") from None
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(data))
        if file.metadata.num_rows * file.metadata.num_columns > MAX_CELLS:
            raise BadInput(f"the table has more than {MAX_CELLS:,} cells, which is the limit")
        frame = foreign_table(file.read())
    except (pyarrow.ArrowException, OSError) as error:
        raise BadInput(f"the file is not readable Parquet ({error})") from None
    if settings.transposed:
        frame = _turned(frame)
    names = [clean_name(str(name)) or f"column {k}" for k, name in enumerate(frame.columns, 1)]
    frame.columns = pd.Index(distinct_names(names, list(range(len(names))), settings))
    return frame, _UNNAMED_INDEX if _UNNAMED_INDEX in frame.columns else None


def without_codes(values: pd.Series, codes: tuple[str, ...]) -> pd.Series:
    """The column with gaps for the values of --na."""
    sought: list[object] = list(codes)
    numbers = [numeral.value for code in codes if (numeral := parse_numeral(code, "point"))]
    if values.dtype.kind == "f":
        sought = list(pd.Series(numbers, dtype=float).astype(values.dtype))  # 32 bits round them
    elif pd.api.types.infer_dtype(values) in ("integer", "decimal"):
        sought = list(numbers)
    elif values.dtype.kind != "O":
        return values
    coded = values.isin(sought) if sought else None
    if coded is None or not coded.any():
        return values
    return (values.convert_dtypes() if values.dtype.kind in "iu" else values).mask(coded)


def _turned(frame: pd.DataFrame) -> pd.DataFrame:
    """The first column of text has the names. pandas stores its index last."""
    is_text = [pd.api.types.infer_dtype(values) == "string" for _, values in frame.items()]
    place = is_text.index(True) if any(is_text) else 0
    rest = frame.iloc[:, [k for k in range(frame.shape[1]) if k != place and not is_text[k]]]
    turned = rest.T.infer_objects().set_axis(list(frame.iloc[:, place]), axis=1)
    return turned.reset_index(drop=True)
