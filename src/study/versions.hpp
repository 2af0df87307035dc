#pragma once

#include <map>
#include <string>

namespace kluft::study {

/// Of "kluft" and the libraries that it was built with.
std::map<std::string, std::string> versions();

}  // namespace kluft::study
