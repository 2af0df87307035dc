#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <vector>

#include "core/outcome.hpp"
#include "store/provenance.hpp"

namespace kluft::store {

/// Reads a result file back into the records that it was written from.
class ResultFile {
 public:
  /// Throws an InputError if it is missing, damaged, not a result of Kluft or of a later format.
  explicit ResultFile(const std::filesystem::path& path);
  ResultFile(ResultFile&& other) noexcept;
  ~ResultFile();

  /// With the kind, the resolved case and the common record, from which any realization can be computed again.
  const Provenance& provenance() const;
  /// All that is not per realization: scales, statistics, conclusions and the summary's warnings.
  Record shared() const;

  /// A whole dataset of numbers, with nameless dimensions. Throws an InputError if there is none.
  Array read(const std::string& path) const;

  /// The file holds the realizations first() … end() − 1; none if it comes from a command without an ensemble.
  std::uint64_t first() const;
  std::uint64_t end() const;
  /// Pending for a realization that the file does not hold.
  Status status(std::uint64_t realization) const;
  /// Throws an InputError, with the reason, unless that realization completed.
  Record record(std::uint64_t realization) const;
  /// Every realization in order, in a fixed amount of memory.
  void for_each(const std::function<void(const Outcome&)>& visit) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace kluft::store
