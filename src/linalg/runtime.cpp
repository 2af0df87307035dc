#include "linalg/runtime.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include "core/host.hpp"
#include "linalg/petsc.hpp"

namespace kluft::linalg {
namespace {

struct Runtime {
  std::vector<std::string> options;
  std::vector<std::string> words;  // PETSc keeps pointers to these two until it ends
  std::vector<char*> arguments;
  bool started = false;  // by us, rather than by the program that links us
  bool applied = false;  // the options are in PETSc's table
};

Runtime& runtime() {
  static Runtime state;
  return state;
}

// Later versions of PETSc have made the last argument of PetscErrorMessage const.
template <class Detail>
std::string describe(PetscErrorCode code, PetscErrorCode (*look_up)(PetscErrorCode, const char**, Detail**)) {
  const char* kind = nullptr;
  Detail* detail = nullptr;
  static_cast<void>(look_up(code, &kind, &detail));
  return fmt::format("{} {}", kind != nullptr ? kind : "unknown error", detail != nullptr ? detail : "");
}

void start(Runtime& state) {
  // Signals are the ensemble's business, and a result must not depend on a stray .petscrc.
  state.words = {"kluft", "-no_signal_handler", "-skip_petscrc"};
  state.words.insert(state.words.end(), state.options.begin(), state.options.end());
  state.arguments.assign(state.words.size() + 1, nullptr);
  for (std::size_t i = 0; i < state.words.size(); ++i) state.arguments[i] = state.words[i].data();
  int count = static_cast<int>(state.words.size());
  char** arguments = state.arguments.data();
  int has_mpi = 0;
  MPI_Initialized(&has_mpi);
  if (has_mpi != 0) PETSC_COMM_WORLD = MPI_COMM_SELF;  // otherwise PETSc starts MPI for this process
  if (const PetscErrorCode code = PetscInitialize(&count, &arguments, nullptr, nullptr); code != 0) {
    throw std::runtime_error(
        fmt::format("PETSc does not start on {}: {}", host_name(), describe(code, PetscErrorMessage)));
  }
  state.started = state.applied = true;
}

void apply_options(Runtime& state) {
  const std::vector<std::string>& words = state.options;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (!is_option_name(words[i])) continue;
    const bool has_value = i + 1 < words.size() && !is_option_name(words[i + 1]);
    check(PetscOptionsSetValue(nullptr, words[i].c_str(), has_value ? words[i + 1].c_str() : nullptr),
          "setting an option");
  }
  state.applied = true;
}

}  // namespace

bool is_option_name(std::string_view word) {
  return word.size() > 1 && word[0] == '-' &&
         ((word[1] >= 'a' && word[1] <= 'z') || (word[1] >= 'A' && word[1] <= 'Z'));
}

void set_options(std::vector<std::string> options) {
  Runtime& state = runtime();
  if (state.applied && PetscInitializeCalled == PETSC_TRUE) {
    for (const std::string& word : state.options) {
      if (is_option_name(word)) check(PetscOptionsClearValue(nullptr, word.c_str()), "clearing an option");
    }
  }
  state.options = std::move(options);
  state.applied = false;
}

Scope::Scope() {
  Runtime& state = runtime();
  if (PetscInitializeCalled == PETSC_FALSE) start(state);
  if (!state.applied) apply_options(state);
  check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr), "starting");
}

Scope::~Scope() { static_cast<void>(PetscPopErrorHandler()); }

bool was_used(const std::string& option) {
  PetscBool used = PETSC_FALSE;
  if (runtime().applied) check(PetscOptionsUsed(nullptr, option.c_str() + 1, &used), "looking up an option");
  return used == PETSC_TRUE;
}

void finalize() {
  int mpi_has_ended = 0;
  MPI_Finalized(&mpi_has_ended);
  if (!runtime().started || mpi_has_ended != 0) return;
  static_cast<void>(PetscFinalize());
  runtime().started = runtime().applied = false;
}

void check(PetscErrorCode code, std::string_view what) {
  if (code == 0) return;
  throw NumericalError(fmt::format("PETSc failed while {}: {}", what, describe(code, PetscErrorMessage)));
}

}  // namespace kluft::linalg
