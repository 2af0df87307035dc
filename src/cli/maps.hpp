#pragma once

#include "cli/command.hpp"
#include "study/analyses/maps.hpp"

namespace kluft::cli {

using Inputs = std::map<std::string, std::filesystem::path>;

/// `options`, and then those that say how to read maps and their areas.
std::vector<Option> with_map_options(std::vector<Option> options);

/// The maps that the arguments name. Notes on them go into `record`, and their files into `inputs`.
std::vector<study::Map> read_maps(const Invocation& invocation, study::Record& record, Inputs& inputs);

/// The values of an option that is given once for all `count` items, or once for each. None if it is not given.
std::vector<std::string> one_each(const Invocation& invocation, const std::string& option, std::size_t count,
                                  const char* item);

}  // namespace kluft::cli
