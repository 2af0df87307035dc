#include "study/analyses/connectivity.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include <utility>

#include "study/estimates.hpp"
#include "study/kinds/kinds.hpp"

namespace kluft::study {
namespace {

struct Jobs {
  explicit Jobs(const cases::CaseFile& case_file) : base(case_file.root()), sweep(cases::read_sweep(case_file.root())) {
    const cases::CaseTable table = case_file.root().table("connectivity").table("sweep");
    std::map<std::string, std::string> previous;
    for (const double value : sweep.values) {
      try {
        const auto variant = cases::CaseFile::parse(case_file.resolved_text(), case_file.path(),
                                                    {fmt::format("{}={}", sweep.key, value)});
        swept.emplace_back(variant.root(), base.settings().lags);
        if (std::exchange(previous, variant.resolved_values()) == variant.resolved_values()) {
          throw InputError("it has no bearing on connectivity");
        }
      } catch (const InputError& error) {
        table.fail("key", fmt::format("cannot be swept to {}: {}", value, error.what()));
      }
    }
  }

  ConnectivityJob base;
  cases::Sweep sweep;
  std::vector<ConnectivityJob> swept;
};

/// The same realization at each value of the sweep, stacked along the dimension "value".
Record compute_sweep(const Jobs& jobs, std::uint64_t realization, Team& team) {
  Record stacked;
  for (const ConnectivityJob& job : jobs.swept) {
    const Record record = job.compute(realization, team);
    for (const std::string& name :
         std::vector<std::string>{"xf", job.intensity_name(), "largest_cluster", "percolates", "tau"}) {
      const auto found = record.arrays.find("connectivity/" + name);
      if (found == record.arrays.end()) continue;
      const Array& layer = found->second;
      Array& array = stacked.arrays[name];
      array.values.insert(array.values.end(), layer.values.begin(), layer.values.end());
      array.units = layer.units;
      array.dimensions = layer.dimensions;
      array.dimensions.insert(array.dimensions.begin(), {"value", jobs.swept.size()});
    }
  }
  return stacked;
}

/// A team whose work is never saved. A realization has one checkpoint, which the networks of a sweep cannot share.
class UnsavedTeam : public Team {
 public:
  explicit UnsavedTeam(Team& team) : team_(team) {}
  int rank() const override { return team_.rank(); }
  int size() const override { return team_.size(); }
  std::vector<Bytes> all_gather(const Bytes& mine) override { return team_.all_gather(mine); }
  std::optional<TeamRanks> communicator() override { return team_.communicator(); }

 private:
  Team& team_;
};

}  // namespace

Study connectivity_study(const cases::CaseFile& case_file, bool /*with_fields*/) {
  const auto jobs = std::make_shared<const Jobs>(case_file);
  Study study{.realizations = read_realizations(case_file.root()),
              .team_size = jobs->base.source().team_size(),
              .common = jobs->base.common()};
  if (!jobs->swept.empty()) {
    put_scale(study.common, "connectivity/sweep", "value", jobs->sweep.values, "");
    study.common.texts["connectivity/sweep/key"] = jobs->sweep.key;
  }
  study.compute = [jobs](std::uint64_t realization, Team& team, const Record&) {
    Record record = jobs->base.compute(realization, team);
    UnsavedTeam unsaved(team);
    record.merge("connectivity/sweep/", compute_sweep(*jobs, realization, unsaved));
    return record;
  };
  study.conclude = [jobs](const Results& results, Summary& summary) {
    conclude_connectivity(jobs->base, jobs->sweep, results, summary);
  };
  return study;
}

}  // namespace kluft::study
