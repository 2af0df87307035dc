#pragma once

#include "cli/command.hpp"
#include "study/options.hpp"

namespace kluft::cli {

/// The options that every study command takes.
const std::vector<Option>& study_options();
study::StudyOptions read_study_options(const Invocation& invocation);

/// In seconds, from "90", "15m", "2h", "1d" or SLURM's "[DAYS-]HH:MM:SS" and "MM:SS".
std::optional<double> parse_duration(std::string_view text);
double read_duration(const Invocation& invocation, const std::string& option, double fallback);

/// NAME.h5 in the current folder, for any/where/NAME.toml.
std::filesystem::path default_result(const std::filesystem::path& input);

}  // namespace kluft::cli
