"""A folder of CSV files reads as the workbook with the same sheets does."""

import csv
import io
from pathlib import Path

import pytest

from cfl_excel.workbook.reader import read_workbook
from tests.workbook.books import (
    essence,
    faults_of,
    market,
    market_from_rates,
    only_fault,
    put,
    read,
    says,
)

SAMPLES = sorted((Path(__file__).parents[2] / "samples").glob("*.xlsx"))
GERMAN = str.maketrans(".,", ",.")


def english(number):
    return f"{number:,}"


def german(number):
    return english(number).translate(GERMAN)


def text_of(rows, separator=",", figure=str, **dialect):
    text = io.StringIO()
    cells = [[figure(c) if isinstance(c, int | float) else c for c in row] for row in rows]
    csv.writer(text, delimiter=separator, **dialect).writerows(cells)
    return text.getvalue()


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "plan").mkdir()
    return tmp_path / "plan"


def write(folder, tables, name="{}.csv", encoding="utf-8", change=str, **options):
    for title, rows in tables.items():
        (folder / name.format(title)).write_bytes(change(text_of(rows, **options)).encode(encoding))
    return folder


def with_customers(folder, text, separator=",", encoding="utf-8"):
    """A market whose only customers are those of the text, which lie on a grid."""
    rates = [["Leader margin per unit", 9], ["Leader transport cost per unit distance", 0]]
    tables = {
        "Settings": [["Setting", "Value"], *rates],
        "Sites": [["Site", "Leader setup cost", "X", "Y"], ["A", 5, 1, 1]],
    }
    write(folder, tables, separator=separator)
    heading = separator.join(["Customer", "X", "Y", "Demand"])
    (folder / "Customers.csv").write_bytes(f"{heading}\n{text}".encode(encoding))
    return folder


def demands(folder):
    return {customer.name: customer.demand for customer in read_workbook(folder).customers}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return essence(read(market(), tmp_path_factory.mktemp("clean")))


def each_line(change):
    return lambda text: "".join(f"{change(n, line)}\n" for n, line in enumerate(text.splitlines()))


FORMS = {
    "plain": {},
    "grouped": {"figure": english},
    "German": {"separator": ";", "figure": german, "encoding": "cp1252"},
    "semicolons and points": {"separator": ";"},
    "currency": {"separator": ";", "figure": lambda n: f"{german(n)} €" if n > 999 else german(n)},
    "tabs": {"separator": "\t", "name": "{}.tsv"},
    "Unicode text": {"separator": "\t", "name": "{}.txt", "encoding": "utf-16"},
    "UTF-16 without a mark": {"encoding": "utf-16-be"},
    "byte-order mark": {"encoding": "utf-8-sig"},
    "sep line": {"separator": "|", "change": "sep=|\r\n".__add__},
    "old Mac lines": {"lineterminator": "\r"},
    "all quoted": {"quoting": csv.QUOTE_ALL},
    "title": {"change": "Plan; draft, not final\n\n".__add__},
    "trailing separators": {"change": each_line(lambda n, line: line + "," * (n % 3))},
    "index": {"change": each_line(lambda n, line: f"{n - 1 if n else ''},{line}")},
    "Google Sheets": {"name": "Plan - 2027 - {}.csv"},
    "Numbers": {"name": "{}-Table 1.csv"},
    "LibreOffice": {"name": "my-plan-{}.CSV"},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_workbook_does(folder, clean, form):
    problem = read_workbook(write(folder, market(), **FORMS[form]))
    assert essence(problem) == clean
    assert problem.warnings == ()
    assert not says(problem.notes, "typed as text")


def test_a_list_of_pairs_is_read_with_its_index(folder, tmp_path):
    tables = market_from_rates()
    dcs = [row[0] for title in ("Sites", "Existing DCs") for row in tables[title][1:]]
    pairs = [(dc, row[0]) for dc in dcs for row in tables["Customers"][1:]]
    tables["Distances"] = [[None, "From", "To", "km"]]
    tables["Distances"] += [[n, *pair, 1000.125 + n] for n, pair in enumerate(pairs)]
    write(folder, tables, separator=";", figure=german)
    assert essence(read_workbook(folder)) == essence(read(tables, tmp_path))


def test_each_file_has_its_own_separator_and_decimal_mark(folder, clean):
    write(folder, market(), figure=english)
    write(folder, {"Sites": market()["Sites"]}, separator=";", figure=german)
    assert essence(read_workbook(folder)) == clean


@pytest.mark.parametrize(
    ("separator", "text", "expected"),
    [
        (";", "a;1;1;1,234\nb;2;2;5,5", [1.234, 5.5]),
        (";", "a;1;1;1,234\nb;2;2;5.5", [1234, 5.5]),
        (";", "a;1;1;1.200\nb;2;2;900", [1200, 900]),
        (",", 'a,1,1,"1,200"\nb,2,2,900', [1200, 900]),
        (",", "a,1,1,1.234\nb,2,2,7", [1.234, 7]),
        ("\t", "a\t1\t1\t1,234\nb\t2\t2\t1.234.567", [1.234, 1234567]),
    ],
)
def test_the_decimal_mark_is_settled_by_the_file(folder, separator, text, expected):
    assert list(demands(with_customers(folder, text, separator)).values()) == expected


@pytest.mark.parametrize(
    ("separator", "text"),
    [
        (";", "a;1;1;1,234\nb;2;2;7"),
        (",", 'a,1,1,"1,234"\nb,2,2,7'),
        (",", "a,1,1,1.200\nb,2,2,900"),
        ("\t", "a\t1\t1\t1.234"),
        (";", "a;1;1;1,234\nb;2.5;2,5;7"),
    ],
)
def test_a_mark_that_could_be_either_is_asked_about(folder, separator, text):
    fault = only_fault(with_customers(folder, text, separator))
    assert str(fault).startswith("File 'Customers.csv', line 2 column D: Ambiguous")
    assert (fault.sheet, fault.cells) == ("Customers", ("D2",))


def test_other_files_only_confirm_the_mark_that_goes_with_the_separator(folder):
    with_customers(folder, "a;1;1;1.234", ";")
    (folder / "Sites.csv").write_text("Site;Leader setup cost;X;Y\nA;5,5;1;1")
    problem = read_workbook(folder)
    assert problem.customers[0].demand == 1234
    assert says(problem.notes, "Customers.csv", "taken to be a comma")
    (folder / "Sites.csv").write_text("Site;Leader setup cost;X;Y\nA;5.5;1;1")
    assert "Ambiguous" in only_fault(folder).found


def test_points_in_pasted_coordinates_say_nothing_of_the_amounts(folder):
    write(folder, market_from_rates(), separator=";", figure=german)
    (folder / "Customers.csv").write_text("Customer;Demand;Latitude;Longitude\na;1.234;45.764;4.8")
    problem = read_workbook(folder)
    assert problem.customers[0].demand == 1234
    assert problem.geography.customers.tolist() == [[4.8, 45.764]]


def test_names_that_look_like_numbers_stay_as_written(folder):
    listed = ["007", "7", "1.10", "1.1", "1E5", "28269", "12345678901234567", "0815"]
    in_matrix = [*listed[:5], "28269.0", listed[6], '="0815"']
    tables = {
        "Settings": [["Setting", "Value"], ["Customer choice", "best offer"]],
        "Sites": [["Site", "Leader setup cost"], ["01", 5], ["2.50", 5]],
        "Customers": [["Customer"], *([name] for name in listed)],
        "Leader profit": [["Customer", "01", "2.50"]],
    }
    tables["Leader profit"] += [[name, 20 + n, "2.50"] for n, name in enumerate(in_matrix)][::-1]
    problem = read_workbook(write(folder, tables))
    assert [customer.name for customer in problem.customers] == listed
    assert problem.profit_sheets["Leader"].tolist() == [list(range(20, 28)), [2.5] * 8]


def test_codes_that_excel_has_rounded_are_never_one_customer(folder):
    with_customers(folder, "1.23E+11,1,1,5\nb,2,2,7")
    assert says(read_workbook(folder).warnings, "line 2 column A", "rounded a long code")
    with_customers(folder, "1.23E+11,1,1,5\n1.23E+11,1,1,7")
    assert says(map(str, faults_of(folder)), "line 3 column A", "rounded a long code")


@pytest.mark.parametrize(
    ("text", "place", "complaint"),
    [
        ('"a\nand b",1,1,5\nc,2,2,much', "line 4 column D", "text where a number"),
        ('a,1,1,5\nb,"2,2,7\nc,3,3,9', "line 3 column B", "quotation mark"),
        ('"a,1,1,5\n"b",2,2,7', "line 2 column A", "quotation mark"),
        ("a,1,1,5\nb,2,2,1,234\nc,3,3,9", "line 3 column E", "more fields"),
        ("a,1,1,5,5\nb,2,2,7,5", "line 2 column E, line 3 column E", "more fields"),
        ("a,1,1,5\nb,1,234,2,\nc,3,3,9", "line 3 column E", "more fields"),
    ],
)
def test_an_error_names_its_file_line_and_column(folder, text, place, complaint):
    fault = only_fault(with_customers(folder, text))
    assert str(fault).startswith(f"File 'Customers.csv', {place}: ")
    assert complaint in fault.found


def test_a_row_of_a_matrix_with_too_many_fields_is_an_error(folder):
    write(folder, put(market(), Leader_profit={"F3": 25}))
    assert str(only_fault(folder)).startswith("File 'Leader profit.csv', line 3 column F")


@pytest.mark.parametrize(
    "name", ["São João", "Þórshöfn", "Hämeenlinna", "L\u2019Haÿ «Été»", "Åre", "Straße ½", "Évreux"]
)
def test_western_names_are_read_from_windows_1252(folder, name):
    assert demands(with_customers(folder, f"{name},1,1,5", encoding="cp1252")) == {name: 5}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *[(name, "shift_jis") for name in ("東京", "大阪", "テスト", "札幌", "仙台")],
        *[(name, "gbk") for name in ("北京", "深圳", "店1")],
        ("서울", "cp949"),
        ("Москва", "cp1251"),
        ("Уфа", "cp1251"),
        ("Wrocław", "cp1250"),
        ("Orléans", "mac_roman"),
        ("München", "cp850"),
    ],
)
def test_other_encodings_are_asked_about(folder, name, encoding):
    fault = only_fault(with_customers(folder, f"a,1,1,5\n{name},2,2,7", encoding=encoding))
    assert "line 3" in fault.found
    assert "UTF-8" in fault.remedy


def test_hidden_files_outputs_and_notes_are_passed_over(folder, clean):
    write(folder, market())
    for name in ("._Sites.csv", "plan-results.xlsx", "plan-results - Customers.csv", "Read me.txt"):
        (folder / name).write_bytes(b"\x00\x05\x16\x07")
    problem = read_workbook(folder)
    assert (essence(problem), problem.warnings, problem.source) == (clean, (), "plan/")


def test_a_file_that_may_be_input_is_never_ignored_in_silence(folder):
    write(folder, market() | {"old_Distances": [["From", "To", "km"], ["Lyon", "Brest", 9]]})
    problem = read_workbook(folder)
    assert problem.distance_sheet is None
    assert says(problem.warnings, "old_Distances.csv", "ignored")
    (folder / "Distances.xlsx").touch()
    assert "only CSV files" in only_fault(folder).found
    (folder / "Book - Sites.csv").touch()
    assert "both the sheet 'Sites'" in only_fault(folder).found


def test_the_samples_saved_by_a_german_libreoffice_read_the_same(tmp_path, saved_by_libreoffice):
    settings = tmp_path / "profile" / "user" / "registrymodifications.xcu"
    settings.parent.mkdir(parents=True)
    settings.write_text(
        '<oor:items xmlns:oor="http://openoffice.org/2001/registry">'
        '<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale">'
        "<value>de-DE</value></prop></item></oor:items>"
    )
    # Semicolons, quotes, UTF-8, figures as they are shown, and every sheet.
    options = "59,34,76,1,,0,false,true,true,false,false,-1"
    samples = [path for path in SAMPLES if "-results" not in path.stem]
    saved = saved_by_libreoffice(samples, "csv", tmp_path, f"Text - txt - csv (StarCalc):{options}")
    assert "Leader budget;1.500" in (saved / "tiny-Settings.csv").read_text(encoding="utf-8")
    for sample in samples:
        (saved / sample.stem).mkdir()
        for file in saved.glob(f"{sample.stem}-*.csv"):
            file.rename(saved / sample.stem / file.name)
        problem = read_workbook(saved / sample.stem)
        assert (essence(problem), problem.warnings) == (essence(read_workbook(sample)), ())
