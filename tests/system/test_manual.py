"""What a newcomer meets first: the manual's links, the examples in inputs/, and --help."""
import re
import shlex

import pytest

from conftest import SOURCE

INPUTS = SOURCE / "inputs"
CASES = sorted(INPUTS.rglob("*.toml"))
PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    """Those that GitHub gives the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each link within the project."""
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in targets]


def test_every_link_resolves():
    found = [(page, file, anchor) for page in PAGES for file, anchor in links(page)]
    assert len(found) > 200
    assert [f"{page.relative_to(SOURCE)}: {file.name}#{anchor}" for page, file, anchor in found
            if not file.exists() or anchor and anchor not in anchors(file)] == []


def test_the_contents_reach_every_page_and_every_image_is_shown():
    contents = [SOURCE / "docs/README.md", SOURCE / "docs/case/README.md"]
    assert set(PAGES[1:]) - {file for page in contents for file, _ in links(page)} <= {contents[0]}
    assert set((SOURCE / "docs/images").iterdir()) - {file for page in PAGES for file, _ in links(page)} == set()


def test_the_model_names_true_keys():
    listed = "".join(path.read_text() for path in (SOURCE / "src/case/keys").glob("*.keys"))
    named = re.findall(r"`([a-z_]+\.[a-z_.]+)", prose(SOURCE / "docs/model.md"))
    known = set(re.findall(r"^@?([\w.]+)", listed, re.M))
    assert len(named) > 15 and set(named) - known == set()


@pytest.mark.parametrize("case", CASES, ids=lambda case: str(case.relative_to(INPUTS)))
def test_an_example_case_is_valid(kluft, case):
    assert kluft("check", case, "--pilot", 0).json["valid"]


def test_every_other_input_is_used():
    used = {case.parent / name for case in CASES for name in re.findall(r'= "([^"]+\.[a-z]+)"', case.read_text())}
    for page in (SOURCE / "docs").rglob("*.md"):
        used.update(SOURCE / name for name in re.findall(r"inputs/[\w/-]+\.\w+", page.read_text()))
    files = {path for path in INPUTS.rglob("*") if path.is_file()}
    assert len(CASES) > 10 and files - set(CASES) - used == set()
    assert used - files == set()


def test_help_gives_a_true_example_of_each_command(kluft):
    names = re.findall(r"^  (\w+) ", kluft("--help", json=False).stdout, re.M)
    assert names == sorted(path.stem for path in (SOURCE / "src/cli/commands").glob("*.cpp"))
    for name in names:
        options, example = kluft(name, "--help", json=False).stdout.split("Example:")
        words = shlex.split(example)
        assert words[words.index("kluft") + 1] == name
        for word in words:
            assert not word.startswith("--") or re.search(rf"^  {word}\b", options, re.M), (name, word)
            assert not word.startswith("inputs/") or (SOURCE / word).exists(), (name, word)
