#pragma once

#include "analysis/borehole.hpp"
#include "formats/planes.hpp"

namespace kluft::formats {

struct BoreholeOptions {
  std::filesystem::path survey;   ///< may be empty
  std::filesystem::path domains;  ///< the logged intervals and their structural domains; may be empty
  std::string survey_dip;         ///< one of survey_dip_conventions(), or empty
  std::optional<Vec3> direction;  ///< of a straight hole that has no survey
  std::optional<double> from;     ///< m; where logging began and ended in every hole
  std::optional<double> to;
  bool beta_from_top = false;
  bool beta_anticlockwise = false;
  TableOptions table;  ///< of the log
  TableOptions survey_table;
  TableOptions domains_table;
  AngleConventions conventions;
  bool alpha_from_normal = false;  ///< alpha is the angle between the hole and the plane's pole
};

struct BoreholeLog {
  std::vector<analysis::LoggedInterval> intervals;
  std::size_t rows = 0;
  /// The rows that were left out, by cause.
  std::vector<std::pair<std::string, std::size_t>> skipped;
  /// Degrees between the plane from alpha and beta and the logged one, for each row that has both.
  std::vector<double> plane_mismatches;
  std::vector<std::string> notes;  ///< what was skipped or assumed, for the user
};

/// Reads a log of one hole or many, as docs/methods/borehole.md describes it.
BoreholeLog read_borehole_log(const std::filesystem::path& path, const BoreholeOptions& options);

}  // namespace kluft::formats
