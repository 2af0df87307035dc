#pragma once

#include <unistd.h>

#include <cstdlib>
#include <map>
#include <string>

#include "ensemble/session.hpp"
#include "linalg/runtime.hpp"
#include "mesh/mesher.hpp"

namespace kluft::api {

/// Puts the environment back as it found it. What MPI sets there would mislead every MPI program that the caller
/// starts.
class KeptEnvironment {
 public:
  KeptEnvironment() : before_(variables()) {}
  KeptEnvironment(const KeptEnvironment&) = delete;
  KeptEnvironment& operator=(const KeptEnvironment&) = delete;
  ~KeptEnvironment() {
    for (const auto& [name, value] : variables()) {
      if (!before_.contains(name)) unsetenv(name.c_str());
    }
    for (const auto& [name, value] : before_) setenv(name.c_str(), value.c_str(), 1);
  }

 private:
  static std::map<std::string, std::string> variables() {
    std::map<std::string, std::string> all;
    for (char** entry = environ; *entry != nullptr; ++entry) {
      const std::string variable = *entry;
      const std::size_t equals = variable.find('=');
      all.emplace(variable.substr(0, equals), variable.substr(equals + 1));
    }
    return all;
  }

  std::map<std::string, std::string> before_;
};

/// What solving needs of the process, from the first call until it exits.
class Process {
 public:
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() {
    if (starter_of_mpi_ != getpid()) return;  // a forked copy must leave it alone
    linalg::finalize();
    ensemble::end_mpi();
  }

  /// Call it before each solve.
  static void prepare() {
    static const Process process;
    ensemble::start_mpi();  // throws if the caller has ended it since
    linalg::set_options({});
  }

 private:
  Process() {
    const KeptEnvironment environment;
    linalg::set_options({});  // its state must outlast this object
    ensemble::use_one_thread();
    mesh::start_mesher();
    if (ensemble::start_mpi()) starter_of_mpi_ = getpid();
  }

  pid_t starter_of_mpi_ = 0;
};

}  // namespace kluft::api
