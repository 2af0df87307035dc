#pragma once

#include "case/file.hpp"
#include "flow/boundary.hpp"
#include "network/section.hpp"

namespace kluft::cases {

/// Which of its keys gives a condition's value; none if it is closed.
struct ConditionKind {
  std::string_view key;
  flow::Kind kind = flow::Kind::closed;
  double factor = 1;  ///< takes the value to Pa or m/s
};
ConditionKind read_condition_kind(const CaseTable& root, const CaseTable& table);
/// The same table, in which `gradient` has the unit of that key per metre.
CaseTable gradient_table(const CaseTable& table, std::string_view key);

/// The array of tables at `key`, less those whose `section` names another of `all`, and those of the volume.
std::vector<CaseTable> tables_for(const CaseTable& table, std::string_view key, const network::Section& section,
                                  std::span<const network::Section> all);

/// [boundary] on one of the sections. Refuses conditions that fix no pressure.
flow::Boundary read_boundary(const CaseTable& root, const network::Section& section,
                             std::span<const network::Section> all);

}  // namespace kluft::cases
