#pragma once

#include <array>
#include <optional>

#include "core/bytes.hpp"
#include "mesh/grading.hpp"
#include "mesh/tiles.hpp"

namespace kluft::mesh {

/// What the mesher is asked. Each line is divided into its number of equal parts, so that tiles match along cuts.
struct MeshJob {
  Graph graph;
  std::vector<int> divisions;
  std::vector<Tile> tiles;
  double size = 0;        ///< m
  double jitter = 0;      ///< m, by which Gmsh may see a vertex out of place
  int algorithm = 0;      ///< Gmsh's Mesh.Algorithm
  double time_limit = 0;  ///< s of CPU
  std::vector<Focus> foci{};
  /// If there are any, these are triangulated instead, each alone and without new points. The reply numbers their
  /// points one sheet after another.
  std::vector<Graph> sheets{};

  bool operator==(const MeshJob&) const = default;
};

/// Vertices are numbered: the graph's points, then each line's dividing points from a to b, then `inner_points`.
struct MeshReply {
  enum class Outcome {
    meshed,
    failed,       ///< and would fail again
    disturbed,    ///< killed or stalled from outside; the job is not to blame
    out_of_time,  ///< on this node
  };
  Outcome outcome = Outcome::meshed;
  std::string reason;
  std::vector<Vec2> inner_points;
  std::vector<std::array<int, 3>> triangles;
  double seconds = 0;  ///< of CPU, since the last reply; the mesher appends it to what `encode` gives
};

/// The descriptor of the mesher's socket, in the mesher.
inline constexpr int mesher_socket = 3;

/// Differs between builds whose meshers may answer differently. The mesher refuses to serve another.
std::string mesher_build();

Bytes encode(const MeshJob& job);
Bytes encode(const MeshReply& reply);
MeshJob decode_job(std::string_view bytes);
MeshReply decode_reply(std::string_view bytes);

/// Messages with a length before them. Both give up if the peer is gone or stays silent for `patience` seconds.
bool send_message(int socket, const Bytes& message, double patience = infinity);
std::optional<Bytes> receive_message(int socket, double patience = infinity);

}  // namespace kluft::mesh
