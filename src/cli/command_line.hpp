#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace kluft::cli {

struct CommandLine {
  const Command* command = nullptr;  ///< null if only `text` was asked for
  Invocation invocation;
  std::string text;  ///< the help or the version
};

/// Its own, and those that it shares with other commands.
std::vector<Option> options_of(const Command& command);

/// `words` are the arguments after the program's name. Throws an InputError.
CommandLine parse_command_line(std::vector<std::string> words, const std::vector<Command>& known);

}  // namespace kluft::cli
