#include "volume/triangulate.hpp"

#include <fmt/format.h>

#include "core/disjoint_sets.hpp"
#include "kluft/core/errors.hpp"
#include "mesh/mesher.hpp"
#include "mesh/mesher_protocol.hpp"

namespace kluft::volume {
namespace {

using Pieces = std::span<const Arrangement::Piece>;

struct SideOnEdge {
  std::pair<int, int> ends;  // ascending
  int side;
  auto operator<=>(const SideOnEdge&) const = default;  // NOLINT(modernize-use-nullptr)
};

// `numbers` gets the arrangement's number for each of the job's points.
mesh::MeshJob prepare_sheets(const Arrangement& arrangement, std::vector<int>& numbers) {
  mesh::MeshJob job;
  for_each_sheet(arrangement.pieces, [&](Pieces pieces) {
    std::vector<int> own;
    for (const auto& piece : pieces) own.insert(own.end(), {piece.a, piece.b});
    std::sort(own.begin(), own.end());
    own.erase(std::unique(own.begin(), own.end()), own.end());
    const auto local = [&](int v) {
      return static_cast<int>(std::lower_bound(own.begin(), own.end(), v) - own.begin());
    };
    mesh::Graph& sheet = job.sheets.emplace_back();
    for (const int v : own) sheet.points.push_back(arrangement.sheets[pieces[0].sheet].project(arrangement.points[v]));
    for (const auto& piece : pieces) {
      const mesh::Line line{local(piece.a), local(piece.b)};
      if (sheet.lines.empty() || sheet.lines.back() != line) sheet.lines.push_back(line);
    }
    numbers.insert(numbers.end(), own.begin(), own.end());
  });
  return job;
}

// Keeps those of the sheets' triangles that lie in a fracture, and glues them by the numbers of their points.
class Assembler {
 public:
  Assembler(Arrangement& arrangement, std::span<const double> strength, const Block& block)
      : arrangement_(arrangement), strength_(strength), block_(block), has_hole_(arrangement.sheets.size(), false) {
    mesh_.origin = arrangement.origin;
    mesh_.points = arrangement.points;
    mesh_.first_well = block.first_well();
    mesh_.finest = 0.01 * finest_share * arrangement.report.snap;
    for (const int sheet : arrangement.sheet_of)
      mesh_.frames.push_back(sheet < 0 ? Frame{} : arrangement.sheets[sheet]);
  }

  // `corners` are those of a triangulation of the sheet's convex hull.
  void add_sheet(Pieces pieces, std::span<const int> corners) {
    const auto count = static_cast<int>(corners.size());
    std::vector<SideOnEdge> sides;
    sides.reserve(count);
    for (int s = 0; s < count; ++s) sides.push_back({std::minmax(corners[s], corners[next(s)]), s});
    std::sort(sides.begin(), sides.end());
    twin_.assign(count, -1);
    on_side_.assign(count, {});
    std::size_t first = 0;
    for (int i = 0; i < count; ++i) {
      const auto ends = [&](std::size_t k) { return std::pair(pieces[k].a, pieces[k].b); };
      if (i > 0 && sides[i].ends == sides[i - 1].ends) {
        twin_[sides[i].side] = sides[i - 1].side;
        twin_[sides[i - 1].side] = sides[i].side;
        on_side_[sides[i].side] = on_side_[sides[i - 1].side];
        continue;
      }
      std::size_t last = first;
      while (last < pieces.size() && ends(last) == sides[i].ends) ++last;
      on_side_[sides[i].side] = pieces.subspan(first, last - first);
      first = last;
    }
    if (count > 0 && first != pieces.size()) throw NumericalError("the mesh lacks an edge of a trace or an outline");
    find_covers();
    keep_covered(arrangement_.sheets[pieces[0].sheet], corners);
  }

  Mesh finish() {
    glue();
    count_traces();
    separate_point_contacts();
    RepairReport& report = arrangement_.report;
    report.area_change = covered_area_ - arrangement_.meshed_area;
    if (std::abs(report.area_change) > 5 * report.snap * arrangement_.meshed_outline) {
      throw NumericalError("the mesh does not cover the fractures");
    }
    return std::move(mesh_);
  }

 private:
  // Walks in from the hull. Each outline that is crossed is entered or left.
  void find_covers() {
    covers_.assign(1, {});
    cover_of_.assign(twin_.size() / 3, -1);
    std::vector<std::pair<int, int>> entries;  // a side, and the cover that lies before it
    for (int s = 0; s < std::ssize(twin_); ++s) {
      if (twin_[s] < 0) entries.emplace_back(s, 0);
    }
    while (!entries.empty()) {
      auto [side, cover] = entries.back();
      entries.pop_back();
      if (cover_of_[triangle_of(side)] >= 0) continue;
      if (!on_side_[side].empty()) {
        std::vector<int> outlines = covers_[cover];
        for (const auto& piece : on_side_[side]) {
          if (piece.outline >= 0 && std::erase(outlines, piece.outline) == 0) outlines.push_back(piece.outline);
        }
        cover = static_cast<int>(covers_.size());
        covers_.push_back(std::move(outlines));
      }
      cover_of_[triangle_of(side)] = cover;
      for (const int exit : {next(side), previous(side)}) {
        if (twin_[exit] >= 0) entries.emplace_back(twin_[exit], cover);
      }
    }
  }

  void keep_covered(const Frame& frame, std::span<const int> corners) {
    std::vector<int> kept(corners.size(), -1);  // by side
    for (int t = 0; t < std::ssize(cover_of_); ++t) {
      const auto side_vector = [&](int s) {
        return frame.project(mesh_.points[corners[next(s)]] - mesh_.points[corners[s]]);
      };
      const double area = cross(side_vector(3 * t), side_vector(3 * t + 1)) / 2;
      int owner = -1;
      int layers = 0;
      bool is_hole = false;
      for (const int f : covers_[cover_of_[t]]) {
        is_hole = is_hole || f >= arrangement_.fractures();
        if (f >= arrangement_.fractures()) continue;
        if (layers++ == 0 || std::pair(strength_[f], -f) > std::pair(strength_[owner], -owner)) owner = f;
      }
      covered_area_ += layers * area;
      if (owner >= 0 && is_hole) has_hole_[arrangement_.sheet_of[owner]] = true;
      if (owner < 0 || is_hole) continue;
      arrangement_.report.merged_area += (layers - 1) * area;
      mesh_.fracture.push_back(owner);
      for (int s = 3 * t; s < 3 * t + 3; ++s) {
        if (!(2 * area > 0.01 * mesh_.finest * norm(side_vector(s))))
          throw NumericalError("the mesh has a flat triangle");
        kept[s] = mesh_.corners();
        mesh_.vertex.push_back(corners[s]);
        mesh_.around.push_back(kept[s]);
        int label = on_side_[s].empty() ? Mesh::plain : Mesh::line;
        for (const auto& piece : on_side_[s]) label = stronger_label(label, piece.opening);
        mesh_.label.push_back(label);
        if (label != Mesh::plain) {
          on_lines_.push_back({std::minmax(corners[s], corners[next(s)]), kept[s]});
        } else if (twin_[s] >= 0 && kept[twin_[s]] >= 0) {
          std::swap(mesh_.around[kept[s]], mesh_.around[kept[twin_[s]]]);
        }
      }
    }
  }

  // A well holds over an open side, and that over a closed one.
  int stronger_label(int a, int b) const {
    const auto rank = [&](int label) { return std::pair(block_.is_open(label), label); };
    return rank(a) < rank(b) ? b : a;
  }

  void glue() {
    std::sort(on_lines_.begin(), on_lines_.end());
    for (std::size_t first = 0, last = 0; first < on_lines_.size(); first = last) {
      int label = Mesh::line;
      for (; last < on_lines_.size() && on_lines_[last].ends == on_lines_[first].ends; ++last) {
        label = stronger_label(label, mesh_.label[on_lines_[last].side]);
      }
      for (std::size_t i = first; i < last; ++i) {
        mesh_.around[on_lines_[i].side] = on_lines_[i + 1 < last ? i + 1 : first].side;
        mesh_.label[on_lines_[i].side] = label;
      }
    }
  }

  // A short trace may have been snapped away, or lie in a well's hole. A long one must join its sheets.
  void count_traces() {
    const auto sheet_at = [&](int side) { return arrangement_.sheet_of[mesh_.fracture[triangle_of(side)]]; };
    std::vector<std::pair<int, int>> joined;
    for (const SideOnEdge& on_line : on_lines_) {
      mesh_.for_each_around(on_line.side, [&](int other) {
        if (sheet_at(on_line.side) < sheet_at(other)) joined.emplace_back(sheet_at(on_line.side), sheet_at(other));
      });
    }
    std::sort(joined.begin(), joined.end());
    RepairReport& report = arrangement_.report;
    for (const auto& [sheets, length] : arrangement_.joints) {
      const bool is_joined = std::binary_search(joined.begin(), joined.end(), sheets);
      ++(is_joined ? report.traces : report.point_contacts);
      if (!is_joined && length > 10 * report.snap && !(has_hole_[sheets.first] && has_hole_[sheets.second])) {
        throw NumericalError(fmt::format("a trace of {:.2g} m does not join its fractures", length));
      }
    }
  }

  // Also drops the points that no triangle has.
  void separate_point_contacts() {
    DisjointSets fans(mesh_.corners());
    for (int side = 0; side < mesh_.corners(); ++side) {
      const int other = mesh_.around[side];
      const bool is_aligned = mesh_.vertex[other] == mesh_.vertex[side];
      fans.unite(side, is_aligned ? other : next(other));
      fans.unite(next(side), is_aligned ? next(other) : other);
    }
    mesh_.points.clear();
    for (int c = 0; c < mesh_.corners(); ++c) {
      if (fans.find(c) == c) mesh_.points.push_back(arrangement_.points[mesh_.vertex[c]]);
      mesh_.vertex[c] = fans.find(c) == c ? mesh_.vertices() - 1 : mesh_.vertex[fans.find(c)];
    }
  }

  Arrangement& arrangement_;
  std::span<const double> strength_;
  const Block& block_;
  Mesh mesh_;
  std::vector<SideOnEdge> on_lines_;
  std::vector<bool> has_hole_;  // by sheet
  double covered_area_ = 0;

  // Of the sheet at hand.
  std::vector<int> twin_;
  std::vector<Pieces> on_side_;
  std::vector<std::vector<int>> covers_;  // the outlines that a place lies within
  std::vector<int> cover_of_;             // by triangle
};

Mesh assemble_sheets(Arrangement& arrangement, std::span<const double> strength, const Block& block,
                     const mesh::MeshJob& job, const std::vector<int>& numbers, const mesh::MeshReply& reply) {
  if (reply.outcome != mesh::MeshReply::Outcome::meshed) throw NumericalError(reply.reason);
  Assembler assembler(arrangement, strength, block);
  auto triangle = reply.triangles.begin();
  auto sheet = job.sheets.begin();
  std::ptrdiff_t end = 0;  // of the sheet's points
  std::vector<int> corners;
  for_each_sheet(arrangement.pieces, [&](Pieces pieces) {
    end += std::ssize(sheet++->points);
    corners.clear();
    for (; triangle != reply.triangles.end() && triangle->front() < end; ++triangle) {
      for (const int v : *triangle) corners.push_back(numbers.at(v));
    }
    assembler.add_sheet(pieces, corners);
  });
  return assembler.finish();
}

}  // namespace

Triangulation triangulate(std::span<const network::Fracture> fractures, std::span<const double> strength,
                          const Block& block, const mesh::Settings& settings) {
  constexpr std::array snap_factors{1.0, 1.7, 0.6, 4.0, 0.2, 10.0, 0.03};
  Triangulation result;
  bool is_too_large = false;
  for (const double factor : snap_factors) {
    try {
      Arrangement arrangement = arrange(fractures, block, factor * settings.snap);
      is_too_large = !node(arrangement, settings.max_vertices);
      if (is_too_large) break;
      std::vector<int> numbers;
      mesh::MeshJob job = prepare_sheets(arrangement, numbers);
      job.time_limit = settings.time_limit.value_or(60 + 1e-4 * static_cast<double>(numbers.size()));
      const mesh::MeshReply reply = job.sheets.empty() ? mesh::MeshReply{} : mesh::ask_mesher(job, result.restarts);
      result.mesh = assemble_sheets(arrangement, strength, block, job, numbers, reply);
      result.repair = arrangement.report;
      result.areas = std::move(arrangement.areas);
      return result;
    } catch (const NumericalError& error) {
      result.failures.emplace_back(error.what());
    }
  }
  if (is_too_large) throw NumericalError("the traces alone have more vertices than mesh.max_vertices");
  mesh::check_mesher();
  throw NumericalError(
      fmt::format("meshing failed in all {} attempts; the first: {}", snap_factors.size(), result.failures[0]));
}

}  // namespace kluft::volume
