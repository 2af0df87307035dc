#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/team.hpp"

namespace kluft::ensemble {

/// An exception in a form that can travel between ranks. Later kinds take precedence. A `failure` belongs to one
/// sample; an `error` is the program's or the machine's, and ends the job.
struct Fault {
  enum class Kind : char { none, interrupted, failure, error, storage, input };
  static constexpr const char* out_of_memory = "out of memory";

  Kind kind = Kind::none;
  std::string message;

  /// What `work` throws.
  static Fault of(const std::function<void()>& work);
  explicit operator bool() const { return kind != Kind::none; }
  [[noreturn]] void raise() const;
};

/// Ranks that succeed or fail together. They sleep while they wait. A group of one needs no MPI.
class Group : public Team {
 public:
  Group() = default;
  /// Takes over a communicator, given as MPI_Comm_c2f gives it.
  explicit Group(int handle);
  Group(const Group&) = delete;
  Group& operator=(const Group&) = delete;
  ~Group() override;

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  std::vector<Bytes> all_gather(const Bytes& mine) override;
  std::optional<TeamRanks> communicator() override;
  /// As MPI_Comm_c2f gives it. Only for a group that was made from one.
  int handle() const { return handle_.value_or(0); }

  /// Collective. Rank 0's bytes.
  Bytes broadcast(const Bytes& bytes);
  /// Collective. The members that give the same colour, in their present order.
  std::unique_ptr<Group> split(int colour);
  /// Collective. Runs `work` and returns the same fault on every member: the gravest that any of them met. A member's
  /// exception makes the others' next collective call in `work` throw. Calls do not nest.
  Fault together(const std::function<void()>& work);

 private:
  std::vector<Bytes> exchange(const Bytes& mine, const std::optional<Fault>& ending);

  std::optional<int> handle_;
  int rank_ = 0;
  int size_ = 1;
  std::optional<Fault> ended_;  ///< set once any member has left the work
};

}  // namespace kluft::ensemble
