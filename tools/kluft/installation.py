"""Finds the program and the compiled module that belong to this package."""
from __future__ import annotations

import importlib
import os
import pathlib
import shutil
import sys


def prefix() -> pathlib.Path:
    """The folder that holds bin/kluft: an installation, or a build."""
    package = pathlib.Path(os.path.abspath(__file__)).parent
    # It lies in share/kluft/python, is a link to that, or lies in a checkout's tools.
    places = [folder.parent.parent.parent.parent for folder in (package, package.resolve())]
    places.append(package.resolve().parent.parent / "build")
    if program := shutil.which("kluft"):
        places.append(pathlib.Path(program).resolve().parent.parent)
    for place in places:
        if (place / "share/kluft/python/kluft").is_dir() and (place / "bin/kluft").is_file():
            return place
    raise RuntimeError(f"the program kluft is neither installed with {package} nor on the PATH")


def load_core() -> None:
    """Makes kluft._core importable. Loading it takes PETSc and MPI along, so reading results does without."""
    name = f"{__package__}._core"
    if name in sys.modules:
        return
    folder = str(prefix() / "lib/kluft")
    search_path = sys.modules[str(__package__)].__path__
    if folder not in search_path:
        search_path.append(folder)
    try:
        importlib.import_module(name)
    except ModuleNotFoundError as error:
        raise ImportError(f"{folder} holds no module for this Python. Build Kluft with pybind11 and Python's headers: "
                          f"tools/build.sh -DKLUFT_PYTHON={sys.executable}") from error
