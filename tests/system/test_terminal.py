"""What a person sees in a shell: the summary, the manual page and the completions."""
import re
import shutil
import subprocess

import numpy as np
import pytest

from conftest import BUILD, SMALL_CASE, SOURCE, approx

SIZES = {"s": 1, "min": 60, "h": 3600, "d": 86400, "y": 365.25 * 86400, "m2/s": 1, "L/s/m": 1e-3,
         "L/min/m": 1e-3 / 60, "L/d/m": 1e-3 / 86400, "L/y/m": 1e-3 / 86400 / 365.25}
COMMANDS = sorted(path.stem for path in (SOURCE / "src/cli/commands").glob("*.cpp"))


def options_of(kluft, command):
    text = kluft(command, "--help", output=False, json=False).stdout
    return set(re.findall(r"^  (--[\w-]+)", text, re.M))


@pytest.mark.parametrize("pressure", [1, 1e3, 1e7])
def test_the_summary_gives_the_results_in_readable_units(kluft, pressure):
    run = kluft("run", SMALL_CASE, set={"realizations": 5, "boundary.left.pressure": pressure}, json=False)
    for metric in "t05", "t50", "discharge":
        unit, *shown = re.search(rf"{metric}\)?, (\S+) +(\S+) +(\S+) to (\S+) +(\S+) ±", run.stdout).groups()
        values = run.read(f"sections/main/{metric}") / SIZES[unit]
        assert list(map(float, shown)) == approx([*np.quantile(values, [0.5, 0.05, 0.95]), values.mean()], rel=5e-3)
        assert metric == "t05" or 1 <= float(shown[0]) < 1e5
    lines = run.stdout.splitlines()
    assert len(lines) <= 10 and "t05" in lines[2] and "numerical error" in lines[-2]
    stated = float(re.search(r"error: discharge (\S+) %", run.stdout)[1])
    assert stated == approx(100 * np.median(run.read("sections/main/discharge_error")), abs=0.051)


def test_a_result_of_another_command_is_never_offered_for_replacement(kluft):
    case = {"set": {"realizations": 1}, "output": False}
    result = kluft("run", SMALL_CASE, **case).json["output"]
    before = (kluft.folder / result).read_bytes()
    for words in [], ["--resume"]:
        message = kluft.refuses("converge", SMALL_CASE, *words, **case)
        assert "--output small-converge.h5" in message and "--force" not in message
    assert (kluft.folder / result).read_bytes() == before


@pytest.mark.skipif(not shutil.which("man"), reason="it needs man")
def test_the_manual_page_has_every_command_and_option(kluft):
    shown = subprocess.run(["man", "--warnings", "--nh", "-l", BUILD / "share/man/man1/kluft.1"], capture_output=True,
                           text=True, check=True)
    assert shown.stderr == ""
    for command in COMMANDS:
        assert f"kluft {command} " in shown.stdout
        assert options_of(kluft, command) <= set(re.findall(r"--[\w-]+", shown.stdout))


def test_bash_completes_commands_options_and_keys(kluft):
    def complete(*words):
        script = 'source "$0"; COMP_WORDS=(kluft "$@"); COMP_CWORD=$#; _kluft; echo "${COMPREPLY[@]}"'
        return subprocess.run(["bash", "-c", script, BUILD / "share/bash-completion/completions/kluft", *words],
                              capture_output=True, text=True, check=True).stdout.split()

    assert complete("co") == ["connectivity", "converge"]
    assert complete("run", "--set", "mesh.tol") == ["mesh.tolerance="]
    assert complete("run", "") == []  # and so bash offers files
    for command in COMMANDS:
        assert set(complete(command, "--")) == options_of(kluft, command) | {"--help"}


@pytest.mark.skipif(not shutil.which("zsh"), reason="it needs zsh")
@pytest.mark.parametrize("typed, completed", [("kluft conv", "converge"), ("kluft run --retr", "--retry-failed"),
                                              ("kluft export --snap", "--snapshots"),
                                              ("kluft run --set mesh.tol", "mesh.tolerance=")])
def test_zsh_completes_at_a_prompt(tmp_path, typed, completed):
    script = """zmodload zsh/zpty; zpty shell zsh -f
        zpty -w shell "fpath=($1 \\$fpath); autoload compinit; compinit -u -D; kluft() { echo got: \\$@ >out; exit }"
        zpty -w shell "$2"$'\\t'
        while zpty -r shell line; do :; done"""
    subprocess.run(["zsh", "-fc", script, "", BUILD / "share/zsh/vendor-completions", typed], cwd=tmp_path, timeout=60,
                   env={"PATH": "/usr/bin:/bin", "TERM": "xterm"})
    assert (tmp_path / "out").read_text().split()[-1].rstrip("=") == completed.rstrip("=")
