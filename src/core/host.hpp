#pragma once

#include <unistd.h>

#include <array>
#include <string>

namespace kluft {

/// For messages about a fault of the machine, which on a cluster must say which one.
inline std::string host_name() {
  std::array<char, 256> name{};
  return gethostname(name.data(), name.size() - 1) == 0 ? name.data() : "this host";
}

}  // namespace kluft
