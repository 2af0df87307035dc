#include "mesh/mesher.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <kluft/core/errors.hpp>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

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

class MesherProcess {
 public:
  MesherProcess() = default;
  MesherProcess(const MesherProcess&) = delete;
  MesherProcess& operator=(const MesherProcess&) = delete;
  ~MesherProcess() { stop(); }

  // posix_spawn shares no pages copy-on-write, so a replacement is safe after MPI_Init as well.
  void start() {
    if (process_ > 0) return;
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
      start_error_ = errno;
      return;
    }
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, ends[1], mesher_socket);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
      posix_spawn_file_actions_addopen(&files, stream, "/dev/null", O_RDWR, 0);  // Gmsh prints at times
    }
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);  // so that stop() reaches its child
    std::string path = mesher_path();
    std::string flag = "--serve";
    const std::array<char*, 3> arguments{path.data(), flag.data(), nullptr};
    start_error_ = posix_spawnp(&process_, path.c_str(), &files, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    close(ends[1]);
    socket_ = ends[0];
    if (start_error_ != 0) {
      process_ = 0;
      close(socket_);
    }
  }

  MeshReply ask(const MeshJob& job) {
    // A pilot, the levels of a study and the realizations of a fixed map all ask for the same mesh again.
    if (last_job_ == job) return last_reply_;
    start();
    if (process_ == 0) {
      throw std::runtime_error(fmt::format("cannot start {}: {}", mesher_path(), std::strerror(start_error_)));
    }
    // The limit proper is on CPU time. This one only catches a mesher that sleeps, and allows for a busy node.
    const double patience = 3 * job.time_limit + 5;
    std::optional<Bytes> reply;
    if (send_message(socket_, encode(job), patience)) reply = receive_message(socket_, patience);
    if (reply) {
      last_reply_ = decode_reply(*reply);
      last_job_ = last_reply_.outcome == Outcome::disturbed ? MeshJob{} : job;
      return last_reply_;
    }
    const int status = stop();
    if (WIFEXITED(status)) return {Outcome::disturbed, fmt::format("the mesher exited with {}", WEXITSTATUS(status))};
    return {Outcome::disturbed, "the mesher was killed or did not answer within its time limit"};
  }

 private:
  int stop() {
    int status = 0;
    if (process_ > 0) {
      kill(-process_, SIGKILL);
      waitpid(process_, &status, 0);
      close(socket_);
    }
    process_ = 0;
    return status;
  }

  pid_t process_ = 0;
  int socket_ = -1;
  int start_error_ = 0;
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
    MeshReply reply = mesher().ask(job);
    if (reply.outcome != Outcome::disturbed) return reply;
    if (attempt == tries) throw NumericalError(fmt::format("{}, {} times in a row", reply.reason, tries));
    restarts.push_back(reply.reason);
  }
}

}  // namespace kluft::mesh
