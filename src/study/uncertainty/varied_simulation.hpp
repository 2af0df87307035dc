#pragma once

#include "study/flow/simulation.hpp"
#include "study/uncertainty/draws.hpp"

namespace kluft::study {

/// A case's simulation for any values of the keys that vary. It reads the case again for each, but not its files.
class VariedSimulation {
 public:
  /// Refuses a case whose keys can take impossible values.
  VariedSimulation(const cases::CaseFile& case_file, Simulation::Wanted wanted, bool with_sweep);

  const Draws& draws() const { return draws_; }
  /// With each parameter at its median. Its sections and settings are those of all.
  const Simulation& base() const { return *base_; }
  /// Throws a NumericalError if the values cannot stand together.
  std::shared_ptr<const Simulation> with(const Draws::Values& values) const;

  /// As Simulation::study, with times that cover the whole range of the values.
  Study study(const cases::CaseTable& root) const;

 private:
  std::vector<Record> time_spans(const std::vector<Draws::Values>& trials, Team& everyone) const;
  Record choose_times(Team& everyone) const;

  Draws draws_;
  std::shared_ptr<const Simulation> base_;
};

}  // namespace kluft::study
