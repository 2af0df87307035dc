#pragma once

#include "network/network.hpp"
#include "store/result_file.hpp"
#include "study/plan.hpp"

namespace kluft::study {

/// One realization of a result. What the file lacks is computed again from its case and seed.
class Realization {
 public:
  struct Rock {
    network::Network network;
    Box3 box;
  };

  struct Request {
    std::string name;                     ///< of the result, for messages
    std::optional<std::uint64_t> number;  ///< by default its first
    std::filesystem::path inputs;         ///< where the case's folder is now, if it has moved
    std::string solver_options;
    bool quiet = false;
  };

  /// Warnings go into `summary`, which also learns whether anything was computed.
  Realization(const store::ResultFile& result, Request request, Summary& summary);

  std::uint64_t number() const { return number_; }

  /// The whole network, or if a section is named the traces inside it, in its coordinates. `accept` may refuse its
  /// dimension before any long work.
  Rock network(const std::optional<std::string>& section, const std::function<void(int)>& accept) const;

  /// Its record with the meshes and fields, together with the common one. Without `snapshots`, those of the case hold.
  Record fields(const std::vector<double>& snapshots) const;

  /// Computes it with its fields, and writes the result that `--realization N` of its command would have.
  void write_result(const std::filesystem::path& path, const std::vector<double>& snapshots) const;

  /// `count` even steps to when 95 % of the solute has left the slowest of these sections ("sections/NAME/").
  std::vector<double> frames(std::size_t count, const std::vector<std::string>& groups) const;

 private:
  cases::CaseFile load_case(const std::vector<double>& snapshots) const;
  std::pair<Plan, Record> compute(const std::vector<double>& snapshots) const;
  double last_time() const;
  void announce() const;
  void compare(const Record& again) const;

  const store::Provenance& origin_;
  Request request_;
  Summary& summary_;
  std::uint64_t number_;
  Record stored_;  ///< empty unless it completed
};

}  // namespace kluft::study
