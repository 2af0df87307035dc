from .network import Network
from .solution import Variable

# A path, the text that stands in for its file, and overrides as for --set.
_Case = tuple[bytes, str | None, list[bytes]]
# Arrays and texts by their paths, and warnings.
_Record = tuple[dict[str, Variable], dict[str, str], list[str]]

def generate(case: _Case, realization: int, section: str | None, /) -> _Record: ...
def simulate(network: Network, case: _Case, realization: int, section: str | None, with_fields: bool, /) -> _Record: ...
