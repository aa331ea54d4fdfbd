"""A made-up accelerogram, and writers that put it in each agency's layout."""

import numpy as np

DT = 0.01


def shaking(samples=203, seed=0):
    """Smoothed noise in cm/s², with a peak of 300, rounded so that every format holds it exactly."""
    noise = np.convolve(np.random.default_rng(seed).normal(size=samples + 8), np.hanning(9), "valid")
    noise *= np.hanning(samples + 2)[1:-1] ** 0.5
    return np.round(300 * noise / np.abs(noise).max(), 2)


def block(values, form, across):
    cells = [form % value for value in values]
    return "".join("".join(cells[i : i + across]) + "\n" for i in range(0, len(cells), across))


def peer(values, old=False, kind="ACCELERATION TIME SERIES IN UNITS OF G"):
    count = f"{len(values)}    0.0100    NPTS, DT" if old else f"NPTS= {len(values)}, DT=   .0100 SEC"
    title = "PEER NGA STRONG MOTION DATABASE RECORD\nNowhere, 1/1/2000, Abutment, 090"
    return f"{title}\n{kind}\n{count}\n" + block(values / 980.665, "%17.10E", 5)


def csmip(*channels):
    text = ""
    for number, (values, name) in enumerate(zip(channels, ("360 Deg", " Up", " 90 Deg"), strict=False), 1):
        text += f"Corrected accelerogram   00000     Chan  {number}: {name}     from\nAbutment\n"
        for kind, unit, series in (("accel", "cm/sec2", values), ("veloc", "cm/sec", values / 9)):
            text += f" {len(values)} points of {kind} data equally spaced at  .010 sec, in {unit}. (8f10.6)\n"
            text += "".join(f"{v:.6f}"[:10].rjust(10) + "\n" * (i % 8 == 7) for i, v in enumerate(series)) + "\n"
        text += f"/&  ----------  End of data for channel  {number}  ----------\n"
    return text


def cosmos(values, kind="acceleration", unit="cm/sec2(04)"):
    reals = np.full(100, -999.0)
    reals[[33, 61]] = 0.02, 10
    return (
        f"Corrected {kind}    (Format v01.20 with 13 text lines)\nSta Chan   1: 90 Deg (Rcrdr Chan 1)\n"
        f" 100 Real-header values follow on  20 lines, Format= (5F15.6)\n{block(reals, '%15.6f', 5)}"
        f"  {len(values)} {kind} pts, approx 2 secs, units={unit},Format=(1E15.6)\n"
        f"{block(values, '%15.6e', 1)}End-of-data for Chan 1\n"
    )


def smc(values, kind="2 CORRECTED ACCELEROGRAM"):
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[15:17], reals[1] = (1, len(values)), 100
    data = block(values, "%11.4E", 8).replace("E+0", "E+").replace("E-0", "E-")
    return f"{kind}\n" + "*\n" * 10 + block(integers, "%10d", 8) + block(reals, "%15.7E", 5) + "| remark\n" + data


def esm(values, kind="ACCELERATION"):
    header = f"EVENT_NAME: X\nSAMPLING_INTERVAL_S: 0.01\nNDATA: {len(values)}\nSTREAM: HNE\nUNITS: cm/s^2\n"
    return f"{header}DATA_TYPE: {kind}\nUSER5: \n" + block(values, "%.6f", 1)


def knet(values):
    return (
        f"Origin Time       2000/01/01 00:00:00\nStation Code      XXX001\nSampling Freq(Hz) 100Hz\n"
        f"Duration Time(s)  {len(values) / 100}\nDir.              E-W\nScale Factor      2000(gal)/200000\nMemo.\n"
    ) + block(np.round(100 * values) - 12000, "%8d ", 8)


def abaqus(values):
    pairs = np.column_stack([np.arange(len(values)) * DT, values]).ravel()
    return "** ground\n*Amplitude, name=HAMP\n" + block(pairs, "%.6g, ", 8) + "*Step\n"


def table(values, heading="time [s],acc [cm/s2]\n", row="{:.2f},{:.2f}\n", start=0.0, dt=DT):
    return heading + "".join(row.format(start + i * dt, value) for i, value in enumerate(values))
