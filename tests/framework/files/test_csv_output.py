import csv
import io
import math

from stackga.files.csv_output import csv_text


def test_text_stays_text_and_numbers_stay_numbers():
    given = ["=1+1", " @sum", "-x", -1.5, 0.1 + 0.2, None, math.nan, 'a,"b"\nγ']
    header, row = csv.reader(io.StringIO(csv_text(["+name"], [given])))
    assert header == ["'+name"]
    assert row == ["'=1+1", "' @sum", "'-x", "-1.5", "0.30000000000000004", "", "", 'a,"b"\nγ']
