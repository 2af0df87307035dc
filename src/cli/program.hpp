#pragma once

#include <string>
#include <vector>

#include "cli/command_line.hpp"
#include "ensemble/group.hpp"

namespace kluft::cli {

/// The whole program, from the arguments after its name to its exit status. Collective. Rank 0 prints.
int run_program(const std::vector<std::string>& arguments, const std::vector<Command>& known);

/// What must be done once, before MPI starts.
void prepare_process();

/// Collective. Carries out the command line that `read` gives. The summary is rank 0's, with its status on every rank.
/// What any rank throws is thrown on all.
study::Summary execute(const std::function<CommandLine()>& read, ensemble::Group& world);

}  // namespace kluft::cli
