"""`kluft report`, and the Python package behind it."""
import html.parser
import json
import os
import re
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure

from conftest import BUILD, Program, SMALL_CASE, SOURCE, approx

sys.path.insert(0, str(SOURCE / "tools"))
import kluft as package  # noqa: E402
from kluft.report import drawing, flowing, maps, quantities, realizations, recompute, time_axes  # noqa: E402

AWKWARD = '<img src=x> & $\\q$'


class Document(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def figures(self):
        return [attributes["id"] for tag, attributes in self.tags if tag == "figure"]


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    program = Program(BUILD / "bin/kluft", tmp_path_factory.mktemp("report"))
    return program("run", SMALL_CASE, set={"realizations": 7}, output="small.h5").output


def report(kluft, *arguments, **options):
    """The page, which must lack nothing."""
    run = kluft("report", *arguments, output="page.html", **options)
    page = Document(run.output.read_text())
    assert run.json["warnings"] == [] and page.figures() == run.json["figures"]
    return page


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_a_browser_shows_the_answer_first_then_every_figure_and_asks_for_nothing(kluft, result, tmp_path):
    names = report(kluft, result).figures()
    assert names == [f"main-{name}" for name in
                     ("setup", "breakthrough", "cumulative", "plume", "realizations", "distributions", "running-mean")]
    # The page allows no script, so a page around it looks in.
    (tmp_path / "frame.html").write_text("""<iframe width="1100" height="700" src="page.html" onload="
        const w = this.contentWindow;
        const answer = w.document.getElementById('answer'), top = node => node.getBoundingClientRect().top;
        document.body.textContent = JSON.stringify({widths: [...w.document.images].map(image => image.naturalWidth),
          answer: answer.innerText, text: w.document.body.innerText, answerTop: top(answer),
          firstTop: Math.min(...[...w.document.querySelectorAll('img, table, h2, .alert')].map(top)),
          headings: [...w.document.querySelectorAll('h2')].map(heading => heading.innerText),
          requests: w.performance.getEntriesByType('resource').map(entry => entry.name)})"></iframe>""")
    browser = subprocess.run(
        ["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--allow-file-access-from-files",
         "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND", "--enable-logging=stderr",
         f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", (tmp_path / "frame.html").as_uri()],
        capture_output=True, text=True, timeout=120, check=True)
    seen = json.loads(Document(browser.stdout).text)
    assert len(seen["widths"]) == len(names) and min(seen["widths"]) > 500
    assert seen["requests"] == [] and "Content Security Policy" not in browser.stderr
    assert 0 < seen["answerTop"] < min(100, seen["firstTop"])
    assert seen["headings"] == ["Set-up", "Curves", "Realizations", "Results", "Diagnostics", "Provenance"]
    stated = re.fullmatch(
        r"The first 5 % of the solute reaches the right side after (\S+) days \(median of 7 realizations; 5 to 95 %: "
        r"(\S+) to (\S+) days\), with a numerical error of (\S+) % \(at worst (\S+) %\)\. "
        r"Half of the solute reaches the right side after (\S+) days \((\S+) to (\S+) days\)\. "
        r"The discharge is (\S+) m²/s \((\S+) to (\S+) m²/s\); the flow's numerical error is at most (\S+) %\.",
        seen["answer"])
    assert stated, seen["answer"]
    with h5py.File(result) as file:
        t05, t50, discharge = (np.quantile(file["sections/main"][name], [0.5, 0.05, 0.95])
                               for name in ("t05", "t50", "discharge"))
        errors, flow_error = (100 * file["sections/main"][name][:] for name in ("t05_error", "discharge_error"))
    values = [*t05 / 86400, np.median(errors), errors.max(), *t50 / 86400, *discharge, flow_error.max()]
    digits = [3, 3, 3, 2, 2, 3, 3, 3, 3, 3, 3, 2]
    assert list(map(float, stated.groups())) == [float(f"{value:.{n}g}") for value, n in zip(values, digits)]
    assert not re.search(r"\(s\)|kg/s\b|hours|years", seen["text"])


def test_progress_goes_to_standard_error_unless_quiet(kluft, result):
    run = kluft("report", result, output="page.html")
    assert run.stderr.startswith("kluft: drawing page.html\n") and "computing 3 realizations" in run.stderr
    assert " ".join(run.json["answer"]) in Document(run.output.read_text()).text
    assert kluft("report", result, "--quiet", "--fields", "never", output="quiet.html").stderr.count("\n") == 1


def test_recomputed_fields_are_those_of_the_ranked_realizations(kluft, write, inputs):
    write("maps/wall.csv", (inputs / "wall.csv").read_text())
    text = SMALL_CASE.read_text().replace("[network]\n", '[network]\ntraces = "../maps/wall.csv"\n')
    run = kluft("run", write("cases/case.toml", text), set={"realizations": 3})
    recomputer = recompute.Recomputer(str(kluft.path), "auto")
    with package.load(run.output) as loaded:
        section = loaded.section()
        rows = list(realizations.choose(flowing.Flowing(section)).values())
        assert list(section["t50"][rows]) == sorted(section["t50"])
        # There is time for the first alone.
        recomputer.allowance = loaded["timings/total"][rows[-1]]
        pending = recomputer.start(loaded, section, rows[::-1], [1e6])
        [(row, shown)] = pending.wait().items()
        assert row == rows[-1] and len(shown.tables["points"]) == section["vertices"][row]
        assert list(shown.times) == [1e6] and np.nanmax(shown.tables["concentration"]) > 0
        assert "--fields always" in pending.missing
        write("maps/wall.csv", "x0,y0,x1,y1\n0,0,1,1\n")
        pending = recompute.Recomputer(str(kluft.path), "always").start(loaded, section, rows[:1], [1e6])
        assert pending.wait() == {} and "wall.csv" in pending.missing


def test_failures_stand_first_and_their_words_stay_text(kluft, result, tmp_path):
    with h5py.File(shutil.copy(result, tmp_path / "failed.h5"), "r+") as file:
        file["realizations/status"][:] = [1, 1, 1, 1, 1, 1, 2]
        file["realizations/reason"][4] = AWKWARD
    page = report(kluft, "failed.h5")
    assert "There is no answer" in page.text and "6 failed and 1 are pending" in page.text and AWKWARD in page.text
    assert not [tag for tag, _ in page.tags if tag == "img"]


def test_standardized_values_and_figure_files(kluft, write, result, tmp_path):
    truth = write("truth.json", json.dumps(
        {"realizations": {"completed": 1}, "sections": {"wall": {"discharge": {"mean": 4e-8}}}}))
    shutil.copy(result, tmp_path / f"{AWKWARD}.h5")
    words = ["report", f"{AWKWARD}.h5", result, "--reference", truth, "--format", "pdf", "--format", "PNG"]
    run = kluft(*words, output="both.html", json=False)
    with h5py.File(result) as file:
        values = file["sections/main/discharge"][:] / 4e-8 - 1
    row = next(line for line in run.stdout.splitlines() if "small" in line).split()
    assert float(row[-3]) == approx(values.mean(), abs=6e-4)
    assert float(row[-1]) == approx(2.447 * values.std(ddof=1) / 7**0.5, abs=6e-4, rel=5e-3)
    page = Document(run.output.read_text())
    assert AWKWARD in page.text and len(page.figures()) == 3
    assert all(found["src"].startswith("data:") for tag, found in page.tags if tag == "img")
    for name in page.figures():
        assert (tmp_path / f"both-figures/{name}.pdf").read_bytes().startswith(b"%PDF")
        assert (tmp_path / f"both-figures/{name}.png").read_bytes().startswith(b"\x89PNG")
    assert "holds figures" in kluft.refuses(*words, "--figures", "both-figures", output="other.html")


ONE = {"realizations": 1}


@pytest.mark.parametrize("command, file, settings, figures, answer", [
    ("converge", "wall.toml", {"mesh.size": 0.4, "transport.steps": 50, "converge.time_levels": 0},
     ["main-mesh-curves", "main-mesh-errors"], "On the finest mesh, of 0.1 m, the first 5 % arrives after"),
    ("generate", "elastic/field.toml", {"elastic.schedule.max_steps": 2, "elastic.schedule.replicas": 2},
     ["main-traces", "annealing-history", "annealing-density"], "The network has 5,000 fractures"),
    ("analyze", "wall.csv", {}, ["map-1", "scanlines"], "The map holds 315 traces"),
    ("connectivity", "connectivity-anisotropic.toml", {"realizations": 3},
     ["connectivity-field", "connectivity-index"], "of the 3 networks percolate"),
    ("calibrate", "synthetic-wells.toml", {"realizations": 2}, ["calibration-p32", "calibration-wells"],
     "The mean P32 of 2 realizations is"),
    ("seismic", "seismic/synthetic.toml", {**ONE, "seismic.schedule.max_steps": 2},
     ["seismic-views", "seismic-distances"], "The events lie on"),
])
def test_each_kind_of_result_gets_its_figures(kluft, inputs, command, file, settings, figures, answer):
    kluft(command, inputs / file, set=settings, output="result.h5")
    page = report(kluft, "result.h5")
    assert set(figures) <= set(page.figures()) and answer in page.text


def test_a_wall_is_drawn_against_its_targets(kluft, write, inputs):
    kluft("analyze", inputs / "wall.csv", "--targets", "targets.toml")
    case = write("case.toml", SMALL_CASE.read_text() + '[anneal]\ntargets = "targets.toml"\nschedule.max_steps = 3\n')
    page = report(kluft, kluft("generate", case, set=ONE).output)
    assert "main-targets" in page.figures() and "is not at hand" in page.text


def test_a_borehole_gets_a_log_for_each_hole(kluft, write):
    rows = "".join(f"{hole},{depth},{7 * depth},{30 * depth}\n" for hole in ("$A^$", "a") for depth in range(1, 12))
    kluft("borehole", write("log.csv", "hole,depth,dip,dip_direction\n" + rows), output="log.h5")
    assert report(kluft, "log.h5").figures() == ["borehole-poles", "log-a", "log-a-2"]


def test_bad_requests_are_refused(kluft, write, result):
    def refusal(*words):
        return kluft.refuses("report", *words, output="page.html")

    assert "no such file" in refusal("missing.h5")
    assert "cannot be read as a result" in refusal(SMALL_CASE)
    assert "choose one of its sections: main" in refusal(result, "--section", "other")
    assert "only these in common" in refusal(result, result, "--metric", "speed")
    assert "was not annealed" in refusal(result, "--map", SMALL_CASE)
    assert "a comparison shows none" in refusal(result, result, "--map", SMALL_CASE)
    assert "pdf or png" in refusal(result, "--format", "gif")
    page = write("page.html", "mine")
    assert "--force" in refusal(result) and page.read_text() == "mine"


def test_a_python_without_matplotlib_is_passed_over(kluft, write, result):
    bare = write("bin/python3", f'#!/bin/sh\nexec "{sys.executable}" -S -E "$@"\n')
    bare.chmod(0o755)
    path = os.pathsep.join([str(bare.parent), os.path.dirname(sys.executable)])
    assert "choose one" in kluft.refuses("report", result, "--section", "other", env={"PATH": path})
    run = kluft("report", result, output="page.html", env={"KLUFT_PYTHON": bare}, status=1)
    assert "python3-matplotlib" in run.stderr and "No module named" in run.stderr and not run.output.exists()


def test_h5py_xarray_and_the_loader_see_dimensions_and_units(result):
    with package.load(result) as loaded:
        section = loaded.section()
        assert section.dimensions("breakthrough") == ["realization", "time"] and section.units("time") == "s"
        paths = []
        loaded.node.visit(paths.append)
        for path in (path for path in paths if isinstance(loaded.node[path], h5py.Dataset)):
            assert "units" in loaded.node[path].attrs, path
            assert h5py.h5ds.is_scale(loaded.node[path].id) or all(loaded.dimensions(path)), path
        pytest.importorskip("xarray")
        data = section.to_xarray()
        assert data.breakthrough.dims == ("realization", "time") and data.breakthrough.units == "kg/s"
        assert data.time.units == "s" and list(data.realization) == list(range(7))
        median = section["statistics/breakthrough/quantiles"][2]
        np.testing.assert_allclose(data.breakthrough.median("realization"), median, rtol=1e-12)


@pytest.mark.parametrize("curve", [lambda t: t * np.exp(-t), lambda t: 1 - (1 + t) * np.exp(-t)])
def test_curves_are_cropped_to_where_they_change(curve):
    axes, time = Figure().add_subplot(), np.geomspace(1e-3, 1e6, 1000)
    time_axes.curve_axes(axes, quantities.Units(), [(time, curve(time))])
    assert 4.75 < axes.get_xlim()[1] < 12  # 95 % of the mass has arrived at 4.74


def test_a_pole_lies_opposite_the_dip_at_the_equal_area_radius():
    _, [axes] = drawing.panels(polar=(0,))
    maps.stereonet(axes, np.array([90.0, 0.0]), np.array([90.0, 60.0]))
    np.testing.assert_allclose(axes.collections[0].get_offsets(), [[1.5 * np.pi, 1], [np.pi, 0.5**0.5]], atol=1e-9)
