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
    assert drawn == built | {("api", "cli")}
