#pragma once
#include <string>
#include <vector>

namespace kluft::mesh {

struct MeshJob;
struct MeshReply;

/// Starts this process's `kluft-mesher`: the one that KLUFT_MESHER names, or else the one installed with this program.
/// Call it before MPI_Init, since forking afterwards is unsafe on some interconnects. Otherwise it is started on first
/// use. Never throws; a missing mesher is reported on first use.
void start_mesher();

/// Meshes in the other process. A mesher that was killed or stalls is replaced, with a note, and asked again, so
/// the answer does not depend on such luck. Throws NumericalError if that happens three times in a row.
MeshReply ask_mesher(const MeshJob& job, std::vector<std::string>& restarts);

}  // namespace kluft::mesh
