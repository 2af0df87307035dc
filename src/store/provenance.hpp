#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "store/record.hpp"

namespace kluft::store {

/// Where a result comes from: enough to continue it, or to compute any realization again.
struct Provenance {
  std::string kind;                                ///< the command
  std::string case_path;                           ///< absolute; the case's file names are relative to it
  std::string case_text;                           ///< resolved; as a file at `case_path` it gives the case again
  std::map<std::string, std::string> values;       ///< of the case, by dotted key
  std::map<std::string, std::string> input_paths;  ///< by the key that names each
  std::map<std::string, std::string> checksums;    ///< SHA-256, by the same keys
  std::map<std::string, std::string> versions;     ///< "kluft", and the libraries
  std::string solver_options;
  std::uint64_t realizations = 0;     ///< asked for
  std::optional<std::uint64_t> only;  ///< the one realization that was run alone
  Record common;                      ///< with the pilot's part

  /// Of its case. Release 0.1 noted none.
  int edition() const;
  void add_inputs(const std::map<std::string, std::filesystem::path>& files);
};

/// What would make the realizations of the two differ, as lines for the user; nothing if one can continue the other.
/// The number of realizations, [ensemble], time limits, thresholds and the observations of `run` are free to change.
std::vector<std::string> differences(const Provenance& before, const Provenance& now);

/// The path of a shared array, such as a time grid, that differs between the two. Their realizations cannot be joined.
std::optional<std::string> differing_array(const Provenance& first, const Provenance& second);

Bytes serialize(const Provenance& provenance);
Provenance deserialize_provenance(std::string_view bytes);

}  // namespace kluft::store
