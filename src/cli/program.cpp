#include "cli/program.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdio>
#include <limits>

#include "cli/study_options.hpp"
#include "core/host.hpp"
#include "core/outcome.hpp"
#include "ensemble/session.hpp"
#include "ensemble/signals.hpp"
#include "kluft/core/errors.hpp"
#include "linalg/runtime.hpp"
#include "store/hdf5.hpp"
#include "study/ledger.hpp"
#include "study/log.hpp"
#include "study/run.hpp"

namespace kluft::cli {
namespace {

using ensemble::Fault;

/// While it lives, what libraries print goes to standard error, so that standard output is one JSON object.
class DivertedOutput {
 public:
  DivertedOutput() : saved_(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)) { point_output_at(STDERR_FILENO); }
  DivertedOutput(const DivertedOutput&) = delete;
  DivertedOutput& operator=(const DivertedOutput&) = delete;
  ~DivertedOutput() {
    point_output_at(saved_);
    close(saved_);
  }

 private:
  static void point_output_at(int descriptor) {
    std::fflush(stdout);
    dup2(descriptor, STDOUT_FILENO);
  }

  int saved_;
};

/// Every stage and realization needs about the memory that the last one freed. Returning it to the kernel in between
/// would only mean faulting it in again.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, std::numeric_limits<int>::max());
#endif
}

/// Asks for huge pages under the heap's first gigabytes, which spares a large mesh most of its page faults. The block
/// stays with the heap when it is freed, and costs only address space until it is used.
void prefer_huge_pages() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  rlimit space{};
  if (getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur != RLIM_INFINITY) return;
  constexpr std::size_t huge_page = 2 << 20;
  constexpr std::size_t size = 960 * huge_page;
  void* block = std::aligned_alloc(huge_page, size);
  if (block != nullptr) madvise(block, size, MADV_HUGEPAGE);
  std::free(block);
#endif
}

/// A launcher that does not fit the MPI library starts processes that each take themselves for the whole job. That is
/// what was meant only if each has a share of its own.
void check_launch(const ensemble::Group& world, const study::StudyOptions& options) {
  const int launched = ensemble::launched_processes();
  if (world.size() > 1 || launched <= 1 || options.shard || options.only) return;
  throw InputError(fmt::format(
      "the launcher started {} processes, but MPI has left each on its own. Give srun the --mpi that fits {} (see "
      "`srun --mpi=list`), or use that library's mpirun. For separate studies, unset SLURM_STEP_NUM_TASKS",
      launched, ensemble::mpi_version()));
}

/// As a crash, so that the next job fails the realization and goes on.
void end_deadlock(const std::string& message) {
  study::say(fmt::format("error: a rank on {} failed inside a shared solve: {}", host_name(), message));
  std::abort();
}

study::Summary carry_out(const CommandLine& line, ensemble::Group& world) {
  if (line.command == nullptr) return {.table = line.text};
  const Command& command = *line.command;
  const Invocation& invocation = line.invocation;
  if (command.study) {
    const study::StudyOptions options = read_study_options(invocation);
    if (!invocation.embedded) check_launch(world, options);
    ensemble::stop_after(options.time_limit);
    const cases::CaseFile case_file = command.make_case
                                          ? command.make_case(invocation)
                                          : cases::CaseFile::load(invocation.arguments.at(0), invocation.overrides);
    return study::run_study({command.name, command.study}, case_file, options, world);
  }
  if (world.rank() != 0) return {};
  if (!invocation.output.empty() && !command.checks_output) check_writable(invocation.output, invocation);
  return command.run(invocation);
}

/// Collective. PETSc would ignore a misspelt option without a word.
void warn_of_unused(const std::vector<std::string>& solver_options, ensemble::Group& world, study::Summary& summary) {
  for (const std::string& word : solver_options) {
    if (!linalg::is_option_name(word)) continue;
    const std::vector<Bytes> used = world.all_gather(linalg::was_used(word) ? "yes" : "");
    if (std::count(used.begin(), used.end(), "yes") == 0) summary.record.warnings.push_back("no solver used " + word);
  }
}

void print(const study::Summary& summary, bool as_json) {
  for (const std::string& warning : summary.record.warnings) study::warn(warning);
  const std::string text = as_json ? summary.json.dump() + '\n' : summary.table;
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw StorageError("cannot write to standard output");
  }
}

}  // namespace

void prepare_process() {
  ensemble::use_one_thread();
  store::hdf5::start();
}

study::Summary execute(const std::function<CommandLine()>& read, ensemble::Group& world) {
  study::Summary summary;
  const Fault fault = world.together([&] {
    const CommandLine line = read();
    world.all_gather({});  // rank 0 must not start on its own what another rank has refused
    study::begin_log(world.rank() == 0 && !line.invocation.quiet);
    linalg::set_options(line.invocation.solver_options);
    summary = carry_out(line, world);
    warn_of_unused(line.invocation.solver_options, world, summary);
  });
  if (fault) fault.raise();
  summary.json["warnings"] = summary.record.warnings;
  summary.status = study::ExitStatus(world.broadcast(Bytes(1, static_cast<char>(summary.status))).front());
  return summary;
}

int run_program(const std::vector<std::string>& arguments, const std::vector<Command>& known) {
  prepare_process();
  keep_freed_memory();
  CommandLine line;
  std::optional<DivertedOutput> diverted;
  bool solves = false;
  // An error must wait until MPI says which rank is to report it.
  const Fault early = Fault::of([&] {
    line = parse_command_line(arguments, known);
    if (line.command == nullptr) return;
    if (line.invocation.json) diverted.emplace();
    if (line.command->study) ensemble::stop_on_signals();
    solves = static_cast<bool>(line.command->before_mpi);
    if (!solves) return;
    line.command->before_mpi();
    prefer_huge_pages();
  });

  ensemble::Session session(solves);
  ensemble::Group& world = session.world();
  ensemble::watch_for_crashes();
  linalg::set_deadlock_handler(end_deadlock);
  const auto read = [&] {
    if (early) early.raise();
    return line;
  };
  study::Summary summary;
  Fault fault = Fault::of([&] { summary = execute(read, world); });
  linalg::finalize();
  diverted.reset();

  if (world.rank() == 0) {
    if (!fault) fault = Fault::of([&] { print(summary, line.invocation.json); });
    if (fault) study::say("error: " + fault.message);
  }
  world.all_gather({});  // a launcher may end the job as soon as one rank has failed
  return static_cast<int>(fault ? study::exit_status(fault) : summary.status);
}

}  // namespace kluft::cli
