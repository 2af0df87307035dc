"""The library as a guest in another program."""
import subprocess

import pytest
from conftest import SMALL_CASE, approx, assert_same_data


@pytest.fixture(scope="module")
def comma_locale(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder / "de_DE"], check=True)
    return {"LOCPATH": folder, "HOST_LOCALE": "de_DE"}


@pytest.mark.parametrize("ranks", [2, 3])
def test_it_keeps_to_its_communicator_and_leaves_the_host_as_it_was(program, kluft, tmp_path, comma_locale, ranks):
    program("kluft-host")(SMALL_CASE, ranks=ranks, json=False, env=comma_locale, timeout=120)
    plain = kluft("run", SMALL_CASE, set={"realizations": 2})
    for half, aperture in enumerate([1e-4, 2e-4]):
        found = dict(line.split() for line in (tmp_path / f"{half}.txt").read_text().splitlines())
        assert float(found.pop("discharge")) == approx((1e-13 + aperture ** 3 / 12) * 1000 / (1e-3 * 2), rel=1e-9)
        assert found == {"no-solver": "3", "no-time": "4", "decimal": "0", "plain": "0", "same-handlers": "1",
                         "decimal-mark": ","}
        assert_same_data(tmp_path / f"{half}.h5", plain.output)


def test_a_defect_ends_the_job_and_fails_no_sample(toy):
    run = toy("toy", "case.toml", env={"TOY_DEFECT": 3}, status=1, output="toy.h5")
    assert "a defect in Kluft: a slip" in run.stderr and "failed" not in run.stderr
    assert toy("toy", "case.toml", "--resume", output="toy.h5").json["realizations"]["completed"] == 7
