import csv
import json

import meshio
import numpy as np
import pytest

import fem
from fem.cli import main
from fem.report.basin.findings import basin_findings
from fem.report.common.display import Units

CHANNEL = """
[basin]
shape = "channel"
depth = 10
face = [[0, 0], [4, 8], [4, 12]]
model = "compressible"
[analysis]
frequencies = [5, 20]
"""


def run(*words):
    with pytest.raises(SystemExit) as stop:
        main(["run", *map(str, words)])
    assert stop.value.code == 0


def test_the_tank_writes_its_page_tables_and_fields(tmp_path):
    run("tank", "--out", tmp_path, "--set", "mesh.size=5", "--set", "report.units=US")
    summary, page = json.loads((tmp_path / "summary.json").read_text()), (tmp_path / "report.html").read_text("utf-8")
    assert summary["pressure"]["impulsive_mass_ratio"] == pytest.approx(0.54783, rel=5e-3)
    assert "spring–mass model" in page and "32.8 ft deep" in page
    with (tmp_path / "history.csv").open() as file:
        shear = [float(row["dynamic base_shear (N)"]) for row in csv.DictReader(file)]
    assert max(shear) == pytest.approx(summary["history"]["base_shear"]["max"])
    fields = meshio.read(tmp_path / "fields.vtu").point_data
    assert fields["history_peak_wave_height"].max() == pytest.approx(summary["history"]["highest_wave"]["height"])


def test_the_findings_give_the_pressure_near_a_resonance():
    """The water's cut-off is at 36 Hz, and at 30 Hz its pressure is far over the impulsive one."""
    basin = {"shape": "channel", "depth": 10, "model": "compressible"}
    result = fem.run(fem.load_case({"basin": basin, "analysis": {"frequencies": [5, 30, 10]}}))
    finding = next(each for each in basin_findings(result, Units()) if each.label == "Pressure in steady shaking")
    odd = np.arange(1, 2000, 2)
    terms = (-1) ** (odd // 2) / odd**2 / np.sqrt(1 - (30 / 36 / odd) ** 2)  # Westergaard's series, at the heel
    assert float(finding.value) == pytest.approx(8 / np.pi**2 * terms.sum(), rel=2e-3)
    assert "30 Hz" in finding.note


def test_a_channel_shows_its_flow_net_and_zangars_curve(tmp_path):
    (tmp_path / "dam.toml").write_text(CHANNEL)
    run(tmp_path / "dam.toml", "--out", tmp_path / "out")
    assert (tmp_path / "out" / "flow-net.png").stat().st_size > 10_000
    assert "Zangar, 68°" in (tmp_path / "out" / "report.html").read_text("utf-8")  # the line from heel to waterline
