#pragma once

#include <memory>
#include <string>

#include "ensemble/group.hpp"

namespace kluft::ensemble {

/// Keeps BLAS and OpenMP to one thread, here and in child processes: every core has a rank of its own, and sums must
/// not depend on a thread count.
void use_one_thread();

/// Starts MPI unless it is running, and leaves signal handlers as they were. True if it did; `end_mpi` is then the
/// caller's duty.
bool start_mpi();
void end_mpi();

/// The processes of this job. Under a launcher it starts MPI, unless the caller has. A lone process does without, or
/// starts it cheaply for the solvers.
class Session {
 public:
  /// `handle` is a communicator as MPI_Comm_c2f gives it; by default MPI_COMM_WORLD.
  explicit Session(bool solvers_need_mpi, std::optional<int> handle = {});
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  Group& world() { return *world_; }

 private:
  std::unique_ptr<Group> world_;
  bool owns_mpi_ = false;
};

/// How many processes the launcher says that it has started; 1 without a launcher.
int launched_processes();

/// Whether MPI, which must be running, lets several threads of a process make calls at once.
bool threads_may_communicate();

/// Ends every process of the job at once. Any thread may call it.
[[noreturn]] void abort_job(int status);

std::string mpi_version();

}  // namespace kluft::ensemble
