#pragma once

#include <memory>

#include "case/file.hpp"
#include "core/team.hpp"
#include "network/section.hpp"
#include "study/summary.hpp"

namespace kluft::network {
class Generator;
}

namespace kluft::study {

/// Where a case's networks come from: statistics, a file, or one of the annealed models.
class NetworkSource {
 public:
  virtual ~NetworkSource() = default;

  /// Collective; every member gets the same network. Histories and diagnostics go into rank 0's `record`.
  virtual network::Network realize(std::uint64_t realization, Team& team, Record& record) const = 0;
  /// A cheap stand-in for a realization, such as its state before annealing. Pilots choose time grids from it.
  virtual network::Network pilot_network(std::uint64_t realization) const = 0;
  /// The rock that the networks fill. Its z range is [0, 0] in 2D.
  virtual Box3 box() const = 0;
  virtual int dimension() const = 0;
  /// "main" in 2D, else the case's [[sections]], which may be none.
  virtual std::vector<network::Section> sections() const = 0;
  /// The most ranks that can share one realization's work.
  virtual int team_size() const { return 1; }
  /// What all realizations share: targets, scales, and notes on the files that were read.
  virtual Record common() const { return {}; }
  /// The source of the same case with other numbers in its sets.
  virtual std::unique_ptr<NetworkSource> with_sets(const cases::CaseTable& root) const;
  /// Null unless the networks are just what it generates.
  virtual const network::Generator* generator() const { return nullptr; }
};

/// Reads `seed`, [network], [domain], [[sections]] and the table of the annealed model, if there is one.
std::unique_ptr<NetworkSource> read_network_source(const cases::CaseTable& root);

}  // namespace kluft::study
