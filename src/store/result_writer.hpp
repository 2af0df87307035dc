#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>

#include "core/outcome.hpp"
#include "store/layout.hpp"
#include "store/provenance.hpp"

namespace kluft::store {

/// Consecutive realizations, to be read one at a time.
struct Ensemble {
  std::uint64_t first = 0;
  std::uint64_t count = 0;
  Layout layout;  ///< of the completed ones
  std::function<Outcome(std::uint64_t realization)> read;
  std::uint64_t pending_tail = 0;  ///< so many of the last are known to be pending, and cost neither time nor room
};

/// Writes the HDF5 result at `path`, whole or not at all, in a fixed amount of memory. `shared` holds all that is not
/// per realization. `scratch` is the folder for the unfinished file.
void write_result_file(const std::filesystem::path& path, const std::filesystem::path& scratch,
                       const Provenance& provenance, const Record& shared, const Ensemble& ensemble = {});

}  // namespace kluft::store
