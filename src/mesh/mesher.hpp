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

/// Meshes in the other process. A mesher that was killed or stalls is replaced, with a note, and asked again, so the
/// answer does not depend on such luck. If that happens three times in a row, or Gmsh reaches its time limit, it throws
/// ResourceError, unless check_mesher throws first. The reply's outcome is `meshed` or `failed`.
MeshReply ask_mesher(const MeshJob& job, std::vector<std::string>& restarts);

/// Tells a bad node from a bad sample: throws std::runtime_error, with the host and the mesher's own message, unless a
/// plain square can be meshed.
void check_mesher();

/// The CPU time, in s, that this process's meshers have used since the last call.
double take_mesher_seconds();

}  // namespace kluft::mesh
