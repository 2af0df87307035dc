#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "case/file.hpp"
#include "core/team.hpp"
#include "store/record.hpp"
#include "study/summary.hpp"

namespace kluft::study {

/// The realizations of a study that are done. There may be gaps, or none at all.
class Results {
 public:
  using Visitor = std::function<void(std::uint64_t realization, const Record&)>;

  virtual ~Results() = default;
  /// The study's common record, with what its pilot added.
  virtual const Record& common() const = 0;
  virtual std::uint64_t completed() const = 0;
  /// The number of the first realization in the result file, and how many that has rows for.
  virtual std::pair<std::uint64_t, std::uint64_t> rows() const = 0;
  /// A folder for what does not fit in memory.
  virtual std::filesystem::path scratch() const = 0;
  /// Reads them from disk one at a time, in realization order. Keep no more than a few numbers of each.
  virtual void for_each(const Visitor& visit) const = 0;
};

/// An ensemble job. Scheduling, the journal, resuming, stopping at a standard error and the result file come with it.
///
/// A record's array at PATH becomes the dataset /PATH[realization, ...], NaN where a record lacks it. Each scalar or
/// array of fixed shape GROUP/NAME gets GROUP/statistics/NAME/{mean, variance, standard_error, quantiles, ...}, which
/// leave NaN out. The summary lists the scalars sections/SECTION/METRIC and annealing/NAME, and the means of
/// sections/SECTION/probes/PROBE/pressure. CPU times belong under timings/; timings/total is added for you.
struct Study {
  /// A resumed study may ask for more, so a realization's record must not depend on this number.
  std::uint64_t realizations = 1;
  /// The most ranks that can share one realization. Teams may be smaller, down to one.
  int team_size = 1;
  /// Whether they take their parameters from statistics::sobol_point, which changes their standard errors.
  bool is_scrambled = false;
  /// Whether the case's [ensemble] may end the study early.
  bool takes_target = true;
  /// What all realizations share, such as the scale sections/NAME/time, and warnings about the input.
  Record common;

  /// Optional. Runs once, after the case has been validated, and its record is merged into `common` and kept for
  /// resuming. Collective over all ranks; rank 0's record counts, and must not depend on their number.
  std::function<Record(Team& everyone)> pilot;

  /// Collective over the team; rank 0's record counts. `common` includes the pilot's record. A NumericalError fails
  /// this realization alone, with its message as the reason, as does a lack of memory. Any other exception ends the
  /// job.
  std::function<Record(std::uint64_t realization, Team& team, const Record& common)> compute;

  /// Optional. Runs on rank 0 whenever a result file is written, for a partial study too. It may add to or replace
  /// what `summary` holds; the arrays and texts of `summary.record` are stored as they are, like the common ones.
  std::function<void(const Results& results, Summary& summary)> conclude;

  /// Optional. False for the paths whose statistics would mean nothing.
  std::function<bool(const std::string& path)> has_statistics;
};

/// Reads and validates the whole case, on every rank, and does no long work. All that shapes the results must come
/// from the case, since `gather` and `check` rebuild a study from that alone. `with_fields` is set when one realization
/// is run alone (--realization N): its record should then hold meshes and fields too.
using StudyFactory = std::function<Study(const cases::CaseFile& case_file, bool with_fields)>;

struct Kind {
  std::string name;  ///< of the command, and of its result files
  StudyFactory make;
};

/// The case's `realizations`.
std::uint64_t read_realizations(const cases::CaseTable& root, std::uint64_t fallback = 1);

}  // namespace kluft::study
