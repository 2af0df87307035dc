#include "study/single.hpp"

#include <fmt/format.h>

#include "case/network.hpp"
#include "case/sections.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "store/networks.hpp"
#include "study/flow/simulation.hpp"
#include "study/records.hpp"
#include "study/uncertainty/draws.hpp"

namespace kluft::study {
namespace {

/// Traces in a 3D case are those of a section, in its coordinates.
class GivenSource final : public NetworkSource {
 public:
  GivenSource(const cases::CaseTable& root, const formats::NetworkFile& given)
      : network_(given.network), notes_{.warnings = given.notes}, box_(cases::read_box_around(root, given, notes_)) {
    const int dimension = box_.size().z > 0 ? 3 : 2;
    if (network_.dimension > dimension) throw InputError("the fractures are 3D, but the case is 2D");
    sections_ = cases::read_sections(root, dimension, box_);
  }

  network::Network realize(std::uint64_t /*realization*/, Team& /*team*/, Record& /*record*/) const override {
    return network_;
  }
  network::Network pilot_network(std::uint64_t /*realization*/) const override { return network_; }
  Box3 box() const override { return box_; }
  int dimension() const override { return network_.dimension; }
  std::vector<network::Section> sections() const override { return sections_; }
  Record common() const override { return to_record(notes_); }

 private:
  const network::Network& network_;
  cases::Notes notes_;
  Box3 box_;
  std::vector<network::Section> sections_;
};

const model::Section& choose_section(Simulation& simulation, const std::optional<std::string>& name) {
  const std::vector<model::Section>& sections = simulation.model().sections;
  if (name ? !simulation.keep_only(*name) : sections.size() != 1) {
    std::vector<std::string> names;
    names.reserve(sections.size());
    for (const model::Section& section : sections) names.push_back(section.plane.name);
    throw InputError("choose one of the case's sections: " + formats::joined(names));
  }
  if (sections.front().volume && simulation.source().dimension() == 2) {
    throw InputError("the volume needs 3D polygons, and these are traces");
  }
  return sections.front();
}

}  // namespace

Record draw_network(const cases::CaseFile& case_file, std::uint64_t realization,
                    const std::optional<std::string>& section) {
  const std::unique_ptr<NetworkSource> source = read_drawn_source(case_file);
  case_file.reject_unused();
  const std::vector<network::Section> sections = source->sections();
  const auto plane = std::find_if(sections.begin(), sections.end(), [&](const auto& s) { return s.name == section; });
  if (section && plane == sections.end()) throw InputError("the case has no section " + formats::excerpt(*section));

  Team alone;
  Record history;
  network::Network network = source->realize(realization, alone, history);
  if (section) network = network::section_of(network, *plane);
  Record record = store::to_record(network);
  record.set("dimension", network.dimension, "1");
  for (const auto& warnings : {case_file.warnings(), source->common().warnings, history.warnings}) {
    record.warnings.insert(record.warnings.end(), warnings.begin(), warnings.end());
  }
  return record;
}

Record solve_network(const cases::CaseFile& case_file, const formats::NetworkFile& given, std::uint64_t realization,
                     const std::optional<std::string>& section_name, bool with_fields) {
  const cases::CaseTable root = case_file.root();
  Simulation simulation(root, std::make_shared<GivenSource>(root, given), {with_fields, true});
  const model::Section& section = choose_section(simulation, section_name);
  Study study = simulation.study(root);
  case_file.reject_unused("network");

  Team alone;
  if (study.pilot) study.common.merge("", study.pilot(alone));
  Record record{.warnings = study.common.warnings};
  for (std::string& warning : case_file.warnings()) record.warnings.push_back(std::move(warning));
  for (const char* table : {"uncertain", "sweep", "multilevel"}) {
    if (root.has(table)) record.warnings.push_back(fmt::format("[{}] is for studies, and is left out here", table));
  }
  const auto own_size = [](const model::Section& s) { return std::vector{simulation::Resolution{s.mesh.size}}; };
  auto solved = simulation.solve(given.network, realization, alone, study.common, own_size, record);
  record.merge("", std::move(solved.front().records.front()));
  const std::string group = group_of(section);
  for (auto& [path, array] : study.common.arrays) {
    if (path.starts_with(group)) record.arrays[path.substr(group.size())] = std::move(array);
  }
  return record;
}

}  // namespace kluft::study
