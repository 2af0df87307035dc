#include "case/schedule.hpp"

#include "case/located.hpp"

namespace kluft::cases {

anneal::Schedule read_schedule(const CaseTable& model, const anneal::Schedule& defaults) {
  const CaseTable table = model.table("schedule");
  const auto count = [&](std::string_view key, int fallback, Range range) {
    return static_cast<int>(table.integer_or(key, fallback, range));
  };
  anneal::Schedule s = defaults;

  if (at_most_one(table, {"initial_acceptance", "initial_temperature"}) == "initial_temperature") {
    s.initial_temperature = table.number("initial_temperature", positive);
  } else if (table.has("initial_acceptance") || !s.initial_temperature) {
    s.initial_temperature.reset();
    s.initial_acceptance = table.number_or("initial_acceptance", s.initial_acceptance, {0, 0.999, true});
  }
  s.cooling = table.number_or("cooling", s.cooling, positive_fraction);

  if (at_most_one(table, {"sweeps", "moves_per_step"}) == "moves_per_step") {
    s.moves_per_step = table.integer("moves_per_step", {1, 1e12});
  } else if (table.has("sweeps") || !s.moves_per_step) {
    s.moves_per_step.reset();
    s.sweeps = table.number_or("sweeps", s.sweeps, {0, 1e6, true});
  }

  s.max_steps = count("max_steps", s.max_steps, {1, 1e6});
  s.final_temperature = table.number_or("final_temperature", s.final_temperature, non_negative);
  if (s.initial_temperature && s.final_temperature > *s.initial_temperature) {
    table.fail("final_temperature", "must not exceed the initial temperature");
  }
  s.min_acceptance = table.number_or("min_acceptance", s.min_acceptance, fraction);
  s.patience = count("patience", s.patience, {0, 1e6});

  s.replicas = count("replicas", s.replicas, {1, 1024});
  s.exchange = table.flag_or("exchange", s.exchange);
  s.exchanges_per_step = count("exchanges_per_step", s.exchanges_per_step, {1, 1e6});
  s.swap_rate = table.number_or("swap_rate", s.swap_rate, {0.01, 0.99});
  return s;
}

}  // namespace kluft::cases
