#pragma once

#include "case/file.hpp"
#include "flow/boundary.hpp"
#include "network/section.hpp"

namespace kluft::cases {

/// The array of tables at `key`, less those whose `section` names another of `all`.
std::vector<CaseTable> tables_for(const CaseTable& table, std::string_view key, const network::Section& section,
                                  std::span<const network::Section> all);

/// [boundary] on one of the sections. Refuses conditions that fix no pressure.
flow::Boundary read_boundary(const CaseTable& root, const network::Section& section,
                             std::span<const network::Section> all);

}  // namespace kluft::cases
