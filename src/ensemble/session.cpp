#include "ensemble/session.hpp"

#include <dlfcn.h>
#include <mpi.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace kluft::ensemble {
namespace {

bool has_launcher() {
  // Open MPI, PMIx, MPICH and Intel MPI, MVAPICH, Cray's ALPS and PALS, IBM's jsrun.
  constexpr std::array names{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK",   "PMI_RANK",    "PMI_PORT",
                             "MV2_COMM_WORLD_RANK",  "ALPS_APP_PE", "PALS_RANKID", "JSM_NAMESPACE_RANK"};
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  return (tasks != nullptr && std::atoi(tasks) > 1) ||
         std::any_of(names.begin(), names.end(), [](const char* name) { return std::getenv(name) != nullptr; });
}

bool mpi_is_running() {
  int started = 0;
  int finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  return started != 0 && finished == 0;
}

/// Left alone, Open MPI starts a daemon for a lone process and probes every kind of network and device.
void prepare_lone_start() {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // All lone processes would share one session folder, which each removes under the others.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  unsetenv("SLURM_STEP_ID");  // in a shell from srun it would look for other ranks
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  setenv("OMPI_MCA_osc", "sm", 0);
  setenv("OMPI_MCA_coll", "self,basic,libnbc", 0);
  setenv("HWLOC_COMPONENTS", "no_os,stop", 0);
  setenv("HWLOC_PLUGINS_PATH", "", 0);
}

void call_if_loaded(const char* function, int argument) {
  if (void* symbol = dlsym(RTLD_DEFAULT, function)) reinterpret_cast<void (*)(int)>(symbol)(argument);
}

}  // namespace

void use_one_thread() {
  for (const char* name : {"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS"}) {
    setenv(name, "1", 1);
  }
  // Libraries that are loaded already have read their variables.
  for (const char* function : {"omp_set_num_threads", "openblas_set_num_threads", "MKL_Set_Num_Threads"}) {
    call_if_loaded(function, 1);
  }
  call_if_loaded("omp_set_max_active_levels", 0);  // CHOLMOD asks for four threads by number
}

bool start_mpi() {
  if (mpi_is_running()) return false;
  int finished = 0;
  MPI_Finalized(&finished);
  if (finished != 0) throw std::runtime_error("MPI has been ended in this process, and cannot start again");
  const bool alone = !has_launcher();
  if (alone) prepare_lone_start();
  std::array<struct sigaction, NSIG> handlers{};
  constexpr std::array fatal{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV};  // Open MPI takes these for its backtraces
  for (const int number : fatal) sigaction(number, nullptr, &handlers[number]);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, alone ? MPI_THREAD_SERIALIZED : MPI_THREAD_MULTIPLE, &provided);
  for (const int number : fatal) sigaction(number, &handlers[number], nullptr);
  return true;
}

void end_mpi() {
  if (mpi_is_running()) MPI_Finalize();
}

Session::Session(bool solvers_need_mpi, std::optional<int> handle) : world_(std::make_unique<Group>()) {
  if (!solvers_need_mpi && !mpi_is_running() && !has_launcher()) return;
  owns_mpi_ = start_mpi();
  MPI_Comm own = MPI_COMM_NULL;
  MPI_Comm_dup(handle ? MPI_Comm_f2c(*handle) : MPI_COMM_WORLD, &own);
  world_ = std::make_unique<Group>(MPI_Comm_c2f(own));
}

Session::~Session() {
  world_.reset();
  if (owns_mpi_) end_mpi();
}

int launched_processes() {
  // SLURM's comes last, since it counts the daemons when mpirun runs within a job.
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* count = std::getenv(name)) return std::atoi(count);
  }
  return 1;
}

bool threads_may_communicate() {
  int provided = 0;
  MPI_Query_thread(&provided);
  return provided == MPI_THREAD_MULTIPLE;
}

void abort_job(int status) {
  std::fflush(nullptr);
  int size = 1;
  if (mpi_is_running()) MPI_Comm_size(MPI_COMM_WORLD, &size);
  if (size > 1) MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string version = text.data();
  return version.substr(0, version.find_first_of(",\n"));
}

}  // namespace kluft::ensemble
