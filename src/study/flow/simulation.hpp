#pragma once

#include "simulation/simulate.hpp"
#include "study/sources/network_source.hpp"
#include "study/study.hpp"

namespace kluft::study {

/// A case's way from networks to breakthrough curves, which `run` and `converge` share.
class Simulation {
 public:
  /// One section of one realization, solved at each resolution that was asked for.
  struct Solved {
    const model::Section& section;
    std::vector<Record> records;
  };
  using Resolutions = std::function<std::vector<simulation::Resolution>(const model::Section&)>;

  struct Wanted {
    bool fields = false;    ///< even if the case does not ask for them
    bool clusters = false;  ///< with each section's first solve
    bool levels = false;    ///< the study chooses the meshes, so none is adapted unless the case says so
  };

  Simulation(const cases::CaseTable& root, Wanted wanted) : Simulation(root, read_network_source(root), wanted) {}
  /// With other networks than the case's.
  Simulation(const cases::CaseTable& root, std::shared_ptr<const NetworkSource> source, Wanted wanted);
  /// The same case with other numbers for its rock, boundaries and source, and if `sets_differ` for its sets. It reads
  /// no file again, and has no `study` of its own.
  Simulation(const Simulation& base, const cases::CaseTable& root, bool sets_differ);

  /// Leaves the other sections out. False if there is none of this name.
  bool keep_only(const std::string& section);

  const model::Model& model() const { return model_; }
  const NetworkSource& source() const { return *source_; }

  /// A study with all but `compute` and `conclude`. It refers to this object, which those two should keep alive.
  Study study(const cases::CaseTable& root) const;

  /// Collective. What the times must cover, as `onset` and `end` in the group of each section that water passes.
  Record time_spans(Team& everyone) const;
  /// Each section's times, from such spans.
  Record times_over(const Record& spans) const;

  /// Collective. Shares the solves of a network among the team; all get every record. The solves' warnings go into
  /// `record`.
  std::vector<Solved> solve(const network::Network& network, std::uint64_t realization, Team& team,
                            const Record& common, const Resolutions& resolutions, Record& record) const;

 private:
  std::shared_ptr<const NetworkSource> source_;
  Record common_;
  model::Model model_;
  Wanted wanted_;
  int ranks_ = 1;  ///< that share each solve
  /// Made to check the case, and kept for the pilot to start from.
  mutable std::optional<network::Network> first_pilot_network_;
};

/// Collective. Deals `count` tasks round the team, and gives everyone all their records.
std::vector<Record> share(Team& team, std::size_t count, const std::function<Record(std::size_t)>& task);

/// "sections/NAME/".
std::string group_of(const model::Section& section);

/// Adds a solve's record under its section's group, but its timings under timings/NAME/.
void add_section(Record solve, const model::Section& section, Record& record);

}  // namespace kluft::study
