#pragma once

#include "analysis/pattern.hpp"
#include "case/file.hpp"

namespace kluft::cases {

/// Reads [anneal.pattern] for a network of so many sets. A term that it does not give is left empty.
analysis::PatternTargets read_pattern(const CaseTable& table, int sets);

/// The tables that read_pattern reads back as these targets.
std::string format_pattern(const analysis::PatternTargets& targets);

}  // namespace kluft::cases
