"""Makes the figures of the tutorial and the guides again, from their own commands: tools/figures.py [PAGE...]"""
from __future__ import annotations

import argparse
import os
import pathlib
import tempfile

from PIL import Image

import manual

# By page: the result that it reports, and the figure of that report which it shows.
FIGURES = {
    "tutorial": ("site.h5", "main-map"),
    "forecast": ("windows.h5", "validate-discharge"),
    "tracer-test": ("tracer-test.h5", "main-breakthrough"),
    "canister": ("canister.h5", "main-breakthrough"),
    "uncertainty": ("uncertain.h5", "sensitivity"),
    "3d": ("volume.h5", "volume-and-sections"),
    "convergence": ("meshes.h5", "main-mesh-curves"),
}
WIDTH = 1020  # pixels, at most: sharp on a page, and small in the repository
COLOURS = 32


def shrink(source: pathlib.Path, target: pathlib.Path) -> None:
    with Image.open(source) as drawn:
        image = drawn.convert("RGB")
    image.thumbnail((WIDTH, 2 * WIDTH), Image.Resampling.BOX)
    image.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1).save(target, optimize=True)


def make_figure(page: pathlib.Path, prefix: pathlib.Path) -> pathlib.Path:
    result, figure = FIGURES[page.stem]
    target = manual.DOCS / "images" / f"{page.stem}.png"
    with tempfile.TemporaryDirectory() as folder:
        reader = manual.Reader(pathlib.Path(folder), prefix, os.environ)
        report = f"kluft report {result}"
        for step in manual.steps(page):
            reader.run(manual.Step(step.language, step.code.replace(report, f"{report} --format png --figures drawn")))
            if report in step.code:
                break
        shrink(reader.folder / "drawn" / f"{figure}.png", target)
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", metavar="PAGE", help=f"among {', '.join(FIGURES)}; by default all")
    parser.add_argument("--prefix", type=pathlib.Path, default=manual.SOURCE / "build", help="where Kluft is built")
    arguments = parser.parse_args()
    pages = {page.stem: page for page in manual.PAGES}
    if unknown := [name for name in arguments.pages if name not in pages]:
        parser.error(f"there is no guide {', '.join(unknown)}")
    for name in arguments.pages or pages:
        target = make_figure(pages[name], arguments.prefix.resolve())
        print(f"{target}: {target.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
