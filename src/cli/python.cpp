#include "cli/python.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <system_error>
#include <vector>

#include "formats/text.hpp"

namespace kluft::cli {
namespace {

namespace fs = std::filesystem;

// Any Python can run its first lines, which say what it lacks. The package takes the working folder's place in the
// search path, so that a user's script cannot stand in for a module.
constexpr const char* launcher = R"(
import importlib, os, sys
sys.path[0] = sys.argv[1]
os.environ["MPLBACKEND"] = "agg"
try:
    if sys.version_info < (3, 9):
        raise ImportError("older than 3.9")
    import h5py, matplotlib
    if tuple(map(int, matplotlib.__version__.split(".")[:2])) < (3, 5):
        raise ImportError("its matplotlib is older than 3.5")
except Exception as error:
    sys.stdout.write(str(error))
    sys.exit(1)
sys.stdout.write("\0")
sys.stdout.flush()
importlib.import_module(sys.argv[2]).main(sys.argv[3])
)";

/// cmake/Install.cmake puts it there, in the build tree as well.
fs::path package_folder(const fs::path& program) { return program.parent_path().parent_path() / "share/kluft/python"; }

/// Every program of this name on the PATH, in order.
std::vector<fs::path> on_path(const char* name) {
  const char* path = std::getenv("PATH");
  std::vector<fs::path> found;
  for (const std::string_view folder : formats::words(path != nullptr ? path : "", ":")) {
    const fs::path program = fs::path(folder) / name;
    if (access(program.c_str(), X_OK) == 0 && std::count(found.begin(), found.end(), program) == 0) {
      found.push_back(program);
    }
  }
  return found;
}

std::vector<fs::path> interpreters() {
  if (const char* chosen = std::getenv("KLUFT_PYTHON"); chosen != nullptr && *chosen != '\0') return {chosen};
  std::vector<fs::path> found = on_path("python3");
  const fs::path system = "/usr/bin/python3";
  if (std::count(found.begin(), found.end(), system) == 0) found.push_back(system);
  return found;
}

struct Finished {
  bool succeeded = false;
  std::string output;  ///< or why it did not start
};

Finished capture(std::vector<std::string> words) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "cannot open a pipe");
  std::vector<char*> arguments(words.size() + 1);
  std::transform(words.begin(), words.end(), arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, ends[1], STDOUT_FILENO);
  pid_t process = 0;
  const int error = posix_spawnp(&process, arguments[0], &files, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  close(ends[1]);

  Finished finished;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = read(ends[0], buffer.data(), buffer.size())) != 0;) {
    if (count > 0) finished.output.append(buffer.data(), count);
    if (count < 0 && errno != EINTR) break;
  }
  close(ends[0]);
  if (error != 0) return {.output = std::generic_category().message(error)};
  int status = -1;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
  }
  finished.succeeded = status == 0;
  return finished;
}

}  // namespace

fs::path installed_program() {
  std::vector<fs::path> programs = on_path("kluft");
  programs.insert(programs.begin(), "/proc/self/exe");
  std::error_code error;
  for (const fs::path& program : programs) {
    fs::path beside = fs::canonical(program, error).replace_filename("kluft");
    if (!error && fs::exists(package_folder(beside) / "kluft/__init__.py", error)) return beside;
  }
  throw std::runtime_error(fmt::format("Kluft's Python package is missing from {}; install Kluft again",
                                       package_folder(fs::canonical(programs.front(), error)).string()));
}

std::string call_python(const std::string& module, const std::string& argument) {
  const fs::path package = package_folder(installed_program());
  std::string tried;
  for (const fs::path& python : interpreters()) {
    const auto [succeeded, output] = capture({python, "-B", "-c", launcher, package, module, argument});
    const std::size_t ready = output.find('\0');
    if (ready == std::string::npos) {
      tried += fmt::format("\n  {}: {}", python.string(), output.empty() ? "does not run" : output);
      continue;
    }
    if (!succeeded) throw std::runtime_error(fmt::format("{} failed in {}", module, python.string()));
    return output.substr(ready + 1);
  }
  throw std::runtime_error(
      "this command needs Python 3.9 or newer with matplotlib and h5py. Install them (on Debian: apt install "
      "python3-matplotlib python3-h5py), or name an interpreter that has them in KLUFT_PYTHON. Tried:" +
      tried);
}

}  // namespace kluft::cli
