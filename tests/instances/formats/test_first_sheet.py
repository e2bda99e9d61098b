"""A workbook that is to hold one table is never read in part without a word."""

from pathlib import Path

import openpyxl
import pytest

COSTS = "worker,job,cost\nAnn,weld,4\nAnn,paint,2\nBob,weld,3\nBob,paint,6\n"
USES = {
    "people": (
        [["arm", "age"], ["drug", 30], ["none", 35]],
        ["match", "book.xlsx", "--group", "arm", "--on", "age"],
    ),
    "limits": (
        [["worker", "max"], ["Ann", 1], ["Bob", 1]],
        ["solve", "costs.csv", "--at-most", "book.xlsx"],
    ),
    "solution": (
        [["worker", "job"], ["Ann", "paint"], ["Bob", "weld"]],
        ["audit", "costs.csv", "book.xlsx"],
    ),
}


@pytest.fixture(params=USES)
def book_and_warnings(request, cli):
    rows, arguments = USES[request.param]
    Path("costs.csv").write_text(COSTS)
    book = openpyxl.Workbook()
    book.active.title = "north"
    for row in rows:
        book.active.append(row)

    def warnings():
        book.save("book.xlsx")
        run = cli(*arguments)
        assert run.code == 0
        assert "cost 5" in run.out
        return run.err

    return book, warnings


def test_another_sheet_with_content_is_named(book_and_warnings):
    book, warnings = book_and_warnings
    book.create_sheet("south").append(["drug", 40])
    assert "first sheet, 'north', is read, and not 'south'" in warnings()


def test_an_empty_sheet_is_no_cause_for_a_warning(book_and_warnings):
    book, warnings = book_and_warnings
    book.create_sheet("south")
    assert warnings() == ""


def test_hidden_rows_are_pointed_out(book_and_warnings):
    book, warnings = book_and_warnings
    book.active.row_dimensions[2].hidden = True
    assert "sheet north: hidden rows and columns are read" in warnings()
