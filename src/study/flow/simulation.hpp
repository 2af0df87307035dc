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

  Simulation(const cases::CaseTable& root, Wanted wanted);

  const model::Model& model() const { return model_; }

  /// A study with all but `compute` and `conclude`. It refers to this object, which those two should keep alive.
  Study study(const cases::CaseTable& root) const;

  /// Collective. Makes the network and shares the solves among the team; all get every record. What the network's
  /// source reports goes into `record`, as do the solves' warnings.
  std::vector<Solved> solve(std::uint64_t realization, Team& team, const Record& common, const Resolutions& resolutions,
                            Record& record) const;

 private:
  Record choose_times(Team& everyone) const;

  std::unique_ptr<NetworkSource> source_;
  Record common_;
  model::Model model_;
  Wanted wanted_;
  int ranks_ = 1;  ///< that share each solve
  /// Made to check the case, and kept for the pilot to start from.
  mutable std::optional<network::Network> first_sketch_;
};

/// "sections/NAME/".
std::string group_of(const model::Section& section);

/// Adds a solve's record under its section's group, but its timings under timings/NAME/.
void add_section(Record solve, const model::Section& section, Record& record);

}  // namespace kluft::study
