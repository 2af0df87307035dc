#include "network/intensity.hpp"
#include "store/networks.hpp"
#include "study/estimates.hpp"
#include "study/kinds/kinds.hpp"
#include "study/uncertainty/draws.hpp"

namespace kluft::study {
namespace {

Record describe_section(const network::Network& network, const network::Section& section, bool store_traces) {
  const std::vector<network::Trace> traces = network::section_of(network, section).traces;
  const double length = network::total_length(traces);
  Record record;
  record.set("trace_length", length, "m");
  record.set("p21", length / section.region.area(), "1/m");
  record.set("trace_count", static_cast<double>(traces.size()), "1");
  if (store_traces) record.merge("traces/", store::to_record(traces));
  return record;
}

void summarize_networks(const Results& results, Summary& summary, const std::string& intensity) {
  if (results.completed() == 0) return;
  EnsembleMeans means;
  results.for_each([&](std::uint64_t, const Record& record) { means.add(record); });
  TableRows rows{{"network", "mean"}};
  for (const std::string& name : {std::string("fractures"), intensity}) {
    const double mean = means.mean("network/" + name).value;
    summary.json["network"][name]["mean"] = mean;
    rows.push_back({name, format_number(mean)});
  }
  summary.table += format_table(rows);
}

}  // namespace

Study generate_study(const cases::CaseFile& case_file, bool /*with_fields*/) {
  const cases::CaseTable root = case_file.root();
  const std::shared_ptr<const NetworkSource> source = read_drawn_source(case_file);
  const std::string store = root.table("generate").choice("store", {"all", "sections", "none"}, "all");
  const std::string intensity = source->dimension() == 2 ? "p21" : "p32";

  Study study{.realizations = read_realizations(root), .team_size = source->team_size(), .common = source->common()};
  study.common.merge("network/", store::to_record(source->box()));
  study.compute = [=, sections = source->sections()](std::uint64_t realization, Team& team, const Record&) {
    Record record;
    const network::Network network = source->realize(realization, team, record);
    if (team.rank() != 0) return record;
    record.set("network/fractures", static_cast<double>(network.traces.size() + network.fractures.size()), "1");
    record.set("network/" + intensity, network::intensity(network, source->box()), "1/m");
    if (store == "all") record.merge("network/", store::to_record(network));
    for (const network::Section& section : sections) {
      record.merge("sections/" + section.name + "/", describe_section(network, section, store != "none"));
    }
    return record;
  };
  study.conclude = [=](const Results& results, Summary& summary) { summarize_networks(results, summary, intensity); };
  return study;
}

}  // namespace kluft::study
