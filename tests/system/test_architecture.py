"""The manual's picture of the modules is the build's."""
import re

from conftest import SOURCE


def test_the_manual_shows_the_arrows_that_the_build_enforces():
    drawn = {(user, used)
             for users, uses in re.findall(r"^  (.*) --> (.*)$", (SOURCE / "docs/architecture.md").read_text(), re.M)
             for user in users.split(" & ") for used in uses.split(" & ")}
    built = {(module, used) for path in SOURCE.glob("src/*/CMakeLists.txt")
             for module, uses in re.findall(r"kluft_module\((\w+) USES ([a-z ]+)", path.read_text())
             for used in uses.split()}
    assert drawn == built | {("api", "cli"), ("python", "study")}


def test_sources_include_what_later_versions_of_fmt_need():
    """From fmt 11 on only ranges.h has join, and from 12.2 on core.h has no format."""
    for path in [path for folder in ["src", "tests", "tools"] for path in (SOURCE / folder).rglob("*.[ch]pp")]:
        text = path.read_text()
        assert "<fmt/core.h>" not in text and ("fmt::join" not in text or "<fmt/ranges.h>" in text), path
