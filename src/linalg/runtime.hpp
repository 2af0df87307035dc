#pragma once

#include <string>
#include <vector>

namespace kluft::linalg {

/// Whether a word names one of PETSc's options, rather than being the value of one.
bool is_option_name(std::string_view word);
/// PETSc's own options, as on a command line, in place of the last ones. The first solve starts PETSc.
void set_options(std::vector<std::string> options);

/// Whether a solver of this process has read the option, which includes its dash.
bool was_used(const std::string& option);

/// What to do when this rank has failed inside a shared solve, with that message, and the others can never learn of it.
/// The handler must end the job. Without one, they all wait.
void set_deadlock_handler(void (*handler)(const std::string& message));

/// Ends PETSc if this module started it. Call it before MPI_Finalize.
void finalize();

}  // namespace kluft::linalg
