#pragma once

#include <cstdint>
#include <optional>

namespace kluft::anneal {

/// How to cool, when to stop, and with how many replicas. Temperatures are in the objective's units and are those of
/// the coldest rung. Acceptance is counted among the moves that change the objective.
struct Schedule {
  std::optional<double> initial_temperature;  ///< by default the one that gives `initial_acceptance`
  double initial_acceptance = 0.8;
  double cooling = 0.9;                        ///< the temperature's factor per step; 1 samples at a fixed one
  double sweeps = 1;                           ///< moves per step and replica, in units of Model::size
  std::optional<std::int64_t> moves_per_step;  ///< replaces `sweeps`

  int max_steps = 1000;
  double final_temperature = 0;  ///< stop below it
  double min_acceptance = 0;     ///< stop after a step with less
  int patience = 10;             ///< stop after so many cold steps in a row without a new best state; 0 never does

  double lowest_temperature = 0;  ///< cooling goes no further
  int sampled_steps = 0;          ///< so many of the last of `max_steps` each keep a sample of the coldest rung

  int replicas = 1;
  bool exchange = true;  ///< a tempering ladder, or else independent chains at one temperature
  int exchanges_per_step = 10;
  double swap_rate = 0.3;  ///< the ladder's gaps are tuned towards it
};

}  // namespace kluft::anneal
