#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

#include "core/bytes.hpp"

namespace kluft {

/// Work could not be saved. Unlike other errors in a realization this ends the job, for it is no fault of the sample.
class StorageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A realization needs more time or memory than this node gave it. It fails, and may be retried. This is no
/// NumericalError, since code that answered it with another method would make results depend on the node.
class ResourceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The values are part of the result format.
enum class Status : std::int8_t { completed = 0, failed = 1, pending = 2 };

/// How one realization ended.
struct Outcome {
  std::uint64_t realization = 0;
  Status status = Status::pending;
  Bytes content;  ///< the serialized record if it completed, the reason if it failed

  void write(ByteWriter& out) const {
    out.put(realization);
    out.put(status);
    out.put(content);
  }
  static Outcome read(ByteReader& in) { return {in.get<std::uint64_t>(), in.get<Status>(), in.get<Bytes>()}; }
};

}  // namespace kluft
