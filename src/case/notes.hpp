#pragma once

#include <map>
#include <string>
#include <vector>

namespace kluft::cases {

/// What reading a case brought to light.
struct Notes {
  std::vector<std::string> warnings;
  std::map<std::string, std::string> texts;  ///< to be stored with the result, by path
};

}  // namespace kluft::cases
