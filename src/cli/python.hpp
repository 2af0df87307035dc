#pragma once

#include <filesystem>
#include <string>

namespace kluft::cli {

/// The `kluft` program that has the Python package in its prefix: this one, or the first on the PATH if the caller is
/// another program that links the library. Throws if there is none.
std::filesystem::path installed_program();

/// Calls `main(argument)` of a module of the Python package, and returns its standard output. The interpreter is
/// KLUFT_PYTHON, or else the first that has what the package needs. Throws if there is none, or if the call fails.
std::string call_python(const std::string& module, const std::string& argument);

}  // namespace kluft::cli
