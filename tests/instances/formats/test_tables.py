"""Tables as people save them."""

import csv
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest

import axial

CLEAN = "worker,job,machine,cost\nZoë,01,NA,1.5\nZoë,2,M1,4\nAnn,2,M1,1200.25\nAnn,01,NA,2000\n"
ANSWER = [("Ann", "2", "M1"), ("Zoë", "01", "NA")]
HEADER, *BODY = CLEAN.splitlines()
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
RECORD = '{{"w": "{}", "j": "{}", "m": "{}", "cost": {}}}'


FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "  "),
    "padded": CLEAN.replace(",", " , "),
    "semicolons": EUROPEAN,
    "declared": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Plan for May\nexported,today\n\n" + CLEAN,
    "wide title": "Plan,,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "empty columns": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "upper case": "\n".join([HEADER.upper(), *BODY]),
    "other heading": CLEAN.replace("cost", "minutes"),
    "numbered header": "\n".join(["0,1,2,3", *BODY]),
    "commented header": "# " + CLEAN.replace(",", " "),
    "no header": "\n".join(BODY),
    "reversed": "\n".join([HEADER, *BODY[::-1]]),
    "two spellings of an accent": CLEAN.replace("Zoë,2", "Zoe\u0308,2"),
    "repeated row": CLEAN + BODY[0],
    "scientific": CLEAN.replace("1200.25", "1.20025E+03"),
    "thousands": CLEAN.replace("1200.25", '"1,200.25"').replace("2000", '"2,000"'),
    "european thousands": EUROPEAN.replace("1200", "1.200").replace("2000", "2.000"),
    "quoted": "\n".join('"' + line.replace(",", '","') + '"' for line in CLEAN.splitlines()),
    "row numbers": "\n".join(f"{n or ''},{line}" for n, line in enumerate(CLEAN.splitlines())),
    "cost first": "\n".join(",".join(np.roll(line.split(","), 1)) for line in CLEAN.splitlines()),
    "records": "[" + ",".join(RECORD.format(*line.split(",")) for line in BODY) + "]",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_answer(form, read):
    result = axial.solve(read(FORMS[form]))
    assert (result.cost, result.names) == (Decimal("1201.75"), ANSWER)


def test_a_legacy_code_page_is_read_with_a_warning_or_by_the_option(read):
    with pytest.warns(UserWarning, match="line 2 is not UTF-8"):
        assert axial.solve(read(CLEAN.encode("cp1252"))).names == ANSWER
    content = CLEAN.replace("Zoë", "Зоя").encode("cp1251")
    assert "Зоя" in read(content, encoding="cp1251").labels[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "Ann,2,M1,3\n", "line 6 repeats the tuple of line 4 with a different cost"),
        (CLEAN.replace(",4\n", ",\n"), "line 3: the cost is empty"),
        (CLEAN.replace(",4\n", ",NaN\n"), "line 3: 'NaN' is not a number"),
        (CLEAN.replace(",4\n", ",4 €\n"), "line 3: '4 €' is not a number"),
        (CLEAN.replace(",4\n", ",4,5\n"), "line 3 has 5 cells"),
        (CLEAN.replace(",4\n", ',"4,5"\n'), "line 3: '4,5' does not fit the decimal mark"),
        (CLEAN.replace("Zoë,2", "Zoë,"), "line 3: the cell for job is empty"),
        (CLEAN.replace("Zoë,2", '"Zoë,2'), "line 3: a quotation mark opens"),
        (CLEAN.encode() + b"Zo\xeb,2,NA,1", "line 6 is not UTF-8, although"),
        (CLEAN + "Total,,,3205.75\n", "line 6: the cell for job is empty"),
        ("\n".join(BODY).replace("1.5", "n/a"), "line 1: 'n/a' is not a number"),
        (HEADER + "\n", "no rows below its header|numbers"),
        ('a,b,cost\nx,y,"1,234"\n', "line 2: 1,234 may be a decimal or over a thousand"),
        ("a;b;cost\nx;y;1.234\n", "line 2: 1.234 may be a decimal or over a thousand"),
        ("a,b,cost,shift\nx,y,1,late\n", "'shift' stands after the cost.*--columns a,b,cost"),
        ("id,a,b,cost\n1,x,y,1\n", "'id' does not sound like an axis"),
        ("who,A,B,C\nAnn,4,2,8\nBob,3,7,5\n", "may be a matrix of costs"),
        ("# i j cost\n" + "".join(f"{n // 3} {n % 3} 7\n" for n in range(9)), "--format table"),
        ("51,17,30\n53,94,17\n70,22,49\n", "tuples with costs or a matrix"),
    ],
)
def test_a_broken_or_ambiguous_table_names_the_line_and_the_cause(content, message, read):
    with pytest.raises(axial.InputError, match=f"file: .*({message})"):
        read(content)


def test_remarks_and_names_that_look_alike_get_a_warning(read):
    with pytest.warns(UserWarning, match="the column 'Remarks' is ignored"):
        instance = read(CLEAN.replace("cost", "cost,Remarks") + "Ann,2,NA,7,new")
    assert axial.solve(instance).names == ANSWER
    with pytest.warns(UserWarning, match="worker 'ANN' and 'Ann' are taken as different"):
        assert read(CLEAN + "ANN,2,NA,7").shape == (3, 2, 2)


def test_options_settle_what_is_ambiguous(read):
    for mark, cost in ((".", Decimal("1.234")), (",", 1234)):
        assert axial.solve(read("a;b;cost\nx;y;1.234\n", decimal=mark)).cost == cost
    instance = read("id,a,km,b,note\n1,x,7,y,\n", columns=["B", "a", "km"])
    assert (instance.axes, axial.solve(instance).cost) == (("b", "a"), 7)


def test_numbers_as_indices_keep_their_order_and_spelling(read):
    assert read("i,j,cost\n10,0,1\n9,1,1\n").labels == (("9", "10"), ("0", "1"))
    assert read("0 0 0 5\n1 1 1 6\n0 1 1 7\n").labels is None


def test_a_dataframe_goes_in_and_comes_out():
    frame = pd.DataFrame([line.split(",") for line in BODY], columns=HEADER.split(","))
    frame["cost"] = frame["cost"].astype(float)
    for table in (frame, frame.set_index(["worker", "job"])):
        chosen = axial.solve(table).to_dataframe()
        assert list(chosen.columns) == HEADER.split(",")
        assert chosen.to_numpy().tolist() == [[*ANSWER[0], 1200.25], [*ANSWER[1], 1.5]]
    frame.loc[2, "cost"] = np.nan
    with pytest.raises(axial.InputError, match="row 2: cost is missing"):
        axial.solve(frame)


def test_a_heading_given_twice_is_refused_before_the_table_is_judged(read):
    with pytest.raises(axial.InputError, match="has the name 'a' twice"):
        read("a,a,b\nx,7,1\ny,9,2\n")


def test_a_bad_cost_far_down_a_table_is_given_its_own_line(read):
    rows = "".join(f"{n},{n},1\n" for n in range(40_000))
    with pytest.raises(axial.InputError, match="line 40002: 'x' is not a number"):
        read(f"i,j,cost\n{rows}0,1,x\n")


def test_a_workbook_keeps_names_as_shown(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("plan")
    for row in (["A title"], [], ["Worker", "Job", "Cost"], ["NA", 1, 0.1], [7, "02", 0.2]):
        sheet.append(row)
    sheet["B4"].number_format = "00"
    book.save(tmp_path / "plan.xlsx")
    result = axial.solve(axial.read(tmp_path / "plan.xlsx"))
    assert (result.cost, result.names) == (Decimal("0.3"), [("7", "02"), ("NA", "01")])


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx", "json", "npz"])
def test_names_stay_text_and_round_trip(extension, tmp_path):
    names = ["=1+1", "+SUM(A1)", "-x", "@y", "'=z", "'q", "-5", "01", "NA", 'a,"b";c', "Zoë", "#1"]
    path = tmp_path / f"names.{extension}"
    axial.export(path, axial.Instance(np.eye(12), labels=[names, names], axes=["=a", "cost"]))
    again = axial.read(path)
    assert (sorted(again.labels[0]), again.axes) == (sorted(names), ("=a", "cost"))
    assert axial.solve(again, maximize=True).names == [(name, name) for name in again.labels[0]]
    if extension == "xlsx":
        cells = [cell for row in openpyxl.load_workbook(path).active for cell in row]
        assert {cell.data_type for cell in cells} == {"s", "n"}
    elif extension == "csv":
        cells = {cell for row in csv.reader(path.read_text("utf-8").splitlines()) for cell in row}
        assert {cell for cell in cells if cell[0] in "=+-@"} == {"-5"}
