#pragma once

#include "study/records.hpp"
#include "study/sources/network_source.hpp"

namespace kluft::study {

/// Stochastic sets, fractures from a file, or both.
std::unique_ptr<NetworkSource> read_statistical_source(const cases::CaseTable& root);
/// [anneal]: networks that match mapped walls.
std::unique_ptr<NetworkSource> read_geostatistical_source(const cases::CaseTable& root);
/// [elastic]: networks of least elastic energy between wells.
std::unique_ptr<NetworkSource> read_elastic_source(const cases::CaseTable& root);
/// [seismic]: fractures fitted to an event cloud.
std::unique_ptr<NetworkSource> read_seismic_source(const cases::CaseTable& root);

}  // namespace kluft::study
