#include "linalg/lockstep.hpp"

#include <mpi.h>

#include <thread>
#include <utility>

#include "core/stopwatch.hpp"
#include "kluft/core/errors.hpp"
#include "linalg/runtime.hpp"

namespace kluft::linalg {
namespace {

void (*deadlock_handler)(const std::string&) = nullptr;

void wait_after_error(MPI_Request& request, const std::string& message, double patience) {
  const Stopwatch waited;
  for (int done = 0; done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE)) {
    if (deadlock_handler != nullptr && waited.seconds() > patience) deadlock_handler(message);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

}  // namespace

void set_deadlock_handler(void (*handler)(const std::string& message)) { deadlock_handler = handler; }

void in_lockstep(const Ranks& ranks, const std::function<void()>& calls, double patience) {
  if (!ranks) return calls();
  ranks->team->all_gather({});
  std::exception_ptr error;
  std::string message;
  try {
    calls();
  } catch (const std::exception& thrown) {
    error = std::current_exception();
    message = thrown.what();
  }

  int failures = error ? 1 : 0;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &failures, 1, MPI_INT, MPI_SUM, MPI_Comm_f2c(ranks->handle), &request);
  if (error) wait_after_error(request, message, patience);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  if (failures == 0) return;

  for (Bytes& other : ranks->team->all_gather(message)) {
    if (message.empty()) message = std::move(other);
  }
  if (error) std::rethrow_exception(error);
  throw NumericalError(message);
}

}  // namespace kluft::linalg
