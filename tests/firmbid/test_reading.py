from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import firmbid
from firmbid.reading.dates import read_date
from firmbid.reading.numbers import read_number
from firmbid.reading.series import SeriesSource, read_series
from firmbid.reading.source import Inputs


def series(folder, text, encoding="utf-8", inputs=None, **options):
    (path := folder / "series.csv").write_bytes(text.encode(encoding))
    return read_series(SeriesSource(file=str(path), **options), inputs or Inputs())


def hourly(first, count, values=None, step="h"):
    stamps = pd.date_range(first, periods=count, freq=step)
    return "time,value\n" + "".join(
        f"{stamp},{value}\n" for stamp, value in zip(stamps, values or [1] * count, strict=True)
    )


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("date,price\n2020-01-13,1234.5\n2020-01-14,-2\n", "utf-8"),
        ("Fecha;Precio año\r\n13/01/2020;1.234,5\r\n14/01/2020;-2\r\n", "cp1252"),
        ("Datum\tPreis [€/MWh]\r13.01.2020\t1 234,50 €\r14.01.2020\t−2 €\r", "utf-16"),
        ('sep=,\nDate,Price\n"Jan 13, 2020","$1,234.50"\n"Jan 14, 2020",($2.00)\n', "utf-8-sig"),
        (
            "Preços;\nFonte: CCEE;\n;\nData;Preço\n;R$/MWh\n13 de janeiro de 2020;R$ 1234,5\n\n14 jan "
            "2020;-2\nTotal;1232,5\n* nota;\n",
            "utf-8",
        ),
        (" DATE  PRICE\n 20200114  -2\n 20200113  1.2345e3\n", "utf-8"),
        ("year,month,day,price\n2020,1,13,1234.5\n2020,1,14,-2\n", "utf-8"),
    ],
)
def test_ordinary_ways_of_saving_give_the_same_series(tmp_path, text, encoding):
    found = series(tmp_path, text, encoding)
    assert (found.values.tolist(), found.start[0].date(), found.hours.tolist()) == (
        [1234.5, -2],
        date(2020, 1, 13),
        [24, 24],
    )


def test_a_workbook_with_a_title_and_hours_as_columns(tmp_path):
    book = openpyxl.Workbook()
    for cells in (
        [],
        [None, "Precio ($/kWh)"],
        ["Fecha", "0", *range(1, 24), "Versión"],
        [date(2020, 1, 1), *range(24), "TX"],
        ["2020-01-02", *range(24, 48), "TX"],
    ):
        book.active.append(cells)
    book.save(tmp_path / "p.xlsx")
    case = {"study": "prices", "currency": "COP", "series": {"file": tmp_path, "timezone": "America/Bogota"}}
    assert firmbid.run(case).tables["yearly"].loc[0, ["hours", "mean", "max"]].tolist() == [48, 23_500, 47_000]


def test_hours_from_1_to_24_name_their_ends(tmp_path):
    found = series(
        tmp_path, "date,hour,price\n" + "".join(f"2020-01-01,{hour},{hour}\n" for hour in range(1, 25)), timezone="UTC"
    )
    assert (found.start[0].hour, found.start[-1].day, found.values[0]) == (0, 1, 1)


def test_days_and_months_as_columns(tmp_path):
    days = series(
        tmp_path, "Data;" + ";".join(f"Vazao{day:02}" for day in range(1, 32)) + "\n2021-02;" + "1,5;" * 28 + ";;\n"
    )
    months = series(tmp_path, "Año,Ene,Feb,Mar,Abr,May,Jun,Jul,Ago,Sep,Oct,Nov,Dic\n2020" + ",2" * 12)
    assert (days.hours.sum(), days.values.sum(), months.hours.sum()) == (28 * 24, 42, 8784)


@pytest.mark.parametrize(
    ("text", "message", "options", "values"),
    [
        (
            "date;v\n2020-01-01;1.234\n2020-01-02;2.345\n",
            r"row 2, column 'v': '1.234' could be 1.234 or 1234. Set decimal",
            {"decimal": ","},
            [1234, 2345],
        ),
        (
            "date,v\n03/04/2020,1\n04/04/2020,2\n",
            r"row 2, column 'date'.*03 April or 04 March. Set date_order",
            {"date_order": "dmy"},
            [1, 2],
        ),
        ("date,a,b\n2020-01-01,1,3\n2020-01-02,2,4\n", "Set column to one of: 'a', 'b'", {"column": "B"}, [3, 4]),
        ("t,v\n2020-01-01 01:00,1\n2020-01-01 02:00,2\n", "Set timezone", {"timezone": "UTC"}, [1, 2]),
        (
            "date,speed\n2020-01-01,8\n2020-01-02,NaN\n2020-01-03,9\n",
            "series.csv, row 3, column 'speed'.*2020-01-02",
            {"gaps": "linear"},
            [8, 8.5, 9],
        ),
        (
            "date,v\n2020-01-01,1\n2020-01-02,2\n2020-01-05,5\n",
            "2 day.*first at 2020-01-03",
            {"gaps": "linear"},
            [1, 2, 3, 4, 5],
        ),
        ("date,v\n2020-01,1\n2020-02,2\n2020-04,4\n", "31 day", {"gaps": "skip"}, [1, 2, 4]),
        ("date,v\n2020-01-01,1\n2020-01-02,2\n2020-01-02,4\n", "row 4.*more than once", {"duplicates": "mean"}, [1, 3]),
    ],
)
def test_what_is_ambiguous_or_incomplete_is_refused_until_a_key_settles_it(tmp_path, text, message, options, values):
    with pytest.raises(firmbid.InputError, match=message):
        series(tmp_path, text)
    inputs = Inputs()
    assert series(tmp_path, text, inputs=inputs, **options).values.tolist() == values
    assert bool(inputs.warnings) == bool({"gaps", "duplicates"} & set(options))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("date,v\n", "no rows"),
        ("2020-01-01,1\n2020-01-02,2\n2020-01-03,2\n", "no header"),
        ("date,v\n2020-01-01,x\n2020-01-02,2\n2020-01-03,2\n", "row 2, column 'v': 'x' is not a number"),
        ("date,v\n2020-01-01,1\n2020-02-30,2\n", "row 3, column 'date'"),
        ("date,v\n2020-01-01,1\n2020-01-02,2,5\n2020-01-03,1\n", "more cells than the header"),
        ("date;v\n2020-01-01;1,5\n2020-01-02;2.5\n2020-01-03;3,5\n", "row 3.*decimal comma"),
        ("PK\x03\x04 cut off", "cannot be opened"),
    ],
)
def test_broken_files_are_refused_with_their_place(tmp_path, text, message):
    with pytest.raises(firmbid.InputError, match=message):
        series(tmp_path, text)


@pytest.mark.parametrize(("count", "step"), [(8784, "h"), (35_136, "15min")])
def test_a_leap_year_has_8784_hours_at_any_step(tmp_path, count, step):
    assert series(tmp_path, hourly("2028-01-01", count, step=step), timezone="UTC").hours.sum() == 8784


@pytest.mark.parametrize(("day", "hours"), [(date(2018, 11, 4), 23), (date(2019, 2, 16), 25)])
def test_daylight_saving_days(tmp_path, day, hours):
    local = pd.date_range(day - timedelta(1), periods=96, freq="h", tz="America/Sao_Paulo").tz_localize(None)
    found = series(tmp_path, "time,mw\n" + "".join(f"{stamp},1\n" for stamp in local), timezone="America/Sao_Paulo")
    assert found.hours[found.start.date == day].sum() == hours


def test_series_join_on_instants(tmp_path):
    prices = series(tmp_path, hourly("2020-01-01 14:00Z", 3, [1, 2, 3]))
    output = series(tmp_path, "t,v\n2020-01-01T12:00-03:00,5\n2020-01-01T13:00-03:00,6\n", timezone="America/Sao_Paulo")
    assert prices.at(output.start).tolist() == [2, 3]


def test_a_market_that_turns_to_quarter_hours(tmp_path):
    text = hourly("2025-09-30", 24) + hourly("2025-10-01", 96, step="15min").partition("\n")[2]
    assert series(tmp_path, text, timezone="UTC").hours.sum() == 48


def test_units_inflation_and_exchange_rate(tmp_path):
    (tmp_path / "p.csv").write_text("year,price (ct/kWh)\n2019,5\n2020,6\n")
    (tmp_path / "cpi.csv").write_text("year,index\n2019,100\n2020,110\n")
    source = {"file": tmp_path / "p.csv", "deflator": {"file": tmp_path / "cpi.csv"}, "exchange_rate": 2}
    case = {"study": "prices", "currency": "USD", "price_year": 2020, "series": source}
    yearly = firmbid.run(case).tables["yearly"]
    assert yearly["mean"].tolist() == pytest.approx([27.5, 30])
    assert yearly["volatility"].isna().all()
    with pytest.raises(firmbid.InputError, match="another unit"):
        firmbid.run(case, {"series.unit": "EUR/MWh"})


@given(st.integers(-(10**11), 10**11), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_formatted_number_reads_back(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert set(read_number(text).values.values()) == {cents / 100}


@given(
    st.datetimes(datetime(1900, 1, 1), datetime(2100, 1, 1)),
    st.sampled_from(["%Y-%m-%dT%H:%M", "%d.%m.%Y %H:%M", "%d %B %Y %I:%M %p"]),
)
def test_a_formatted_date_reads_back(moment, form):
    assert read_date(moment.strftime(form))["dmy"] == moment.replace(second=0, microsecond=0)


@given(st.text("0123456789.,-+eE%$€ ():/TZ²٣marM", max_size=20) | st.text(max_size=10))
def test_any_text_is_a_value_or_none(text):
    reading = read_number(text)
    assert reading is None or np.isfinite(list(reading.values.values())).all()
    assert all(isinstance(moment, datetime) for moment in read_date(text).values())


@pytest.mark.parametrize(
    "text",
    [
        ",time,price\n0,2023-01-01 00:00,5\n1,2023-01-01 01:00,6\n2,2023-01-01 02:00,7\n",
        ",price\n2023-01-01 00:00,5\n2023-01-01 01:00,6\n2023-01-01 02:00,7\n",
        "Datetime (UTC),price\n2023-01-01 05:00,5\n2023-01-01 06:00,6\n2023-01-01 07:00,7\n",
        "MTU,price\n" + "".join(f"01.01.2023 0{n}:00 - 01.01.2023 0{n + 1}:00,{5 + n}\n" for n in range(3)),
    ],
)
def test_unnamed_indexes_intervals_and_a_header_in_utc(tmp_path, text):
    found = series(tmp_path, text, timezone="America/Bogota")
    assert (str(found.start[0]), found.values.tolist()) == ("2023-01-01 00:00:00-05:00", [5, 6, 7])


def test_utf_8_with_a_stray_byte_is_not_read_as_windows_1252(tmp_path):
    (path := tmp_path / "series.csv").write_bytes("date,año\n2020-01-13,1\n2020-01-14,2\n* ".encode() + b"\xe9\n")
    with pytest.raises(firmbid.InputError, match="UTF-8 with some bytes"):
        read_series(SeriesSource(file=str(path)), Inputs())
