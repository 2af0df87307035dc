#!/usr/bin/env python3
"""Remakes the README's picture from the page that tools/demo.sh wrote. It needs Chromium.

Usage: python3 tools/demo_image.py [results/demo.html]
"""
import pathlib
import subprocess
import sys
import tempfile

from PIL import Image, ImageChops

from kluft.report.images import with_palette

SOURCE = pathlib.Path(__file__).resolve().parents[1]
# The picture is the page's answer, plume and curves.
STYLE = """<style>
h1, h2, nav, figcaption, section > * { display: none } body { margin-top: .6rem } section { display: contents }
body { display: flex; flex-wrap: wrap; gap: .7rem 1.5rem; justify-content: center } header { width: 100% }
#main-plume, #main-breakthrough, #main-cumulative { display: block } #main-breakthrough, #main-cumulative { order: 1 }
</style>"""
MARGIN = 12  # pixels


def main() -> None:
    page = pathlib.Path(sys.argv[1]) if sys.argv[1:] else SOURCE / "results/demo.html"
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        (folder / "page.html").write_text(page.read_text().replace("</head>", STYLE + "</head>"))
        subprocess.run(["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
                        "--host-resolver-rules=MAP * ~NOTFOUND", "--disable-lcd-text", "--hide-scrollbars",
                        "--window-size=1100,1200", f"--user-data-dir={folder}/profile",
                        f"--screenshot={folder}/page.png", (folder / "page.html").as_uri()],
                       check=True, capture_output=True)
        image = Image.open(folder / "page.png").convert("RGB")
    _, _, _, bottom = ImageChops.invert(image).getbbox() or (0, 0, *image.size)
    image = image.crop((0, 0, image.width, bottom + MARGIN))
    with_palette(image).save(SOURCE / "docs/images/demo.png", optimize=True)


if __name__ == "__main__":
    main()
