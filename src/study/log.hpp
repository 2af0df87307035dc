#pragma once

#include <string>
#include <string_view>

namespace kluft::study {

// Lines on standard error, for rank 0 to write.

void say(std::string_view line);
/// A warning that has been given is not repeated.
void warn(const std::string& warning);
/// Begins a command, which may give earlier warnings again.
void begin_log(bool shows_steps);
/// A step within a realization. Steps that follow each other quickly are not all shown.
void show_step(std::string_view line);
/// On a terminal the next line replaces this one.
void show_progress(std::string_view line);
bool on_terminal();

/// "0.4 s", "12 min 5 s", "3 h 20 min".
std::string format_duration(double seconds);

}  // namespace kluft::study
