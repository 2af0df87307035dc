#include "store/output.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "kluft/core/errors.hpp"
#include "store/file.hpp"

namespace kluft::store {

namespace fs = std::filesystem;

void check_writable(const fs::path& path, const std::vector<std::string>& inputs, bool force) {
  const auto refuse = [&](std::string_view cause) {
    return InputError(fmt::format("cannot write {}: {}", path.string(), cause));
  };
  std::error_code error;
  const fs::path folder = folder_of(path);
  if (!fs::is_directory(folder, error)) throw refuse("there is no folder " + folder.string());
  if (access(folder.c_str(), W_OK | X_OK) != 0) throw refuse("its folder may not be written to");
  if (!fs::exists(path, error)) {
    if (error) throw refuse(error.message());
    return;
  }
  if (!fs::is_regular_file(path)) throw refuse("it is not an ordinary file");
  for (const std::string& input : inputs) {
    if (fs::equivalent(path, input, error)) throw refuse("it is an input of this command");
  }
  if (!force) throw InputError(path.string() + " exists; use --force to replace it, or another --output");
}

}  // namespace kluft::store
