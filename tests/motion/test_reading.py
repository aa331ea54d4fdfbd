from pathlib import Path

import numpy as np
import pytest
import record_files as files
from hypothesis import given, settings
from hypothesis import strategies as st
from record_files import block, table

from fem.errors import InputError
from fem.motion import read_record

SHARED = Path(__file__).parents[3] / "shared" / "records"
A, B, C = (files.shaking(seed=seed) for seed in range(3))
BARE = {"units": "gal", "dt": 0.01}
TIMES = np.arange(len(A)) * 0.01


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "record.dat"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_record(path, **options)

    return read


def side_by_side(*columns, heading="", between=","):
    return heading + "".join(between.join(f"{value:.6g}" for value in row) + "\n" for row in zip(*columns, strict=True))


def with_line(text, number, line):
    lines = text.split("\n")
    lines[number - 1 : number] = [] if line is None else [line]
    return "\n".join(lines)


READABLE = {
    "peer": (files.peer(A), {}),
    "old peer": (files.peer(A, old=True), {}),
    "peer with D": (files.peer(A).replace("E-", "D-"), {}),
    "peer padded with zeros": (files.peer(A).rstrip() + " 0.0 0.0\n", {}),
    "csmip": (files.csmip(A), {}),
    "csmip by number": (files.csmip(B, C, A), {"column": 3}),
    "csmip by name": (files.csmip(B, C, A), {"column": "90"}),
    "csmip vertical": (files.csmip(B, A, C), {"direction": "vertical"}),
    "cosmos": (files.cosmos(A), {}),
    "cosmos second": (files.cosmos(B) + files.cosmos(A), {"column": 2}),
    "smc": (files.smc(A), {}),
    "esm": (files.esm(A), {}),
    "abaqus": (files.abaqus(A), {"units": "gal"}),
    "abaqus by name": (files.abaqus(B) + files.abaqus(A).replace("HAMP", "V"), {"units": "gal", "column": "v"}),
    "abaqus equal steps": (
        "*AMPLITUDE, NAME=A, DEFINITION=EQUALLY SPACED,\n FIXED INTERVAL=0.01\n" + block(A, "%g,", 8),
        {"units": "gal"},
    ),
    "abaqus without keyword": (files.abaqus(A).split("HAMP\n")[1].removesuffix("*Step\n"), {"units": "gal"}),
    "csv": (table(A), {}),
    "agreeing options": (table(A), BARE),
    "no heading": (table(A, ""), {"units": "cm/s²"}),
    "titles": (table(A, "1940 El Centro\nStation,117\nPGA = 0.3 g\n\nTime (sec),Acceleration (gal)\n\n"), {}),
    "row of units": (table(A, "Time,Acc\ns,cm/s/s\n"), {}),
    "units in names": (table(A, "time_s,acc_cm_s2\n"), {}),
    "unit in title": (table(A, "Acceleration in cm/sec^2, peak 0.31 g\nt,a\n"), {}),
    "spaced heading": (table(A, "# Time (s) Acc (cm/s2)\n", "{:8.2f} {:9.2f}\n"), {}),
    "semicolons": (table(A, "Zeit [s];a [gal]\n", "{:.2f};{:.2f}\n").replace(".", ","), {}),
    "tabs and commas": (table(A, "t\ta [gal]\n", "{:.2f}\t{:.2f}\n").replace(".", ","), {}),
    "spaces and commas": (table(A, "", "{:.2f} {:.2f}\n").replace(".", ","), {"units": "gal"}),
    "comma and tab": (table(A, "", "{:.2f},\t{:.2f}\n"), {"units": "gal"}),
    "quoted": (table(A, '"t","a (gal)"\n', '"{:.2f}","{:.2f}",\n'), {}),
    "unicode minus": (table(A).replace("-", "−"), {}),
    "starts at dt": (table(A, start=0.01), {}),
    "starts before zero": (table(A, start=-1), {}),
    "milliseconds": (table(A, "t [ms],a [gal]\n", dt=10), {}),
    "time last": (side_by_side(A, TIMES, heading="a [gal],time\n"), {}),
    "row numbers": (side_by_side(range(len(A)), TIMES, A, heading=",time,a [gal]\n"), {}),
    "row numbers only": (side_by_side(range(1, len(A) + 1), A), BARE),
    "with velocity": (side_by_side(TIMES, B, A, C, heading="t,vel [cm/s],acc [gal],disp [cm]\n"), {}),
    "by direction": (side_by_side(TIMES, B, A, heading="t,NS [gal],UD [gal]\n"), {"direction": "vertical"}),
    "by name": (side_by_side(TIMES, B, A, heading="t,NS [g],EW [gal]\n"), {"column": "ew"}),
    "by number": (side_by_side(B, A, C), BARE | {"column": 2}),
    "footer": (table(A) + "\nMax,300\nEnd of record\n", {}),
    "one column": (block(A, "%.2f", 1), BARE),
    "one column of commas": (block(A, "%.2f", 1).replace(".", ","), BARE),
    "one row": (block(A, "%.2f,", 999), BARE),
    "count first": (f"{len(A)} 0.01\n" + block(A, "%.2f", 1), BARE),
    "count and step first": (f"{len(A)}\n0.01\n" + block(A, "%.2f", 1), BARE),
    "year above the heading": (table(A, "1967\n1967-12-11,Koyna\ntime,a [gal]\n"), {}),
    "year above one column": ("1967\nacc (gal)\n" + block(A, "%.2f", 1), BARE),
    "step in title": ("dt = 0.01 s\nUnits: gal\n" + block(A, "%.2f", 1), {}),
    "step in a cell": ("Time step (ms),10\nunits,gal\n" + block(A, "%.2f", 1), {}),
    "rate in title": ("Sampling rate: 100 Hz\nacc (gal)\n" + block(A, "%.2f", 1), {}),
    "five a row under five words": ("El Centro 1940 north south\n" + block(A, "%9.2f", 5), BARE),
    "two a row": (block(A, "%9.2f", 2), BARE),
    "touching": (block(A, "%11.4E", 6).replace("E", "D"), BARE),
    "all": (block(A, "%9.2f", 3), BARE | {"column": "all"}),
}


@pytest.mark.parametrize("name", READABLE)
def test_every_spelling_gives_the_same_record(read, name):
    text, options = READABLE[name]
    record = read(text, **options)
    assert record.acceleration == pytest.approx(A / 100, abs=1e-8)
    assert (record.dt, record.warnings) == (0.01, ())


def test_knet_loses_its_offset(read):
    assert read(files.knet(A)).acceleration == pytest.approx((A - A.mean()) / 100)


@pytest.mark.parametrize(("unit", "size"), [("g", 9.80665), ("m/s²", 1), ("in/s^2", 0.0254), ("mg", 0.00980665)])
def test_units_in_the_heading(read, unit, size):
    assert read(table(A, f"t,a ({unit})\n")).acceleration == pytest.approx(size * A)


REFUSED = {
    "peer velocity": (files.peer(A, kind="VELOCITY TIME SERIES IN UNITS OF CM/S"), {}, "line 3: .* velocity"),
    "peer displacement": (files.peer(A, kind="DISPLACEMENT TIME SERIES IN UNITS OF CM"), BARE, "displacement"),
    "cosmos velocity": (files.cosmos(A, "velocity", "cm/sec(05)"), {}, "line 24: .* velocity"),
    "smc velocity": (files.smc(A, "3 VELOCITY"), {}, "line 1: .* velocity"),
    "esm displacement": (files.esm(A, "DISPLACEMENT"), {}, "line 6: .* displacement"),
    "csv velocity": (table(A, "t,v [cm/s]\n"), BARE, "line 1: .* velocity"),
    "titled velocity": ("Ground velocity\n" + block(A, "%9.2f", 8), BARE, "line 1: .* velocity"),
    "spectrum": (table(A, "Period [s],Sa [g]\n"), {}, "a spectrum"),
    "peer short": (with_line(files.peer(A), 9, None), {}, "line 44: .* 198 values, .* promises 203"),
    "peer long": (files.peer(A) + "0.1 0.2\n", {}, "declares only 203"),
    "peer nan": (with_line(files.peer(A), 9, "0.1 NaN 0.1 0.1 0.1"), {}, 'line 9: "NaN"'),
    "csmip short": (with_line(files.csmip(A), 9, None), {}, "promises 203"),
    "knet short": (with_line(files.knet(A), 12, None), {}, "promises 203"),
    "text short": ("NPTS = 300\n" + block(A, "%9.2f", 8), BARE, "line 1 promises 300"),
    "short row": (with_line(block(A, "%9.2f", 8), 4, "1.0 2.0"), BARE, "line 4: column 3 is empty"),
    "nan": (with_line(table(A), 9, "0.07,nan"), {}, 'line 9: column 2 holds "nan"'),
    "nan first": (with_line(block(A, "%.2f", 1), 1, "NaN"), BARE, "line 1"),
    "spreadsheet error": (with_line(block(A, "%.2f", 1), 9, "#N/A"), BARE, "line 9"),
    "empty": (with_line(table(A), 9, "0.07,"), {}, "line 9: column 2 is empty"),
    "empty last": (with_line(table(A), 204, "2.02,"), {}, "line 204: column 2 is empty"),
    "empty alone": (with_line(block(A, "%.2f", 1), 9, '""'), BARE, "line 9: column 1 is empty"),
    "damaged first": (with_line(table(A), 2, "zero,1.5"), {}, "line 2"),
    "backwards": (with_line(table(A), 9, "0.03,1"), {}, "line 9: time runs backwards"),
    "backwards, no heading": (with_line(table(A, ""), 9, "0.03,1"), BARE, "line 9: time runs backwards"),
    "reversed": (side_by_side(TIMES[::-1], A), BARE, "line 2: time runs backwards"),
    "doubled row": (with_line(table(A), 101, "0.99,1\n0.99,1"), {}, "line 102: time stands still"),
    "two tables": (table(A) + table(B), {}, "line 205: the heading comes again"),
    "no unit": (table(A, "t,a\n"), {}, "does not state its unit"),
    "unit of the peak only": (table(A, "Peak acceleration (g): 0.31\nt,a\n"), {}, "does not state its unit"),
    "tenths of g": (table(A, "t,a [g/10]\n"), {}, "unclear"),
    "multiplied": (table(A, "t,a [g] x 1000\n"), {}, "unclear"),
    "multiplier in title": (table(A, "Units: g\nMultiply values by 0.001\nt,a\n"), {}, "unclear"),
    "no step": ("a [g]\n" + block(A, "%.2f", 1), {}, "does not state its time step"),
    "row numbers are not times": (side_by_side(range(len(A)), A), {"units": "gal"}, "does not state its time step"),
    "other unit": (table(A), {"units": "g"}, 'states its unit as "cm/s2"'),
    "other step": (table(A), {"dt": 0.02}, "time step of 0.01 s, but dt = 0.02"),
    "unmarked milliseconds": (table(A, "t,a [gal]\n", dt=10), {}, "time step of 10 s"),
    "which channel": (files.csmip(A, B, C), {"direction": "horizontal"}, 'choose one with column: 1 \\("Chan 1'),
    "which column": (side_by_side(TIMES, A, B), BARE, "choose one with column: 2"),
    "the time column": (side_by_side(TIMES, A, B), BARE | {"column": 1}, "not one of its accelerations"),
    "three records or one": (side_by_side(A, B, C), BARE, "could be 3 records or one"),
    "six records or one": (side_by_side(A, B, C, -B, -A, -C), BARE, "could be 6 records or one"),
    "transposed": (block(np.r_[TIMES, A], "%g ", len(A)), BARE, "laid along rows"),
    "too many": (files.peer(A).replace("203", "2000000", 1), {}, "limit"),
    "nothing": ("\n\n", {}, "is empty"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(read, name):
    text, options, message = REFUSED[name]
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("dt", "form"),
    [(1 / 256, ".3f"), (1 / 60, ".2f"), (0.005, ".2f"), (0.0125, ".3f"), (1 / 128, ".4g"), (0.025, ".2f")],
)
def test_times_rounded_in_print(read, dt, form):
    values = files.shaking(2000)
    record = read(table(values, row="{:" + form + "},{}\n", dt=dt))
    assert record.dt == pytest.approx(dt, rel=1e-12)
    assert record.acceleration == pytest.approx(values / 100)


def test_a_lost_row_is_bridged_and_reported(read):
    record = read(with_line(table(A), 102, None))
    expected = np.r_[A[:100], (A[99] + A[101]) / 2, A[101:]]
    assert record.acceleration == pytest.approx(expected / 100)
    assert "line 102" in record.warnings[0]


def test_uneven_steps_are_resampled(read):
    times = np.cumsum(np.random.default_rng(1).uniform(0.004, 0.02, 400))
    record = read(side_by_side(times, np.sin(9 * times), heading="t,a [m/s2]\n"))
    assert record.acceleration == pytest.approx(np.sin(9 * (record.times + times[0])), abs=5e-3)
    assert "resampled" in record.warnings[0]


def test_doubtful_lines_in_a_single_column_are_reported(read):
    assert "part of a title" in read("1967.5\n" + block(A, "%.2f", 1), **BARE).warnings[0]
    assert "line 9 holds no value" in read(with_line(block(A, "%.2f", 1), 9, ""), **BARE).warnings[0]


@pytest.mark.parametrize(("first", "words"), [("0.02", "time step"), (".005", "time step"), ("4000", "count of")])
def test_a_bare_step_or_count_is_not_read_as_a_sample(read, first, words):
    samples = block(A / 981, "%.6f", 1)
    with pytest.raises(InputError, match=f"line 1.*{words}"):
        read(f"{first}\n{samples}", **BARE)
    assert read(f"+{first}\n{samples}", **BARE).samples == len(A) + 1
    assert read(f"dt = 0.02\n{samples}", units="g").dt == 0.02


def test_a_round_first_sample_that_continues_the_curve_is_read(read):
    assert read(block(0.05 * np.cos(5 * TIMES), "%.6f", 1), **BARE).acceleration[0] == pytest.approx(5e-4)


def test_a_multiplier_is_never_dropped_in_silence(read):
    assert "g/10" in read(table(A, "t,a [g/10]\n"), units="g").warnings[0]


def test_a_shorter_component(read):
    text = side_by_side(TIMES, A, B, heading="t,h [gal],v [gal]\n") + "2.03,1,\n2.04,2,\n"
    assert read(text, column="h").samples == 205
    assert read(text, column="v").acceleration == pytest.approx(B / 100)


@settings(max_examples=80)
@given(
    seed=st.integers(0, 999),
    samples=st.integers(2, 300),
    dt=st.sampled_from([0.001, 0.004, 0.005, 0.02]),
    marks=st.sampled_from([",.", ";,", ";.", "\t.", "\t,", " .", " ,", "|."]),
    form=st.sampled_from(["g", ".4f", ".6E"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
)
def test_round_trip(read, seed, samples, dt, marks, form, encoding, newline):
    values = files.shaking(samples, seed)
    text = table(values, f"Séisme\nt(s){marks[0]}a(cm/s²)\n", "{:.3f}" + marks[0] + "{:" + form + "}\n", dt=dt)
    record = read(text.replace(".", marks[1]).replace("\n", newline).encode(encoding))
    assert record.dt == dt
    assert record.acceleration == pytest.approx(values / 100)


SCRAPS = [b"", b"\n", b",", b";", b'"', b"-", b"0", b".", b" ", b"e999", b"e99", b"nan", b"\xff", b"\x00", b"9" * 30]


@settings(max_examples=600)
@given(
    name=st.sampled_from(list(READABLE)),
    edits=st.lists(
        st.tuples(
            st.integers(0, 400) | st.integers(0, 4000), st.sampled_from([0, 1, 5, 60, 9999]), st.sampled_from(SCRAPS)
        ),
        min_size=1,
        max_size=3,
    ),
)
@pytest.mark.filterwarnings("error")
def test_damage_gives_a_record_or_our_error(read, name, edits):
    text, options = READABLE[name]
    content = text.encode()
    for place, lost, scrap in edits:
        content = content[:place] + scrap + content[place + lost :]
    try:
        record = read(content, **options)
    except InputError as error:
        assert "record.dat" in str(error)
    else:
        assert record.dt > 0 and np.isfinite(record.acceleration).all()


@pytest.mark.skipif(not SHARED.is_dir(), reason="the agencies' sample files are not part of the project")
@pytest.mark.parametrize(
    ("pattern", "column", "dt", "samples", "peak", "time"),
    [
        ("koyna/*.csv", "horizontal", 0.01, 1001, -0.47378 * 980.665, 3.13),
        ("koyna/*.csv", "vertical", 0.01, 1001, 0.31156 * 980.665, 3.8),
        ("taft/*111.AT2", None, 0.01, 5437, -0.180286 * 980.665, 3.75),
        ("taft/*UP.AT2", None, 0.01, 5424, -0.110806 * 980.665, 9.8),
        ("taft/*021.AT2", None, 0.01, 5435, -0.158885 * 980.665, 9.14),
        ("el-centro/*180.AT2", None, 0.01, 5372, -0.280795 * 980.665, 2.18),
        ("el-centro/*UP.AT2", None, 0.01, 5378, -0.178137 * 980.665, 3.37),
        ("el-centro/*.dat", None, 0.02, 1560, -0.31882 * 980.665, 2.02),
        ("formats/*.AT2", None, 0.01, 4096, -0.502749 * 980.665, 7.09),
        ("formats/*.V2", 1, 0.005, 12000, 77.2803, 30.585),
        ("formats/*.V2c", None, 0.005, 42000, -6.85151, 76.215),
        ("formats/*.smc", None, 0.005, 6001, 104.41, 10.17),
        ("formats/*.ASC", None, 0.005, 13876, -0.227973, 36.31),
        ("formats/*.EW", None, 0.01, 10200, 4.0781, 38.58),
    ],
)
def test_real_files(pattern, column, dt, samples, peak, time):
    record = read_record(next(SHARED.glob(pattern)), column=column)
    assert (record.dt, record.samples, record.time_of_pga) == (dt, samples, time)
    assert record.pga == pytest.approx(peak / 100, rel=1e-5)
