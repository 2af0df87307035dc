#pragma once

#include <memory>
#include <string>
#include <vector>

#include "kluft/communicator.hpp"

namespace kluft {

/// This library's version, such as "0.1.0".
std::string version();

/// What a command gave.
struct Reply {
  int status = 0;    ///< as the program's: 0 done, 3 some realizations failed, 4 stopped early and resumable
  std::string json;  ///< the object that --json prints
};

/// Runs Kluft's commands inside another program, alone or on several ranks. Make one for the life of the process. It
/// starts and ends MPI, unless the caller has started it, which must then be with MPI_THREAD_MULTIPLE and outlast the
/// session. It keeps BLAS and OpenMP to one thread, installs no signal handler, and never ends the process: after a
/// --time-limit it waits for the running realizations, whatever --grace says.
class Session {
 public:
  /// Collective over MPI_COMM_WORLD.
  Session();
  /// Collective over these ranks alone.
  explicit Session(Communicator ranks);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  /// Collective. Takes the words that would follow `kluft` in a shell: {"run", "sfg.toml", "--set", "seed=2"}.
  /// Every rank gets the same reply or exception: an InputError for bad input, else a std::runtime_error.
  Reply run(const std::vector<std::string>& arguments);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace kluft
