#pragma once

#include <span>

#include "network/network.hpp"
#include "volume/block.hpp"
#include "volume/frame.hpp"

namespace kluft::volume {

/// What was found in a network, and all that was changed in it.
struct RepairReport {
  double snap = 0;              ///< m
  int fractures_outside = 0;    ///< with no area inside the box
  int fractures_isolated = 0;   ///< in clusters that reach no open side or well; they are not meshed
  int fractures_too_small = 0;  ///< narrower than a thousandth of the snap distance
  int fractures_coplanar = 0;   ///< that share their plane with another that they touch
  int traces = 0;               ///< between meshed fractures
  int point_contacts = 0;       ///< contacts that are points, or that snapping made points; they pass no water
  int gaps_closed = 0;          ///< between an edge and the fracture or side that it nearly touches
  int points_merged = 0;        ///< into another point
  int points_joined = 0;        ///< to a trace or an outline
  double area = 0;              ///< m² of fracture inside the box
  double merged_area = 0;       ///< m² that lay on another fracture
  double area_change = 0;       ///< m² gained by snapping
};

/// Of the snap distance: the least size of a trace, fracture or well. Moves below it are rounding, and not counted.
inline constexpr double finest_share = 1e-3;
/// Of the snap distance: how near two points may be. It leaves room for all contacts within the snap distance.
inline constexpr double merging_share = 1.5;

/// The outlines, traces and well bores of a network, as straight pieces between numbered points. A *sheet* is a
/// fracture, or several that touch in one plane. Sheets are joined wherever they have a piece between the same two
/// points, so a point need not lie exactly in their planes.
struct Arrangement {
  struct Piece {
    int sheet = 0;
    int a = 0;  ///< the lower number
    int b = 0;
    int outline = -1;  ///< the fracture that it bounds, or from `fractures()` on a well's hole; −1 for a trace
    int opening = -1;  ///< the side or well that it lies on

    auto operator<=>(const Piece&) const = default;  // NOLINT(modernize-use-nullptr)
  };

  struct Joint {
    std::pair<int, int> sheets;  ///< ascending
    double length = 0;           ///< m, of the trace
  };

  Vec3 origin;  ///< of the points' coordinates
  std::vector<Vec3> points;
  /// m, by point: how near another may be. It is less than usual on a small trace, fracture or well, which so survives.
  std::vector<double> clearance;
  std::vector<Piece> pieces;
  std::vector<Frame> sheets;
  std::vector<Joint> joints;  ///< one for each trace, by which the mesh is checked
  std::vector<int> sheet_of;  ///< by fracture; −1 if it is not meshed
  std::vector<double> areas;  ///< m² inside the box, by fracture
  double meshed_area = 0;     ///< m²
  double meshed_outline = 0;  ///< m
  RepairReport report;

  int fractures() const { return static_cast<int>(sheet_of.size()); }
};

/// Clips the fractures to the box, finds each trace once, cuts the wells' holes, and leaves out the clusters that reach
/// no opening. An edge within `snap` of another fracture or of a side touches it.
Arrangement arrange(std::span<const network::Fracture> fractures, const Block& block, double snap);

/// Merges and splits until in every sheet the pieces meet at their ends alone, and sorts them. A piece is split in all
/// sheets that have it, which finds the triple points. Throws NumericalError if that does not settle, and gives up
/// with false if there would be over about `max_points`.
bool node(Arrangement& arrangement, double max_points);

/// Calls `visit` with the pieces of each sheet, which must be sorted.
template <class Visit>
void for_each_sheet(std::span<const Arrangement::Piece> pieces, Visit visit) {
  for (std::size_t first = 0, last = 0; first < pieces.size(); first = last) {
    while (last < pieces.size() && pieces[last].sheet == pieces[first].sheet) ++last;
    visit(pieces.subspan(first, last - first));
  }
}

}  // namespace kluft::volume
