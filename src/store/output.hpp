#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace kluft::store {

/// Throws an InputError if `path` exists and `force` is not set, if it is one of `inputs`, or if its folder cannot be
/// written to.
void check_writable(const std::filesystem::path& path, const std::vector<std::string>& inputs, bool force);

}  // namespace kluft::store
