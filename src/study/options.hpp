#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/vec.hpp"

namespace kluft::study {

inline constexpr double most_realizations = 1e7;

/// The realizations whose number leaves the remainder `index` on division by `count`.
struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;

  bool holds(std::uint64_t realization) const { return realization % count == index; }
};

/// How a study is run. Nothing here changes what a realization gives.
struct StudyOptions {
  std::filesystem::path result;
  std::vector<std::string> inputs;  ///< files that the result must not replace, besides those of the case
  std::string solver_options;       ///< to be stored with it
  bool force = false;
  bool quiet = false;
  bool resume = false;
  bool retry_failed = false;
  bool gather = true;  ///< whether the job ends by writing the result; a shard never does
  std::optional<Shard> shard;
  std::optional<std::uint64_t> only;
  std::optional<int> team_size;
  std::optional<int> max_attempts;  ///< the jobs that may founder on one realization before it is failed
  double time_limit = infinity;     ///< s, as are the next two
  double grace = 20;
  double checkpoint_interval = 60;
};

}  // namespace kluft::study
