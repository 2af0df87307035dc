#include "mesh/mesher.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <utility>

#include "core/host.hpp"
#include "core/outcome.hpp"
#include "mesh/mesher_protocol.hpp"

namespace kluft::mesh {
namespace {

namespace fs = std::filesystem;
using Outcome = MeshReply::Outcome;

// Beside the program; else in the bin folder of the prefix that holds this library; else on the PATH.
std::string mesher_path() {
  if (const char* chosen = std::getenv("KLUFT_MESHER")) return chosen;
  std::error_code error;
  std::vector<fs::path> folders{fs::read_symlink("/proc/self/exe", error).parent_path()};
  if (Dl_info library{}; dladdr(reinterpret_cast<void*>(&start_mesher), &library) != 0) {
    const fs::path folder = fs::weakly_canonical(library.dli_fname, error).parent_path();
    folders.insert(folders.end(), {folder / "../bin", folder / "../../bin"});
  }
  for (const fs::path& folder : folders) {
    if (fs::exists(folder / "kluft-mesher", error)) return folder / "kluft-mesher";
  }
  return "kluft-mesher";
}

// A Gmsh that was built with MPI starts it. With a launcher's variables it would claim to be this rank, and abort both.
std::vector<std::string> mesher_environment() {
  constexpr std::array launcher_prefixes{"OMPI_",  "ORTE_", "PRTE_", "PMIX_", "PMI_",  "SLURM_",    "MV2_",     "HYDI_",
                                         "HYDRA_", "ALPS_", "PALS_", "JSM_",  "FLUX_", "MPI_LOCAL", "I_MPI_PMI"};
  // Open MPI then starts no daemon, and leaves the interconnect alone.
  std::vector<std::string> variables{"OMPI_MCA_ess_singleton_isolated=1", "OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self",
                                     "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view variable = *entry;
    const auto begins = [&](const char* prefix) { return variable.starts_with(prefix); };
    if (std::none_of(launcher_prefixes.begin(), launcher_prefixes.end(), begins)) variables.emplace_back(variable);
  }
  return variables;
}

std::vector<char*> null_terminated(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  return pointers;
}

class MesherProcess {
 public:
  MesherProcess() = default;
  MesherProcess(const MesherProcess&) = delete;
  MesherProcess& operator=(const MesherProcess&) = delete;
  ~MesherProcess() { stop(); }

  void start() {
    disown_if_forked();
    if (process_ > 0) return;
    std::array<int, 2> ends{-1, -1};
    std::array<int, 2> errors{-1, -1};
    const bool connected = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0 &&
                           pipe2(errors.data(), O_CLOEXEC | O_NONBLOCK) == 0;  // a full pipe must not stall it
    start_error_ = connected ? spawn(ends[1], errors[1]) : errno;
    close(ends[1]);
    close(errors[1]);
    socket_ = ends[0];
    errors_ = errors[0];
    if (start_error_ == 0) return;
    process_ = 0;
    stop();
  }

  MeshReply ask(const MeshJob& job) {
    start();
    if (process_ == 0) {
      throw std::runtime_error(
          fmt::format("cannot start {} on {}: {}", mesher_path(), host_name(), std::strerror(start_error_)));
    }
    // The limit proper is on CPU time. This one only catches a mesher that sleeps, and allows for a busy node.
    const double patience = 3 * job.time_limit + 5;
    std::optional<Bytes> bytes;
    if (send_message(socket_, encode(job), patience)) bytes = receive_message(socket_, patience);
    if (!bytes) return {Outcome::disturbed, stop()};
    MeshReply reply = decode_reply(*bytes);
    seconds_ += reply.seconds;
    return reply;
  }

  // A pilot, the levels of a study and the realizations of a fixed map all ask for the same mesh again.
  const MeshReply& ask_or_recall(const MeshJob& job) {
    const bool is_final = last_reply_.outcome == Outcome::meshed || last_reply_.outcome == Outcome::failed;
    if (is_final && last_job_ == job) return last_reply_;
    last_reply_ = ask(job);
    last_job_ = job;
    return last_reply_;
  }

  double take_seconds() { return std::exchange(seconds_, 0); }

 private:
  // A forked copy of this process, such as a worker of Python's multiprocessing, needs a mesher of its own.
  void disown_if_forked() {
    if (std::exchange(owner_, getpid()) == getpid()) return;
    process_ = 0;
    for (int* descriptor : {&socket_, &errors_}) close(std::exchange(*descriptor, -1));
  }

  // posix_spawn shares no pages copy-on-write, so a replacement is safe after MPI_Init as well.
  int spawn(int socket, int errors) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, errors, STDERR_FILENO);
    posix_spawn_file_actions_adddup2(&files, socket, mesher_socket);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO}) {
      posix_spawn_file_actions_addopen(&files, stream, "/dev/null", O_RDWR, 0);  // Gmsh prints at times
    }
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);  // so that stop() reaches its child
    std::vector<std::string> words{mesher_path(), "--serve", mesher_build()};
    std::vector<std::string> variables = mesher_environment();
    const int error = posix_spawnp(&process_, words.front().c_str(), &files, &attributes, null_terminated(words).data(),
                                   null_terminated(variables).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
  }

  // The start of what it wrote to standard error, as one line.
  std::string last_words() const {
    constexpr std::size_t longest = 500;
    std::string words(longest, ' ');
    if (read(errors_, words.data(), words.size()) <= 0) return {};
    std::replace(words.begin(), words.end(), '\n', ' ');
    return words.substr(0, words.find_last_not_of(' ') + 1);
  }

  // Says how it ended.
  std::string stop() {
    disown_if_forked();
    int status = 0;
    if (process_ > 0) {
      kill(-process_, SIGKILL);
      waitpid(std::exchange(process_, 0), &status, 0);
    }
    const std::string words = last_words();
    for (int* descriptor : {&socket_, &errors_}) close(std::exchange(*descriptor, -1));
    const std::string ending = WIFEXITED(status) ? fmt::format("the mesher exited with {}", WEXITSTATUS(status))
                                                 : "the mesher was killed or did not answer within its time limit";
    return words.empty() ? ending : fmt::format("{} ({})", ending, words);
  }

  pid_t owner_ = getpid();
  pid_t process_ = 0;
  int socket_ = -1;
  int errors_ = -1;  // its standard error
  int start_error_ = 0;
  double seconds_ = 0;
  MeshJob last_job_;
  MeshReply last_reply_;
};

MesherProcess& mesher() {
  static MesherProcess process;
  return process;
}

}  // namespace

void start_mesher() { mesher().start(); }

MeshReply ask_mesher(const MeshJob& job, std::vector<std::string>& restarts) {
  constexpr int tries = 3;
  for (int attempt = 1;; ++attempt) {
    MeshReply reply = mesher().ask_or_recall(job);
    if (reply.outcome == Outcome::out_of_time) {
      throw ResourceError(fmt::format("{} of {:.3g} s; raise it", reply.reason, job.time_limit));
    }
    if (reply.outcome != Outcome::disturbed) return reply;
    if (attempt == tries) {
      check_mesher();
      throw ResourceError(fmt::format("{}, {} times in a row", reply.reason, tries));
    }
    restarts.push_back(reply.reason);
  }
}

void check_mesher() {
  constexpr int frontal_delaunay = 6;
  MeshJob square{.divisions = {2, 2, 2, 2}, .size = 0.5, .algorithm = frontal_delaunay, .time_limit = 5};
  square.graph.points = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  square.graph.lines = {{0, 1}, {1, 2}, {2, 3}, {3, 0}};
  square.tiles.emplace_back().loops = {{1, 2, 3, 4}};
  const MeshReply reply = mesher().ask(square);
  if (reply.outcome == Outcome::meshed) return;
  throw std::runtime_error(
      fmt::format("{} does not work on {}: {}. It must be the one that was built with this program", mesher_path(),
                  host_name(), reply.reason));
}

double take_mesher_seconds() { return mesher().take_seconds(); }

}  // namespace kluft::mesh
