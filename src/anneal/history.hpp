#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace kluft::anneal {

/// What happened during one annealing. Tables are row-major with a row for each temperature step; rung 0 is coldest.
struct History {
  int rungs = 1;
  double initial_objective = 0;
  double final_objective = 0;  ///< of the best state
  std::string stop_reason;     ///< the name of the Schedule member that ended it
  std::int64_t round_trips = 0;

  std::vector<double> temperature;  ///< [step, rung]
  std::vector<double> objective;    ///< [step, rung], at the step's end
  std::vector<double> acceptance;   ///< [step, rung]
  std::vector<double> swap_rate;    ///< [step, rung − 1], with the next hotter rung; empty without exchanges
  std::vector<double> best;         ///< [step]
  std::vector<std::string> term_names;
  std::vector<double> terms;  ///< [step, term], on rung 0

  std::vector<std::string> move_names;
  std::vector<double> proposed;  ///< [move], over all steps and replicas
  std::vector<double> accepted;

  std::vector<std::string> samples;  ///< Model::sample on rung 0, for each of the sampled steps

  std::size_t steps() const { return best.size(); }
  double moves() const;
};

}  // namespace kluft::anneal
