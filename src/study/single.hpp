#pragma once

#include "case/file.hpp"
#include "formats/network_file.hpp"
#include "study/summary.hpp"

namespace kluft::study {

// One network at a time, with no result file.

/// The network of that realization as store::to_record has it, or its traces in a section.
Record draw_network(const cases::CaseFile& case_file, std::uint64_t realization,
                    const std::optional<std::string>& section);

/// Solves `given` in place of the case's network, in the named section or the only one. Paths are relative to that
/// section's group. `realization` chooses the particles' random numbers.
Record solve_network(const cases::CaseFile& case_file, const formats::NetworkFile& given, std::uint64_t realization,
                     const std::optional<std::string>& section_name, bool with_fields);

}  // namespace kluft::study
