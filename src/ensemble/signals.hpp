#pragma once

#include <string>

namespace kluft::ensemble {

/// From now on SIGTERM, SIGUSR1 and SIGINT only ask for a stop. A second SIGINT ends the process. A file that outgrows
/// its limit gives an error instead of a signal.
void stop_on_signals();

/// Asks for a stop in this many seconds from now.
void stop_after(double seconds);

/// Why this process was asked to stop ("SIGTERM", "the time limit"), or null.
const char* stop_request();

/// From now on a CrashNote takes effect. Call it once, after MPI has installed its own handlers.
void watch_for_crashes();

/// While it lives, a crash of this process (SIGSEGV, SIGABRT and the like) leaves the signal's name in a file at
/// `path`, so that the next job need not run into the same crash.
class CrashNote {
 public:
  explicit CrashNote(std::string path);
  CrashNote(const CrashNote&) = delete;
  CrashNote& operator=(const CrashNote&) = delete;
  ~CrashNote();

 private:
  std::string path_;
};

}  // namespace kluft::ensemble
