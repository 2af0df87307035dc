#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "case/file.hpp"
#include "study/study.hpp"
#include "study/summary.hpp"

namespace kluft::cli {

struct Positional {
  std::string name;  ///< "CASE"
  std::string help;
  bool many = false;  ///< one or more
  bool optional = false;
};

struct Option {
  std::string name;   ///< "--area"
  std::string value;  ///< "FILE"; empty for a flag
  std::string help;
  /// For studies: the case key that the option stands for. It arrives among the overrides, as KEY=VALUE or KEY=true.
  std::string key;
  bool repeatable = false;
};

/// A parsed command line.
struct Invocation {
  std::string command;
  std::vector<std::string> arguments;                       ///< the positional ones
  std::map<std::string, std::vector<std::string>> options;  ///< those given, by name ("--area")
  std::vector<std::string> overrides;                       ///< --set, and the options that stand for a key
  std::vector<std::string> solver_options;                  ///< PETSc's, word by word
  std::filesystem::path output;                             ///< empty unless given
  bool force = false;
  bool json = false;
  bool quiet = false;  ///< no progress

  bool embedded = false;  ///< it runs inside another program

  /// Every word that may name an input.
  std::vector<std::string> named_files() const;
  bool has(const std::string& option) const { return options.contains(option); }
  std::optional<std::string> text(const std::string& option) const;
  std::vector<std::string> texts(const std::string& option) const;
  /// These throw an InputError that names the option.
  std::optional<double> number(const std::string& option, Range range = {}) const;
  std::optional<std::int64_t> integer(const std::string& option, Range range = {}) const;
};

/// Each commands/NAME.cpp defines `Command kluft::cli::NAME_command()`, and the build lists them. A command sets either
/// `study` or `run`. All get --output, --force, --json and --quiet; studies also get --set, --resume and the like.
struct Command {
  std::string name;  ///< also the kind of its result files
  std::string summary;
  std::string example;  ///< for --help: "kluft run inputs/sfg.toml --set realizations=100"
  Positional positional{"CASE", "the case, a TOML file"};
  std::vector<Option> options;

  /// An ensemble command. Its result goes to --output, by default to the first argument's stem with ".h5".
  study::StudyFactory study;
  /// Optional, for a study whose argument is not a case file. Pass `overrides` on to CaseFile::parse.
  std::function<cases::CaseFile(const Invocation&)> make_case;

  /// Any other command. It runs on rank 0 alone, and only if --output is new or --force was given.
  std::function<study::Summary(const Invocation&)> run;
  /// With `run`: it takes --set as well.
  bool takes_overrides = false;

  /// Optional. Runs in every process before MPI starts, which is the last moment to spawn a helper safely.
  std::function<void()> before_mpi;
  /// With `run`: it decides for itself whether --output may be replaced.
  bool checks_output = false;
};

/// All commands, by name.
const std::vector<Command>& commands();
/// Null if there is none.
const Command* find_command(std::string_view name);

/// Throws an InputError if `path` exists and --force was not given, if it is one of the arguments, or if its folder
/// cannot be written to. Call it before long work, for each file besides --output that a command will write.
void check_writable(const std::filesystem::path& path, const Invocation& invocation);

/// Writes `record` as a result file of the command's kind, with the checksums of `inputs` (by a name such as "map").
/// The file appears whole or not at all.
void write_result(const std::filesystem::path& path, const Invocation& invocation, const store::Record& record,
                  const std::map<std::string, std::filesystem::path>& inputs = {});

}  // namespace kluft::cli
