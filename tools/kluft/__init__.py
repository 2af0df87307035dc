"""Flow and transport in fractured rock.

    import kluft
    with kluft.run("site.toml", set={"fractures.aperture": "0.2 mm"}, output="wide.h5") as result:
        print(result.section()["t50"].mean())
    print(kluft.simulate(kluft.generate("site.toml"), "site.toml").t50)

It needs numpy and h5py; `kluft.report` also needs matplotlib. Numbers are in SI units.
"""
from .errors import InputError, KluftWarning, NumericalError
from .network import Network
from .program import analyze, command, run
from .result import Group, Result, load
from .simulation import generate, simulate
from .solution import Solution

__all__ = ["Group", "InputError", "KluftWarning", "Network", "NumericalError", "Result", "Solution", "analyze",
           "command", "generate", "load", "run", "simulate"]
