#include "flow/equilibrate.hpp"

#include <Eigen/Cholesky>

namespace kluft::flow {
namespace {

using mesh::Mesh;
using mesh::next;
using mesh::previous;
using mesh::triangle_of;

// Minimises a weighted sum of squares in a few unknowns.
class LeastSquares {
 public:
  struct Term {
    int unknown;  // −1 for none
    double factor;
  };

  void reset(int size) {
    size_ = size;
    rows_.assign(static_cast<std::size_t>(size) * (size + 1), 0.0);
  }

  // Adds weight · (value + Σ factor · unknown)².
  void add(double weight, double value, std::span<const Term> terms) {
    for (const Term& row : terms) {
      if (row.unknown < 0) continue;
      at(row.unknown, size_) -= weight * row.factor * value;
      for (const Term& column : terms) {
        if (column.unknown >= 0) at(row.unknown, column.unknown) += weight * row.factor * column.factor;
      }
    }
  }

  // An unknown that no term holds stays zero.
  void solve() {
    if (size_ == 2) return solve_as<2>();  // a vertex within a fracture, as nearly all are
    if (size_ > 0) solve_as<Eigen::Dynamic>();
  }

  double solution(int unknown) { return at(unknown, size_); }

 private:
  template <int size>
  void solve_as() {
    using Rows = Eigen::Matrix<double, size, size == Eigen::Dynamic ? size : size + 1, Eigen::RowMajor>;
    Eigen::Map<Rows> rows(rows_.data(), size_, size_ + 1);
    const Eigen::LDLT<Eigen::Matrix<double, size, size>> factors(rows.template leftCols<size>(size_));
    rows.col(size_) = factors.solve(rows.col(size_)).eval();
  }

  double& at(int row, int column) { return rows_[static_cast<std::size_t>(row) * (size_ + 1) + column]; }

  int size_ = 0;
  std::vector<double> rows_;
};

// The correction is the curl of a stream function that is linear in each triangle, with a value at each corner.
// Conservation fixes its steps from corner to corner round a vertex, which leaves one constant for each sector.
class Equilibrator {
 public:
  Equilibrator(const Mesh& mesh, const Medium& medium, const Boundary& boundary, const Field& field)
      : mesh_(mesh),
        boundary_(boundary),
        field_(field),
        conductances_(mesh, medium),
        own_outflow_(mesh.corners()),
        weight_(mesh.corners(), 0.0),
        stream_(mesh.corners(), 0.0),
        unknown_(mesh.corners(), -1),
        supply_(mesh.lines.size(), {0.0, 0.0}),
        excess_(mesh.lines.size(), {0.0, 0.0}) {
    for (int side = 0; side < mesh.corners(); ++side) {
      const Tensor2& mobility = conductances_.mobility(triangle_of(side));
      own_outflow_[side] = cross(field.velocity[triangle_of(side)], mesh.side_vector(side));
      if (!conductances_.is_sealed(side)) weight_[side] = mesh.side_weight(side, mobility) / mobility.determinant();
    }
    for (const Inflow& inflow : field.inflows) {
      if (!inflow.mouth) supply_[inflow.line][inflow.end] = inflow.flow;
    }
    find_fans();
  }

  ConservativeFlow run() {
    constexpr int sweeps = 5;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      for (std::size_t fan = 0; fan + 1 < fan_starts_.size(); ++fan) {
        const std::span<const int> corners(&fans_[fan_starts_[fan]], fan_starts_[fan + 1] - fan_starts_[fan]);
        if (sweep == 0) balance(corners);
        relax(corners);
      }
    }
    return collect();
  }

 private:
  using Term = LeastSquares::Term;
  struct Branch {
    int line;
    int end;
  };

  bool divides(int side) const {
    return mesh_.line_of[side] >= 0 && (mesh_.twin[side] < 0 || mesh_.on_fracture(side) ||
                                        conductances_.is_sealed(side) != conductances_.is_sealed(mesh_.twin[side]));
  }
  bool is_open(int line) const {
    return mesh_.lines[line].is_boundary() && boundary_.pieces[mesh_.lines[line].boundary].is_open();
  }
  bool is_closed(int side) const { return divides(side) && !mesh_.on_fracture(side) && !is_open(mesh_.line_of[side]); }

  // The corners round each vertex, anticlockwise, beginning with a sector.
  void find_fans() {
    fans_.reserve(mesh_.corners());
    std::vector<bool> seen(mesh_.corners(), false);
    for (int any = 0; any < mesh_.corners(); ++any) {
      if (seen[any]) continue;
      int first = any;
      int c = any;
      do {
        if (divides(c)) first = c;
        c = mesh_.twin[c] < 0 ? any : next(mesh_.twin[c]);
      } while (c != any);
      for (c = first; c >= 0 && !seen[c]; c = mesh_.twin[previous(c)]) {
        seen[c] = true;
        fans_.push_back(c);
      }
      fan_starts_.push_back(static_cast<int>(fans_.size()));
    }
  }

  // Out of a corner's triangle, through the half next to it of the side that leaves it or of the side that arrives.
  double out_by_leaving(int corner) const { return own_outflow_[corner] / 2 - stream_[corner]; }
  double out_by_arriving(int corner) const { return own_outflow_[previous(corner)] / 2 + stream_[corner]; }

  void balance(std::span<const int> corners) {
    int unknowns = 0;
    for (std::size_t begin = 0, end = 1; begin < corners.size(); begin = end++) {
      for (; end < corners.size() && !divides(corners[end]); ++end) {
        stream_[corners[end]] = out_by_arriving(corners[end - 1]) + own_outflow_[corners[end]] / 2;
      }
      const int first = corners[begin];
      const int last = corners[end - 1];
      if (conductances_.is_sealed(first)) continue;
      const bool is_free = !is_closed(first) && !is_closed(previous(last));
      const double shift = is_free            ? 0
                           : is_closed(first) ? out_by_leaving(first) + supply_[mesh_.line_of[first]][0]
                                              : -out_by_arriving(last) - supply_[mesh_.line_of[previous(last)]][1];
      for (std::size_t i = begin; i < end; ++i) {
        stream_[corners[i]] += shift;
        unknown_[corners[i]] = is_free ? unknowns : -1;
      }
      unknowns += is_free ? 1 : 0;
    }
  }

  void relax(std::span<const int> corners) {
    if (!divides(corners.front())) {  // a plain vertex, as nearly all are
      double pull = 0;
      double stiffness = 0;
      for (const int c : corners) {
        pull +=
            weight_[c] * (stream_[next(c)] - stream_[c]) + weight_[previous(c)] * (stream_[previous(c)] - stream_[c]);
        stiffness += weight_[c] + weight_[previous(c)];
      }
      if (stiffness <= 0) return;
      for (const int c : corners) stream_[c] += pull / stiffness;
      return;
    }
    int unknowns = 0;
    for (const int c : corners) unknowns = std::max(unknowns, unknown_[c] + 1);
    system_.reset(unknowns);
    branches_.clear();
    const auto note_branch = [&](int side, int vertex) {
      const int line = mesh_.line_of[side];
      if (mesh_.on_fracture(side)) branches_.push_back({line, mesh_.lines[line].a == vertex ? 0 : 1});
    };
    for (const int c : corners) {
      const std::array terms{Term{unknown_[c], 1}};
      system_.add(weight_[c], stream_[c] - stream_[next(c)], terms);
      system_.add(weight_[previous(c)], stream_[c] - stream_[previous(c)], terms);
      note_branch(c, mesh_.vertex[c]);
      if (mesh_.twin[previous(c)] < 0) note_branch(previous(c), mesh_.vertex[c]);
    }
    for (const Branch& branch : branches_) {
      // The excess is linear along the line, so its energy is (a² − ab + b²) / 3G in the excesses at the ends.
      if (!is_open(branch.line)) {
        system_.add(1 / (3 * conductances_.along(branch.line)),
                    excess(branch) - excess_[branch.line][1 - branch.end] / 2, excess_terms(branch));
      }
    }
    for_each_barrier_misfit([&](int /*line*/, double weight, double value, std::span<const Term> terms) {
      system_.add(weight, value, terms);
    });
    system_.solve();
    for (const int c : corners) stream_[c] += unknown_[c] < 0 ? 0 : system_.solution(unknown_[c]);
    for (const Branch& branch : branches_) excess_[branch.line][branch.end] = excess(branch);
    for (const Branch& branch : branches_) barrier_error_.erase({branch.line, branch.end});
    for_each_barrier_misfit([&](int index, double weight, double value, std::span<const Term> /*terms*/) {
      barrier_error_[{branches_[index].line, branches_[index].end}] += weight * square(value);
    });
  }

  int corner_left_of(const Branch& branch) const { return mesh_.corner_at(branch.line, branch.end, branch.end); }
  int corner_right_of(const Branch& branch) const { return mesh_.corner_at(branch.line, branch.end, 1 - branch.end); }

  // How much more leaves the vertex along the branch than passes the line's middle.
  double excess(const Branch& branch) const {
    if (is_open(branch.line)) return 0;
    const int left = corner_left_of(branch);
    const int right = corner_right_of(branch);
    return -supply_[branch.line][branch.end] - (left < 0 ? 0 : out_by_leaving(left)) -
           (right < 0 ? 0 : out_by_arriving(right));
  }
  std::array<Term, 2> excess_terms(const Branch& branch) const {
    const int left = corner_left_of(branch);
    const int right = corner_right_of(branch);
    return {Term{left < 0 ? -1 : unknown_[left], 1}, Term{right < 0 ? -1 : unknown_[right], -1}};
  }

  // The flows through barriers, against those of the box scheme: from each side, and from each group of conduits.
  template <class Visit>
  void for_each_barrier_misfit(Visit visit) {
    const mesh::Volumes& volumes = field_.volumes;
    const auto volume_of = [&](const Branch& branch) { return volumes.of_line[branch.line][branch.end]; };
    for (int i = 0; i < std::ssize(branches_); ++i) {
      const Branch& branch = branches_[i];
      const int own = volume_of(branch);
      const int junction = volumes.junction[mesh_.lines[branch.line].end(branch.end)];
      if (conductances_.barrier()[branch.line] != 0) {
        const double conductance = conductances_.across(branch.line);
        for (const bool left : {true, false}) {
          const int c = left ? corner_left_of(branch) : corner_right_of(branch);
          if (c < 0 || conductances_.is_sealed(c)) continue;
          const double boxed = conductance * field_.drop(volumes.of_corner[c], own);
          visit(i, 1 / conductance, (left ? out_by_leaving(c) : out_by_arriving(c)) - boxed,
                std::array{Term{unknown_[c], left ? -1.0 : 1.0}});
        }
      }
      const auto in_group = [&](const Branch& other) { return volume_of(other) == own; };
      if (own == junction || std::any_of(branches_.begin(), branches_.begin() + i, in_group)) continue;
      double conductance = 0;
      double leaving = 0;
      terms_.clear();
      for (const Branch& member : branches_) {
        if (!in_group(member)) continue;
        conductance += conductances_.into_barrier(member.line, member.end);
        leaving += excess(member) + (member.end == 0 ? 1 : -1) * field_.fracture_flow[member.line];
        for (const Term& term : excess_terms(member)) terms_.push_back(term);
      }
      const bool has_open_end = std::any_of(branches_.begin(), branches_.end(), [&](const Branch& member) {
        return in_group(member) && is_open(member.line);
      });
      if (!has_open_end) visit(i, 1 / conductance, leaving - conductance * field_.drop(junction, own), terms_);
    }
  }

  ConservativeFlow collect() {
    // A side's outflow needs no other side's own, so it takes that one's place. This is a large solve's peak of memory.
    std::vector<double>& outflow = own_outflow_;
    fans_ = std::vector<int>();
    ConservativeFlow flow{{}, excess_, std::vector<double>(mesh_.triangles(), 0.0)};
    for (int side = 0; side < mesh_.corners(); ++side) {
      const int twin = mesh_.twin[side];
      if (!divides(side) && twin < side) {
        outflow[side] = -outflow[twin];  // to the last bit
      } else if (is_closed(side)) {
        outflow[side] = -supply_[mesh_.line_of[side]][0] - supply_[mesh_.line_of[side]][1];
      } else {
        outflow[side] = out_by_leaving(side) + out_by_arriving(next(side));
      }
      flow.error[triangle_of(side)] += weight_[side] * square(stream_[next(side)] - stream_[side]);
    }
    flow.outflow = std::move(outflow);
    const auto blame = [&](int line, double error) {
      const auto [left, right] = mesh_.sides[line];
      flow.error[triangle_of(left)] += error / 2;
      flow.error[triangle_of(right < 0 ? left : right)] += error / 2;
    };
    for (int i = 0; i < mesh_.line_count(); ++i) {
      if (!mesh_.lines[i].is_fracture()) continue;
      const auto [a, b] = excess_[i];
      flow.fracture_flow[i] = {field_.fracture_flow[i] + a, field_.fracture_flow[i] - b};
      blame(i, (a * a - a * b + b * b) / (3 * conductances_.along(i)));
    }
    for (const auto& [branch, error] : barrier_error_) blame(branch.first, error);
    return flow;
  }

  const Mesh& mesh_;
  const Boundary& boundary_;
  const Field& field_;
  Conductances conductances_;
  std::vector<double> own_outflow_;  // by side, of the box scheme's velocity
  std::vector<double> weight_;       // by side
  std::vector<double> stream_;       // by corner
  std::vector<int> unknown_;         // by corner: its sector's number at its vertex, or −1 if the constant is fixed
  std::vector<std::array<double, 2>> supply_;  // prescribed inflow, by half line
  std::vector<std::array<double, 2>> excess_;
  std::map<std::pair<int, int>, double> barrier_error_;  // by line and end
  std::vector<int> fans_;
  std::vector<int> fan_starts_{0};
  std::vector<Branch> branches_;
  std::vector<Term> terms_;
  LeastSquares system_;
};

}  // namespace

ConservativeFlow equilibrate(const Mesh& mesh, const Medium& medium, const Boundary& boundary, const Field& field) {
  return Equilibrator(mesh, medium, boundary, field).run();
}

}  // namespace kluft::flow
