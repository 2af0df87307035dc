#pragma once

#include "anneal/schedule.hpp"
#include "case/file.hpp"

namespace kluft::cases {

struct Chains {
  std::uint64_t count = 0;
  /// Each of its steps after the burn-in gives a sample. Its first temperature and cooling are left to the chain.
  anneal::Schedule schedule;
};

Chains read_chains(const CaseTable& root);

}  // namespace kluft::cases
