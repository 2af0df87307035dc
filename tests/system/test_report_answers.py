"""What a report says and draws in the hard and the awkward cases. Pages are composed here, and no figure is painted."""
import re
import shutil
import sys

import h5py
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from conftest import SMALL_CASE, SOURCE, approx

sys.path.insert(0, str(SOURCE / "tools"))
import kluft as package  # noqa: E402
from kluft.report import compose, flowing, page, quantities, recompute, sketch  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore:All-NaN")  # NaN is an ordinary value in a result
DAY, YEAR = 86400, 31557600
FEW = {"realizations": 5, "mesh.size": 0.25, "transport.estimate_error": False}
GRANITE = """
network.traces = "one.csv"
domain = { min = [0, 0], max = [100, 20] }
matrix = { permeability = 1e-19, porosity = 0.005, diffusion = 1e-11 }
fractures.aperture = 1e-4
boundary = { left.pressure = 1000, right.pressure = 0 }
transport = { end_time = "1e5 y", spacing = "graded" }
"""
SPARSE = """
seed = 1
realizations = 20
matrix.permeability = 0
fractures.aperture = 1e-4
boundary = { left.pressure = 1e4, right.pressure = 0 }
mesh.size = 1
transport.estimate_error = false
[network]
box = { min = [0, 0], max = [20, 20] }
sets = [{ p21 = 1.1, orientation = { distribution = "uniform" }, length = 5 }]
"""


class Draft(page.Page):
    """Keeps its figures instead of painting them."""

    def __init__(self):
        super().__init__("draft")
        self.drawn = {}

    def figure(self, name, figure, caption):
        self.drawn[name] = figure

    @property
    def said(self):
        return " ".join(self.answer)


@pytest.fixture
def draft(kluft):
    def compose_page(result, fields="never", map_file=None):
        made = Draft()
        with package.load(result) as loaded:
            compose.Single(made, loaded, None, recompute.Recomputer(str(kluft.path), fields), map_file).compose()
        assert not [warning for warning in made.warnings if "could not be drawn" in warning]
        assert 1 <= len(made.answer) <= 3 and not re.search(r"nan|inf\b|–", " ".join(made.sentences))
        return made

    return compose_page


def numbers(pattern, text):
    match = re.search(pattern.replace("#", r"([\d.,e-]+)"), text)
    assert match, text
    return [float(number.replace(",", "")) for number in match.groups()]


def coloured_pixels(axes, keep=lambda x, y: True):
    """Of a plume's yellow and brown in a map, at the places to `keep`."""
    canvas = FigureCanvasAgg(axes.figure)
    canvas.draw()
    red, green, blue, _ = np.asarray(canvas.buffer_rgba(), int)[::-1].transpose(2, 0, 1)
    pixels = np.argwhere((red > blue + 60) & (green >= blue))[:, ::-1]
    pixels = pixels[[axes.bbox.contains(*pixel) for pixel in pixels]]
    return sum(bool(keep(*point)) for point in axes.transData.inverted().transform(pixels))


def test_granite_has_its_whole_tail_and_a_plume_that_shows(kluft, write, draft):
    write("one.csv", "x0,y0,x1,y1\n0,10,100,10\n")
    run = kluft("run", write("granite.toml", GRANITE))
    made = draft(run.output, "auto")
    # The closed form for an unbounded matrix is erfc(a / √(t − τ)), and erfc(1.3859) is 5 %.
    transit = 100 / (1e-8 / 12 / 1e-3 * 10)
    first = transit + (0.005 * 1e-11**0.5 * transit / 1e-4 / 1.3859) ** 2
    stated, error = numbers("right side after # years, with a numerical error of # %", made.said)
    assert stated == approx(first / YEAR, rel=0.02)
    assert error == approx(100 * run.read("sections/main/t05_error")[0], 0.05)
    for name in "main-tail", "main-cumulative":
        [axes] = made.drawn[name].axes
        assert axes.get_xscale() == "log" and axes.get_xlim()[1] == approx(1e5) and axes.get_xlabel() == "time (years)"
    assert made.drawn["main-tail"].axes[0].get_ylim()[0] < run.read("sections/main/breakthrough")[0, -1] * YEAR
    assert all(coloured_pixels(axes) > 100 for axes in made.drawn["main-plume"].axes[:3:2])


def test_a_mostly_dry_ensemble_has_the_statistics_of_its_flowing_networks(kluft, write, draft):
    run = kluft("run", write("sparse.toml", SPARSE))
    made, flows = draft(run.output), run.read("sections/main/discharge") > 0
    assert made.answer[0] == "11 of the 20 networks carry no water." and flows.sum() == 9
    assert numbers(r"after # days \(median of 9 flowing networks; 5 to 95 %: # to # days", made.said) == approx(
        np.quantile(run.read("sections/main/t05")[flows] / DAY, [0.5, 0.05, 0.95]), rel=5e-3)
    [median] = [line for line in made.drawn["main-breakthrough"].axes[0].lines
                if line.get_label() == "median of 9 flowing networks"]
    assert median.get_ydata().max() > 0
    assert median.get_ydata() == approx(np.median(run.read("sections/main/breakthrough")[flows], axis=0) * DAY)

    none = kluft("run", "sparse.toml", set={"realizations": 2, "network.sets.0.p21": 0.1, "transport.end_time": 1e6})
    assert draft(none.output).answer == ["None of the 2 networks carries water, so no solute leaves the rock."]


def test_a_plume_from_a_canister_shows_beyond_its_source(kluft, inputs, draft):
    run = kluft("run", inputs / "canister.toml", set={
        "realizations": 1, "mesh.size": 6, "transport.estimate_error": False, "transport.snapshots": '["400 y"]'})
    made = draft(run.output)
    assert coloured_pixels(made.drawn["main-plume"].axes[0], lambda x, y: x > 30) > 500
    assert "of the solute that survives decay" in made.answer[0]
    assert numbers("By 100,000 years, when the curves end, # % of the released mass", made.answer[1]) == approx(
        100 * run.read("sections/main/recovered_mass"), rel=5e-3)


def test_arrivals_after_the_end_count_as_late_and_not_as_missing(kluft, draft):
    times = np.sort(kluft("run", SMALL_CASE, set=FEW).read("sections/main/t05"))
    for known in 4, 2:
        end = times[known - 1:known + 1].mean()
        run = kluft("run", SMALL_CASE, set={**FEW, "transport.end_time": end, "transport.steps": 400})
        own, made = np.sort(run.read("sections/main/t05")), draft(run.output)
        late = int(np.isnan(own).sum())
        if known == 4:
            assert late in (1, 2)
            assert numbers("after # days .* to over # days", made.said) == approx([own[2] / DAY, end / DAY], rel=5e-3)
        else:
            assert numbers("has not reached the right side by # days, when the curves end, in # of the 5",
                           made.said) == approx([end / DAY, late], rel=5e-3)
        assert re.search(r'class="alert">Warning[^<]*the curve ends at [\d.]+ days', made.html())


@pytest.mark.parametrize("seed", range(5))
def test_late_quantiles_are_those_that_no_later_arrival_could_change(seed):
    random = np.random.default_rng(seed)
    times = random.lognormal(size=random.integers(1, 30))
    end = random.lognormal(0.5)
    found = flowing.late_quantiles(np.where(times < end, times, np.nan))
    sooner, later = (np.quantile(np.where(times < end, times, at), flowing.LEVELS) for at in (end, 1e3 * end))
    assert found == approx(np.where(sooner == later, sooner, np.inf))


def test_failed_samples_are_left_out_and_stand_beside_the_answer(kluft, draft, tmp_path):
    run = kluft("run", SMALL_CASE, "--shard", "0/2", set={**FEW, "transport.scheme": "none"}, output="half.h5")
    whole = kluft("gather", run.output, output="gathered.h5", status=None)
    with h5py.File(whole.output, "r+") as file:
        missing = np.flatnonzero(file["realizations/status"][:])
        file["realizations/status"][missing[0]] = 1
        file["realizations/reason"][missing[0]] = "the mesher gave up"
    made = draft(whole.output)
    discharge = np.delete(whole.read("sections/main/discharge"), missing)
    assert numbers(r"^The discharge is # m²/s \(median of # realizations", made.said) == approx(
        [np.median(discharge), len(discharge)], rel=5e-3)
    opening = made.html().split("</header>")[0]
    assert "1 failed" in opening and "may bias it" in opening and "the mesher gave up" in opening


def test_a_lasting_source_two_outlets_and_a_threshold(kluft, write, draft):
    case = write("case.toml", SMALL_CASE.read_text() + """
        source.type = "step"
        [[wells]]
        name = "west"
        at = [1.0, 0.5]
        radius = 0.01
        rate = -4e-8
        [[thresholds]]
        metric = "t50"
        above = "18 d"
        """)
    run = kluft("run", case, set=FEW)
    made, late = draft(run.output), run.json["thresholds"]["threshold-1"]
    assert made.answer[0].startswith("The outflow of solute reaches 5 % of its final level after")
    assert numbers(r"half of the solute does not arrive within 18 days is # % \(95 % interval: # to # %",
                   made.answer[1]) == approx([100 * late["probability" + end] for end in ("", "_low", "_high")], 0.05)
    shares = [run.json["sections"]["main"]["outlets"][name]["recovered_mass"]["mean"] for name in ("west", "right")]
    assert numbers("# % goes to west", made.answer[2]) == approx([100 * shares[0] / sum(shares)], abs=0.5)
    assert "goes to the right side" in made.answer[2]
    labels = [text.get_text() for text in made.drawn["main-setup"].axes[0].texts]
    assert {"left\npressure 1,000 Pa", "right\npressure 0 Pa", "closed", "west"} <= set(labels)


def test_each_of_several_sections_has_its_own_sentence_and_one_unit_serves_all(kluft, write, draft):
    run = kluft("run", write("walls.toml", """
        realizations = 4
        matrix.permeability = 0
        fractures.aperture = 1e-4
        boundary = { left.pressure = 1000, right.pressure = 0 }
        mesh.size = 4
        transport = { scheme = "upwind", steps = 100, estimate_error = false }
        sections = [{ name = "long", from = [0, 15], to = [20, 15] }, { name = "short", from = [0, 5], to = [2, 5] }]
        [network]
        box = { min = [0, 0, -20], max = [20, 20, 0] }
        sets = [{ p32 = 1.2, orientation = { distribution = "uniform" }, radius = 5 }]
        """))
    made = draft(run.output)
    for name in "long", "short":
        assert numbers(f"In section {name}, the first 5 % [a-z ]+ after # days", made.said) == approx(
            [run.json["sections"][name]["t05"]["median"] / DAY], rel=5e-3)
    assert {axes.get_xlabel() for name in ("sections", "long-breakthrough", "short-cumulative")
            for axes in made.drawn[name].axes} == {"time (days)"}


def test_without_a_toml_reader_the_answer_stays_and_the_set_up_is_missed(kluft, draft, monkeypatch):
    for module in "tomllib", "tomli":
        monkeypatch.setitem(sys.modules, module, None)
    made = draft(kluft("run", SMALL_CASE, set=FEW).output)
    assert made.said.startswith("The first 5 %") and "main-setup" not in made.drawn
    assert any("tomli" in warning for warning in made.warnings)


def test_a_learnt_case_names_its_map_and_the_page_says_when_it_is_gone(kluft, inputs, draft, tmp_path):
    (tmp_path / "cases").mkdir()
    mapped = shutil.copy(inputs / "wall.csv", tmp_path / 'a "wall".csv')
    analysis = kluft("analyze", mapped.name, "--case", "cases/site.toml", output="map.h5").output
    run = kluft("generate", "cases/site.toml", set={"realizations": 2, "anneal.schedule.max_steps": 1})
    panels = draft(run.output).drawn["main-map"].axes
    assert [axes.get_title() for axes in panels] == ['the map: a "wall".csv', "realization 0", "realization 1"]
    assert np.isnan(panels[0].lines[0].get_xdata()).sum() == 315
    mapped.unlink()
    gone = draft(run.output)
    assert "main-map" not in gone.drawn and "is not at hand: there is no file" in gone.html()
    assert "main-map" in draft(run.output, map_file=str(analysis)).drawn
    with pytest.raises(package.InputError, match="holds no map"):
        draft(run.output, map_file=str(run.output))


def test_sides_of_an_irregular_outline_meet_at_its_corners():
    ring = np.array([[4, 0.2], [4.2, 1], [3.9, 2], [2, 2.3], [0, 2], [0.1, 0], [2, -0.4]])
    lines = sketch.side_lines(ring)
    assert {side: line.tolist() for side, line in lines.items()} == {
        "bottom": ring[[5, 6, 0]].tolist(), "right": ring[:3].tolist(), "top": ring[2:5].tolist(),
        "left": ring[4:6].tolist()}


def test_numbers_and_units_in_words():
    assert [quantities.format_number(value) for value in (0.012345, 45678, 7.891e-10, -0.0, 9.999e6, np.nan)] == [
        "0.0123", "45,700", "7.89e-10", "0", "1e7", "–"]
    assert [quantities.percent(share) for share in (0.0123, 0.9996, 1)] == ["1.2 %", "99.96 %", "100 %"]
    days = quantities.Units.suiting(30 * DAY)
    assert days.time.band(DAY, 0.5 * DAY, 2 * DAY) == "1 day (0.5 to 2 days)"
    assert days.unit("peak_flux", "kg/s").text(1e-5) == "0.864 kg/day"
    assert days.unit("t05_error", "1").text(0.02) == "2 %"
    assert quantities.Units.suiting(300 * DAY, 1e5 * YEAR).time.symbol == "years"
