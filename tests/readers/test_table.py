"""Every kind of table, saved in the ways that people save tables."""

import re
import subprocess
import sys

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wflo_lib import InputError
from wflo_lib.readers import _limits, read_layout, read_site, read_turbine, read_wind
from wflo_lib.readers._tables import numerals


def wind(path):
    rose = read_wind(path)
    return np.r_[rose.directions_deg, rose.speeds_ms, rose.probability.ravel()].tolist()


def curve(path):
    turbine = read_turbine(path, 80, 70)
    return np.r_[turbine.power_kw(range(30)), turbine.ct(range(30))].tolist()


def layout(path):
    return read_layout(path).positions.tolist()


SAMPLES = {
    "layout": (layout, "name,x,y\nSøndre,423974.25,6151447.5\nB,424534.5,6151447\n"),
    "boundary": (lambda p: read_site(p).shape.wkt, "x,y\n0,0\n1500.5,0\n1500.5,900\n0,1200.25\n"),
    "rose": (wind, "direction,speed,probability\n0,8.5,0.25\n22.5,8.5,0.5\n22.5,12,0.25\n"),
    "weibull": (wind, "direction,frequency,weibull_a,weibull_k\n0,40,8.5,2.1\n180,60,9,2\n"),
    "series": (wind, "time,speed,direction\n2020-01-13 00:00,5.5,10\n2020-01-13 00:10,7.25,200\n"),
    "curve": (curve, "speed,power_kw,ct\n4,66.6,0.82\n12,1866.5,0.7\n25,2000,0.05\n"),
}


def european(text):
    return text.replace(",", ";").replace(".", ",")


def each_line(change):
    return lambda text: "".join(f"{change(line)}\n" for line in text.splitlines())


SAVED = {
    "title": lambda t: f"Wind speed, direction and x, y\n\nExported,2020\nBy,Åse\n{t}",
    "empty rows": lambda t: t.replace("\n", "\n\n , \n") + ",,\n",
    "semicolons and decimal commas": european,
    "quoted decimal commas": lambda t: re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', t),
    "tabs": lambda t: t.replace(",", "\t"),
    "spaces": lambda t: t.replace(" ", "T").replace(",", "   "),
    "cp1252": lambda t: european(f"Café, 10 °C\n{t}").encode("cp1252"),
    "utf-16": lambda t: t.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": lambda t: t.encode("utf-16-le"),
    "byte-order mark": lambda t: t.encode("utf-8-sig"),
    "windows": lambda t: t.replace("\n", "\r\n"),
    "old mac": lambda t: t.replace("\n", "\r"),
    "capitals": str.upper,
    "quotes": each_line(lambda line: ", ".join(f'"{cell}"' for cell in line.split(","))),
    "reversed columns": each_line(lambda line: ",".join(line.split(",")[::-1])),
    "trailing separator": each_line(lambda line: f"{line},"),
    "sep line": lambda t: f"sep=;\n{european(t)}",
    "ruler and footer": lambda t: t.replace("\n", "\n---,---\n", 1) + "Source: survey\n",
    "numpy's header": lambda t: f"# {t}",
    "comment and total": lambda t: f"{t}# checked\nTotal,,1\n",
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_saved_file_reads_as_the_clean_one(file, kind, way):
    read, text = SAMPLES[kind]
    assert read(file(SAVED[way](text), "saved.CSV")) == read(file(text))


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_workbook_reads_as_the_csv_file(file, tmp_path, kind):
    read, text = SAMPLES[kind]
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("data")
    for line in ["A title", "", *text.splitlines()]:
        sheet.append([None, *(float(c) if numerals.is_number(c) else c for c in line.split(","))])
    book.save(tmp_path / "book.xlsx")
    assert read(tmp_path / "book.xlsx") == read(file(text))


@pytest.mark.parametrize(
    "text",
    [
        "Easting (m),Northing (m)\n1500,2500.5",
        "X [km];Y [km]\n1,5;2,5005",
        "x_m,y_m\n1500,2500.5",
        "UTM X,UTM Y\n1500,2500.5",
        "Easting (UTM 32N),Northing (UTM 32N)\n1500,2500.5",
        "Easting ETRS89 [m],Northing ETRS89 [m]\n1500,2500.5",
        "x,y\nkm,m\n1.5,2500.5",
        "N,x,y\n1,1500,2500.5",
        ",x,y\n0,1500,2500.5",
        'x,y\n"1,500","2,500.5"',
        "x;y\n1.500;2.500,5",
        "x;y\n1\xa0500;2 500,5",
        "x;y\n1'500;2'500.5",
        "1500,2500.5",
        "1500;2500,5",
        "1.5e3 2.5005E+03",
    ],
)
def test_headings_units_and_numbers(file, text):
    assert layout(file(text)) == [pytest.approx([1500, 2500.5])]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x;y\n1.500;2.500", r"line 2: '1.500' is ambiguous"),
        ("x\ty\n1,500\t2,500", r"line 2: '1,500' is ambiguous"),
        ("x;y\n100,5;200\n300.5;400", "line 3: x '300.5' .* decimal mark is ','"),
        ("x,y\n100,5,200,5", "line 2: 4 values under 2 headings"),
        ("x,y\n0,0\n\n100,", "line 4: y is missing"),
        ("x,y\n0,0\nnan,5", "line 3: x is missing"),
        ("x,y\n#REF!,#REF!\n0,0", "line 2: x is missing"),
        ("x,y\n0,0\ninf,5", "line 3: x 'inf' is not a finite"),
        ("x,y\n0,0\nabout 5,5", "line 3: x 'about 5' is not a number"),
        ("x,y\n100 m,200 m\n0,0", "line 2: x '100 m' is not a number"),
        ("x,y\nabc,def\n0,0", "line 2: x 'abc' is not a number"),
        ('x,y,name\n0,0,"A\n300,0,B\n600,0,C\n', "line 2: a quotation mark is not closed"),
        ("x (furlongs),y\n0,0", r"unknown unit in 'x \(furlongs\)'"),
        ("a,b\n1,2", "no header with the columns x and y.*'a, b'"),
        ("x,y\n", "no rows of data"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1", "not a text file"),
    ],
)
def test_a_doubtful_file_is_refused_by_line_and_cause(file, text, message):
    with pytest.raises(InputError, match=f"input.csv.*{message}"):
        read_layout(file(text))


def test_skipped_rows_are_counted(file, caplog):
    assert layout(file("x,y\n0,0\n#300,0\nx,y\n600,0\nSum,0\n")) == [[0, 0], [600, 0]]
    assert "skipped 3 rows" in caplog.text and "line 3, 4, 6" in caplog.text


def test_the_decimal_mark_may_first_appear_far_down_a_long_record(file):
    rose = read_wind(file("time;speed;direction\n" + "t;5;0\n" * 30_000 + "t;9,5;0\n"))
    assert rose.speeds_ms[-1] == 9.5


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.floats(-1e7, 1e7), st.sampled_from([",.", ".,", " ,", "'."]))
def test_grouped_digits(value, marks):
    text = f"{value:,.2f}".translate(str.maketrans(",.", marks))
    assert numerals.parse(text, numerals.decimal_mark([(1, text)], ";")) == round(value, 2)


def test_limits(file, tmp_path):
    with pytest.raises(InputError, match="limit of 10,000 turbines"):
        read_layout(file("x,y\n" + "0,0\n" * 10_001))
    with pytest.raises(InputError, match="limit of 100,000 vertices"):
        read_site(file("x,y\n" + "0,0\n" * 100_001))
    with pytest.raises(InputError, match="limit of 12,000,000 lines"):
        read_wind(file("time,speed,direction" + "\n" * 12_000_001))
    cells = "".join(f"{i / 10},{i / 100},0.0005\n" for i in range(2000))
    with pytest.raises(InputError, match="limit of 1,000,000 rose cells"):
        read_wind(file(f"direction,speed,probability\n{cells}"))
    with (tmp_path / "large.geojson").open("wb") as stream:
        stream.truncate(_limits.DOCUMENT_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50,000,000 bytes"):
        read_site(tmp_path / "large.geojson")


def test_a_plain_layout_needs_nothing_heavy(file):
    code = "import sys, wflo_lib.readers as r; r.read_layout(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, file("x,y\n0,0\n")], text=True)
    assert not {"pandas", "shapely", "openpyxl", "pyproj", "windIO"} & set(loaded.split())
