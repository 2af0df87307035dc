"""The manual describes every key that a case may hold."""
import re

from conftest import SOURCE

PAGES = sorted((SOURCE / "docs/case").glob("*.md"))


def test_every_key_is_documented():
    documented = {name for page in PAGES for name in re.findall(r"`([a-z_0-9.]+)`", page.read_text())}
    lines = [line for path in (SOURCE / "src/case/keys").glob("*.keys") for line in path.read_text().splitlines()]
    keys = {re.sub(r"^@\w+\.", "", match[0]) for line in lines if (match := re.match(r"@?[\w.]+", line))}
    assert "network.traces" in keys
    assert sorted(keys - documented) == []


def test_every_quantity_has_a_unit():
    """A key without one must hold other keys, or be read as a count, a flag or text."""
    code = "".join(path.read_text() for path in (SOURCE / "src").rglob("*.cpp"))
    getters = "count|integer|integer_or|flag_or|text|text_or|texts|choice|name_or|file|files|table|tables"
    plain = set(re.findall(rf'\b(?:{getters})\(\s*"([a-z_]+)"', code))
    # These are read by a helper.
    plain |= {"separator", "decimal", "encoding", "traces", "count", "sonic_log", "sonic_columns", "walls"}
    lines = [line.split("#")[0] for path in (SOURCE / "src/case/keys").glob("*.keys")
             for line in path.read_text().splitlines()]
    bare = [line.strip() for line in lines if line.strip() and "[" not in line and "=" not in line]
    assert "transport.scheme" in bare
    assert [key for key in bare if key.split(".")[-1] not in plain] == []


def test_every_page_is_in_the_index():
    index = (SOURCE / "docs/case/README.md").read_text()
    assert [page.name for page in PAGES if page.name != "README.md" and f"]({page.name})" not in index] == []
