"""No row is dropped, and no hidden one counted, without a note."""

import csv
import io

import openpyxl
import pytest
from hypothesis import given, strategies as st

from twlib import spreadsheets
from twlib.errors import InputError

TABLE = [["Years", "Level", "Remarks"], [10, 4.5, "a"], [50, 5.5, "b"], [100, 6.25, "c"]]


def cells(sheet):
    return [row for _, row in sheet.rows]


def edited(edit):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in TABLE:
        book.active.append(row)
    edit(book.active)
    book.save(data)
    return spreadsheets.read(data.getvalue(), "floods.xlsx")[0]


@pytest.mark.parametrize("separator", ",;\t|")
def test_a_table_of_any_subject(separator):
    text = "Gauge 4, at the bridge\n" + "\n".join(separator.join(map(str, row)) for row in TABLE)
    (sheet,) = spreadsheets.read(text.replace(".", "." if separator == "," else ",").encode(), "floods.csv")
    header = spreadsheets.first_headings(sheet.rows)
    levels = [(line, row[1]) for line, row in sheet.rows[header + 1 :]]
    assert (sheet.rows[header], sheet.notes) == ((2, TABLE[0]), ())
    assert spreadsheets.numbers(levels, "floods.csv", sheet.separator).tolist() == [4.5, 5.5, 6.25]


@given(st.lists(st.text('ab ,"\n', max_size=8).map("x{}y".format), min_size=2, max_size=5))
def test_whatever_the_standard_library_writes_is_read_back(remarks):
    rows, text = [[str(i), remark, "1.5"] for i, remark in enumerate(remarks)], io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    assert [row for _, row in spreadsheets.records(text.getvalue(), ",")] == rows


@given(
    st.lists(st.sampled_from(['"', '"wet', '6"', '6" core', "dry", "", '"a, b"']), min_size=5, max_size=5),
    st.integers(0, 2),
)
def test_stray_quotes_lose_no_row(remarks, place):
    rows = [["Years", "Level"], *([f"{10 * i}", f"{i}.5"] for i in range(1, 6))]
    lines = [
        [*row[:place], remark, *row[place:]] for row, remark in zip(rows, ["Remarks", *remarks], strict=True)
    ]
    sheet = spreadsheets.from_text("\n".join(map(",".join, lines)), "floods.csv")
    assert [row[:place] + row[place + 1 :] for row in cells(sheet)] == rows


def test_a_wrapped_cell_keeps_its_words_apart_and_the_lines_their_numbers():
    sheet = spreadsheets.from_text('"Return\nperiod","Level\nm"\n10,4.5\n50,5.5', "floods.csv")
    assert sheet.rows == [(1, ["Return period", "Level m"]), (4, ["10", "4.5"]), (5, ["50", "5.5"])]


def test_ditto_marks_repeat_the_value_above():
    sheet = spreadsheets.from_text(
        'Gauge,Level,Years,Remarks\nA,4.5,10,dry\n",",50,"\n"""",5.5,100,"', "floods.csv"
    )
    assert cells(sheet)[2:] == [["A", "4.5", "50", "dry"], ["A", "5.5", "100", "dry"]]
    assert sheet.notes == ("A ditto mark was read as the value above it: line 3, 4.",)


def test_hidden_rows_and_columns():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.column_dimensions.group("B", "C", hidden=True)

    sheet = edited(hide)
    assert sheet.rows == [(1, ["Years", "", ""]), (2, [10, "", ""]), (4, [100, "", ""])]
    assert sheet.notes == ("Left out as hidden: row 3.", "Left out as hidden: column B, C.")


def test_formulas_that_were_never_calculated():
    sheet = edited(lambda sheet: sheet.append(["=A4*2", "=B4+1"]))
    assert cells(sheet) == TABLE
    assert "never calculated: A5, B5" in sheet.notes[0]


def test_cells_merged_downwards():
    sheet = edited(lambda sheet: sheet.merge_cells("A2:A3"))
    assert [row[0] for row in cells(sheet)] == ["Years", 10, 10, 100]
    assert sheet.merged == {(3, 0)} and "A2:A3" in sheet.notes[0]


def test_a_cell_that_is_no_number_is_named():
    with pytest.raises(InputError, match="line 7: 'high' is not a number"):
        spreadsheets.numbers([(6, "4.5"), (7, "high")], "floods.csv")
