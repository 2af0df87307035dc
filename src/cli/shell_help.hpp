#pragma once

#include "cli/command.hpp"

namespace kluft::cli {

/// What `kluft --help=FORM` prints: the manual page for "man", or the completions for "bash" or "zsh". Throws an
/// InputError for another form.
std::string shell_help(std::string_view form, const std::vector<Command>& known);

}  // namespace kluft::cli
