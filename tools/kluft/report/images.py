"""A figure as the bytes of a file."""
from __future__ import annotations

import io

from matplotlib.figure import Figure
from PIL import Image


def _save(figure: Figure, buffer: io.BytesIO, **options: object) -> None:
    # The layout can push labels off a figure whose axes have equal scales.
    has_map = any(axes.get_aspect() == 1 and axes.name != "polar" for axes in figure.axes)
    figure.savefig(buffer, bbox_inches="tight" if has_map else None, **options)


def with_palette(full: Image.Image) -> Image.Image:
    """In 256 colours, which makes a PNG about a quarter of the size."""
    image = full.convert("RGB").quantize(method=2)  # an octree, which averages white with its neighbours
    palette = list(image.getpalette() or [])
    for i in range(0, len(palette), 3):
        if min(palette[i:i + 3]) >= 250:
            palette[i:i + 3] = 255, 255, 255
    image.putpalette(palette)
    return image


def png(figure: Figure, dpi: int) -> tuple[bytes, float]:
    """Also returns its width in inches."""
    raw, packed = io.BytesIO(), io.BytesIO()
    _save(figure, raw, format="png", dpi=dpi, pil_kwargs={"compress_level": 0})
    image = with_palette(Image.open(raw))
    image.save(packed, format="png", dpi=(dpi, dpi))
    return packed.getvalue(), image.width / dpi


def pdf(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    _save(figure, buffer, format="pdf", dpi=300, metadata={"CreationDate": None})
    return buffer.getvalue()
