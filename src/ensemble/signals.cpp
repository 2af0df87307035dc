#include "ensemble/signals.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstring>
#include <limits>
#include <utility>

#include "core/stopwatch.hpp"

namespace kluft::ensemble {
namespace {

std::atomic<const char*> stop_reason = nullptr;
std::atomic<const char*> crash_path = nullptr;
Stopwatch since_start;
double seconds_allowed = std::numeric_limits<double>::infinity();

struct CrashSignal {
  int number;
  const char* name;
  struct sigaction previous;
};
std::array<CrashSignal, 4> crash_signals{
    {{SIGSEGV, "SIGSEGV"}, {SIGFPE, "SIGFPE"}, {SIGILL, "SIGILL"}, {SIGABRT, "SIGABRT"}}};

void on_stop(int number, siginfo_t* /*info*/, void* /*context*/) {
  stop_reason = number == SIGTERM ? "SIGTERM" : number == SIGINT ? "SIGINT" : "SIGUSR1";
}

void on_crash(int number, siginfo_t* info, void* /*context*/) {
  // A signal that another process sent says nothing about the realization.
  const char* path = info->si_code > 0 || info->si_pid == getpid() ? crash_path.load() : nullptr;
  for (const CrashSignal& crash : crash_signals) {
    if (crash.number != number) continue;
    if (path != nullptr) {
      const int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
      if (file >= 0 && write(file, crash.name, std::strlen(crash.name)) > 0) fsync(file);
    }
    sigaction(number, &crash.previous, nullptr);
  }
  raise(number);
}

void install(int number, void (*handler)(int, siginfo_t*, void*), int flags, struct sigaction* previous = nullptr) {
  struct sigaction action {};
  action.sa_sigaction = handler;
  action.sa_flags = flags | SA_SIGINFO;
  sigaction(number, &action, previous);
}

}  // namespace

void stop_after(double seconds) {
  since_start = {};
  seconds_allowed = seconds;
}

void stop_on_signals() {
  install(SIGTERM, on_stop, SA_RESTART);
  install(SIGUSR1, on_stop, SA_RESTART);
  install(SIGINT, on_stop, static_cast<int>(SA_RESTART | SA_RESETHAND));
  std::signal(SIGXFSZ, SIG_IGN);
}

void watch_for_crashes() {
  static std::array<char, 1 << 16> stack;  // the crash may be an overflow of the usual one
  const stack_t alternative{.ss_sp = stack.data(), .ss_flags = 0, .ss_size = stack.size()};
  sigaltstack(&alternative, nullptr);
  for (CrashSignal& crash : crash_signals) install(crash.number, on_crash, SA_ONSTACK, &crash.previous);
}

const char* stop_request() {
  if (const char* reason = stop_reason) return reason;
  return since_start.seconds() >= seconds_allowed ? "the time limit" : nullptr;
}

CrashNote::CrashNote(std::string path) : path_(std::move(path)) { crash_path = path_.c_str(); }

CrashNote::~CrashNote() { crash_path = nullptr; }

}  // namespace kluft::ensemble
