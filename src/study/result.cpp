#include "study/result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "store/result_writer.hpp"
#include "study/ledger.hpp"
#include "study/statistics.hpp"
#include "study/uncertainty/parameters.hpp"

namespace kluft::study {
namespace {

class JournalResults final : public Results {
 public:
  JournalResults(const store::Journals& journals, const Record& common, std::uint64_t first, std::uint64_t end,
                 std::filesystem::path scratch)
      : journals_(journals), common_(common), first_(first), end_(end), scratch_(std::move(scratch)) {}

  const Record& common() const override { return common_; }
  std::uint64_t completed() const override { return tally().completed; }
  std::pair<std::uint64_t, std::uint64_t> rows() const override { return {first_, end_ - first_}; }
  std::filesystem::path scratch() const override { return scratch_; }
  void for_each(const Visitor& visit) const override {
    for (std::uint64_t realization = first_; realization < end_; ++realization) {
      if (journals_.status(realization) != Status::completed) continue;
      visit(realization, store::deserialize_record(journals_.read(realization).content));
    }
  }

  Tally tally() const {
    Tally tally;
    for (std::uint64_t realization = first_; realization < end_; ++realization)
      tally.add(journals_.status(realization));
    return tally;
  }

 private:
  const store::Journals& journals_;
  const Record& common_;
  std::uint64_t first_;
  std::uint64_t end_;
  std::filesystem::path scratch_;
};

/// Equal messages of many realizations as one line each. Only the first kinds are kept; the result file has them all.
class Digest {
 public:
  void add(std::uint64_t realization, const std::string& message) {
    constexpr std::size_t most_kinds = 20;
    auto kind = std::find_if(kinds_.begin(), kinds_.end(), [&](const Kind& known) { return known.message == message; });
    if (kind == kinds_.end() && kinds_.size() < most_kinds) kind = kinds_.insert(kind, {message, realization});
    ++(kind == kinds_.end() ? others_ : kind->count);
  }

  void append_to(std::vector<std::string>& lines, std::string_view verb, std::string_view dataset) const {
    for (const Kind& kind : kinds_) {
      const std::string more = kind.count > 1 ? fmt::format(" and {} more", kind.count - 1) : "";
      lines.push_back(fmt::format("realization {}{}{}: {}", kind.first, more, verb, kind.message));
    }
    if (others_ > 0) lines.push_back(fmt::format("{} more messages are in /realizations/{}", others_, dataset));
  }

 private:
  struct Kind {
    std::string message;
    std::uint64_t first = 0;
    std::uint64_t count = 0;
  };
  std::vector<Kind> kinds_;
  std::uint64_t others_ = 0;
};

/// Where the ensemble ends: at the first prefix that meets the target, if there is one.
std::uint64_t apply_target(const PrecisionTarget& target, const Plan& plan, const store::Journals& journals,
                           Summary& summary) {
  const statistics::StoppingRule rule = judge_precision(target, journals);
  const std::uint64_t end = rule.prefix();
  const bool met = rule.enough().has_value();
  const double reached = rule.relative_error();
  formats::Json& json = summary.json["standard_error"];
  json["requested"] = target.standard_error;
  json["reached"] = reached;
  json["met"] = met;
  if (met) {
    summary.table +=
        fmt::format("the standard error is {:.2g} % of the mean after {} realizations\n", 100 * reached, end);
    for (std::string& warning : unseen_percolation(target, journals, end))
      summary.record.warnings.push_back(std::move(warning));
    return end;
  }
  if (end == plan.end()) {
    summary.record.warnings.push_back(
        std::isfinite(reached) && reached > target.standard_error
            ? fmt::format("the standard error is still {:.2g} % of the mean; {:.2g} % needs about {:.0f} realizations",
                          100 * reached, 100 * target.standard_error,
                          std::ceil(static_cast<double>(end) * std::pow(reached / target.standard_error, 2)))
            : "too few realizations have values of ensemble.metrics other than 0 to judge ensemble.standard_error");
  }
  return plan.end();
}

/// Finds the datasets that the realizations need, and digests their warnings and reasons.
store::Layout survey(const store::Ensemble& ensemble, std::vector<std::string>& lines) {
  store::Layout layout;
  Digest warnings;
  Digest reasons;
  for (std::uint64_t realization = ensemble.first; realization < ensemble.first + ensemble.count; ++realization) {
    const Outcome outcome = ensemble.read(realization);
    if (outcome.status == Status::failed) reasons.add(realization, outcome.content);
    if (outcome.status != Status::completed) continue;
    const Record record = store::deserialize_record(outcome.content);
    layout.add(record);
    for (const std::string& warning : std::set(record.warnings.begin(), record.warnings.end())) {
      warnings.add(realization, warning);
    }
  }
  warnings.append_to(lines, "", "warnings");
  reasons.append_to(lines, " failed", "reason");
  return layout;
}

}  // namespace

Summary write_study_result(const Plan& plan, const store::Journals& journals, const std::filesystem::path& path,
                           const std::filesystem::path& scratch) {
  const Record& common = plan.provenance.common;
  Summary summary{.record = common};
  summary.json["realizations"] = formats::Json::object();  // to stand first
  const std::uint64_t end = plan.target ? apply_target(*plan.target, plan, journals, summary) : plan.end();
  const JournalResults results(journals, common, plan.first(), end, scratch);
  Tally tally = results.tally();
  tally.requested = plan.end() - plan.first();
  tally.report(summary);
  if (const auto format = common.texts.find("network_file/format"); format != common.texts.end()) {
    summary.json["network"]["format"] = format->second;
    summary.table += "network file: " + format->second + '\n';
  }

  store::Ensemble ensemble{plan.first(), end - plan.first()};
  ensemble.read = [&](std::uint64_t realization) { return journals.read(realization); };
  ensemble.pending_tail = end - std::clamp(journals.end(), plan.first(), end);
  ensemble.layout = survey(ensemble, summary.record.warnings);

  const auto has_statistics = [&](const std::string& field) {
    // The statistics of one realization's fields would be ten copies of them.
    const bool is_field = plan.provenance.only && !ensemble.layout.fields.at(field).dimensions.empty() &&
                          field.find("/probes/") == std::string::npos && !field.ends_with("/breakthrough");
    return !is_field && (!plan.study.has_statistics || plan.study.has_statistics(field));
  };
  summary.record.merge("", compute_statistics(results, ensemble.layout, has_statistics, scratch));
  if (plan.study.is_scrambled) use_scrambled_errors(results, summary.record);
  report_statistics(ensemble.layout, summary);
  if (plan.study.conclude) plan.study.conclude(results, summary);

  store::write_result_file(path, scratch, plan.provenance, summary.record, ensemble);
  summary.json["output"] = path.string();
  summary.table += "result: " + path.string() + '\n';
  return summary;
}

}  // namespace kluft::study
