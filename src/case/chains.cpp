#include "case/chains.hpp"

namespace kluft::cases {

Chains read_chains(const CaseTable& root) {
  const CaseTable table = root.table("chains");
  const std::int64_t count = table.integer_or("count", 4, {1, 1e4});
  const auto moves = static_cast<double>(table.integer_or("moves", 4000, {10, 1e9}));
  const double burn_in = table.number_or("burn_in", 0.5, {0, 0.99});
  const double after_burn_in = std::ceil((1 - burn_in) * moves);
  const auto samples = static_cast<int>(
      table.integer_or("samples", static_cast<std::int64_t>(std::min(200.0, after_burn_in)), {1, 1e4}));
  if (samples > after_burn_in) table.fail("samples", "must not exceed the moves that follow the burn-in");

  const double moves_per_step = std::ceil(after_burn_in / samples);
  anneal::Schedule schedule{.moves_per_step = static_cast<std::int64_t>(moves_per_step), .patience = 0};
  schedule.replicas = static_cast<int>(table.integer_or("replicas", 8, {1, 1024}));
  schedule.exchanges_per_step = static_cast<int>(moves_per_step);  // beside a solve, an exchange costs nothing
  schedule.lowest_temperature = 1;
  schedule.sampled_steps = samples;
  schedule.max_steps = samples + static_cast<int>(std::ceil((moves - after_burn_in) / moves_per_step));
  return {static_cast<std::uint64_t>(count), schedule};
}

}  // namespace kluft::cases
