#include "study/sources/sources.hpp"

namespace kluft::study {

std::unique_ptr<NetworkSource> NetworkSource::with_sets(const cases::CaseTable& root) const {
  return read_network_source(root);
}

std::unique_ptr<NetworkSource> read_network_source(const cases::CaseTable& root) {
  std::string_view model;
  for (const std::string_view table : {"anneal", "elastic", "seismic"}) {
    if (!root.has(table)) continue;
    if (!model.empty()) root.fail(table, "a case takes only one of [anneal], [elastic] and [seismic]");
    model = table;
  }
  if (model == "anneal") return read_geostatistical_source(root);
  if (model == "elastic") return read_elastic_source(root);
  if (model == "seismic") return read_seismic_source(root);
  return read_statistical_source(root);
}

}  // namespace kluft::study
