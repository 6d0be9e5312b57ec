"""Tables that are not one row of names over rows of cells: surveys, stations, genes, Parquet."""

import sys

import numpy as np
import pandas as pd
import pytest

from tests.ucorr.samples import related_table
from ucorr._files.settings import BadInput

FRAME = related_table(20)

ANSWERS = [
    f"{100 + k},{['Yes', 'No'][k % 2]},{'Tea' * (k % 3 > 0)},{'Coffee' * (k % 4 == 0)},"
    f"{['Good', 'Bad', 'Fair'][k % 3]},{['Good', 'Bad'][k % 2]},{['2 to 4', '5 to 9'][k % 2]}"
    for k in range(24)
]
SURVEY = [
    "RespondentID,Do you cook?,What do you drink?,,How was it?,,Years here",
    ",Response,Tea,Coffee,Food,Service,Response",
    *ANSWERS,
]
SURVEY_NAMES = [
    *("RespondentID", "Do you cook?", "What do you drink?: Tea", "What do you drink?: Coffee"),
    *("How was it?: Food", "How was it?: Service", "Years here"),
]


@pytest.mark.parametrize("flags", [{}, {"header_rows": (1, 2)}])
@pytest.mark.parametrize("kept", [slice(None), slice(2), slice(4, 7), slice(1, 6)])
def test_a_survey_is_named_by_question_and_item(read, kept, flags):
    found = read("\n".join(",".join(row.split(",")[kept]) for row in SURVEY), **flags)
    assert (found.names, found.n_rows) == (SURVEY_NAMES[kept], 24)


def test_an_empty_tick_box_is_an_answer(read):
    found = read("Our survey\n\n" + "\n".join(SURVEY))
    assert list(found.column(SURVEY_NAMES[3]).cat.codes[:5]) == [1, 0, 0, 0, 1]
    assert "rows 3 and 4" in found.notes[0]
    assert "tick box" in found.notes[1]


def test_names_on_two_levels_are_joined(read):
    found = read("left,left,right,right\nx,y,x,y\n" + "1,2,3,4\n" * 5)
    assert found.names == ["left: x", "left: y", "right: x", "right: y"]


@pytest.mark.parametrize("first", ["a,a,", "rare,,a", "a,b,b"])
def test_a_first_row_of_words_is_data(read, first):
    found = read(f"p,q,r\n{first}\n" + "a,b,a\nb,a,b\n" * 9)
    assert (found.names, found.n_rows, found.notes) == (["p", "q", "r"], 19, [])


def station(sentence):
    rows = [f"   {1990 + k // 12}  {k % 12 + 1:2}   {k * 7 % 20}.5   {k % 9}.1" for k in range(40)]
    rows[3], rows[5] = rows[3][:-3] + "---", rows[5] + "*"
    rows[-2:] = [row + "  Provisional" for row in rows[-2:]]
    top = ["Hilltop", sentence, "   yyyy  mm   tmax   rain", "              degC   mm"]
    return "\n".join(top + rows)


@pytest.mark.parametrize("wanted", [(), ("tmax", "rain")])
@pytest.mark.parametrize(
    "sentence",
    ["A star follows each value that was estimated, not measured", "A star marks estimates."],
)
def test_a_station_file(read, sentence, wanted):
    found = read(station(sentence), wanted=wanted)
    assert (found.names, found.n_rows) == (["yyyy", "mm", "tmax", "rain"], 40)
    np.testing.assert_equal(found.column("rain")[[3, 5, 39]].tolist(), [np.nan, 5.1, 3.1])
    assert "row 43 and 1 more: set aside words after the last cell" in found.notes[2]


@pytest.mark.parametrize("row", ["Lee, Ann,3,x", "Ann,3,7,x"])
def test_a_shifted_row_is_not_taken_for_a_remark(read, row):
    with pytest.raises(BadInput, match="row 4 has 4 cells"):
        read(f"name,a,kind\nBo,1,x\nCy,2,y\n{row}\nDi,4,y\n")


GENES = pd.DataFrame(
    np.random.default_rng(0).normal(size=(12, 10)).round(2),
    pd.Index([f"Y{k}C" for k in range(12)], name="time"),
    range(40, 140, 10),
)


def test_the_refusal_of_values_in_the_header_suggests_turning(read):
    with pytest.raises(BadInput, match="--transpose"):
        read(GENES.to_csv())
    assert "--transpose" in read(GENES.to_csv(), header_rows=(1, 1)).notes[0]


@pytest.mark.parametrize(
    "content",
    [
        GENES.to_csv(),
        "Yeast\n# in minutes\n" + GENES.to_csv(sep=";", decimal=",") + "\nSource: a lab\n",
        GENES.assign(Total=GENES.sum(axis=1)).to_csv(),
        GENES.assign(role="a kinase")[["role", *GENES]].to_csv(),
    ],
    ids=["plain", "titled", "with totals", "with descriptions"],
)
def test_turning(read, content):
    found = read(content, transposed=True)
    assert found.names == ["time", *GENES.index]
    assert found.column("time").tolist() == list(GENES)
    assert found.column("Y7C").tolist() == GENES.loc["Y7C"].tolist()


@pytest.mark.parametrize("header", [True, False])
def test_turning_columns_of_every_kind(read, header):
    found = read(FRAME.T.to_csv(header=header), transposed=True)
    assert {name: found.column(name).tolist() for name in FRAME} == FRAME.to_dict("list")


def test_a_stray_cell_of_a_turned_table_is_placed_in_the_file(read):
    with pytest.raises(BadInput, match="row 'b', column 3: 'oops'"):
        read("a,1,2,3,4\nb,1,oops,3,4\nc,5,6,7,8\n", transposed=True).column("b")


def test_parquet(read):
    pytest.importorskip("pyarrow")
    frame = FRAME.assign(
        huge=pd.array([None, -999, *range(2**60, 2**60 + 18)], "Int64"),
        single=np.float32([-99.9, *range(19)]),
        grade=pd.Categorical.from_codes([1, 0] * 10, ["low", "high"], ordered=True),
    )
    found = read(frame.set_axis(list("abcdefghijklmnopqrst")).to_parquet(), na=("-999", "-99.9"))
    assert [name for name in found.names if name != found.row_names] == list(frame)
    assert found.column("day").tolist() == FRAME.day.tolist()
    assert found.column("huge").dropna().tolist() == list(range(2**60, 2**60 + 18))
    assert found.column("single").count() == 19
    assert list(found.column("grade").cat.categories) == ["low", "high"]
    turned = read(GENES.rename(columns=str).to_parquet(), transposed=True)
    assert turned.column("Y7C").tolist() == GENES.loc["Y7C"].tolist()
    with pytest.raises(BadInput, match="not readable Parquet"):
        read(frame.to_parquet()[:-9])
    with pytest.raises(BadInput, match="--header-row is not for Parquet"):
        read(frame.to_parquet(), header_rows=(1, 1))


def test_parquet_says_what_to_install(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(BadInput, match="pip install pyarrow"):
        read(b"PAR1\0")
    assert read("PAR1,PAR2\n1,2\n3,4\n").names == ["PAR1", "PAR2"]
