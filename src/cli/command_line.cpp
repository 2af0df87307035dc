#include "cli/command_line.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <cctype>

#include "cli/shell_help.hpp"
#include "cli/study_options.hpp"
#include "kluft/core/errors.hpp"
#include "linalg/runtime.hpp"
#include "study/versions.hpp"

namespace kluft::cli {
namespace {

/// PETSc's options have one dash and, but for -info, an underscore. So "-force" is still refused as a slip.
bool is_solver_option(const std::string& word) {
  return linalg::is_option_name(word) && (word.find('_') != std::string::npos || word == "-info");
}

/// PETSc would take the case after a flag for its value, and "-log_view case.toml" would overwrite it.
bool is_solver_value(const std::string& word) {
  const bool is_option = word.starts_with("--") || linalg::is_option_name(word);
  return !is_option && !word.ends_with(".toml");
}

std::vector<std::string> take_solver_options(std::vector<std::string>& words) {
  std::vector<std::string> own;
  std::vector<std::string> solver;
  bool after_option = false;
  for (std::string& word : words) {
    const bool is_value = after_option && is_solver_value(word);
    after_option = is_solver_option(word);
    (after_option || is_value ? solver : own).push_back(std::move(word));
  }
  words = std::move(own);
  return solver;
}

void describe(CLI::App& parser, const Command& command) {
  const Positional& positional = command.positional;
  CLI::Option* argument = parser.add_option(positional.name)->description(positional.help)->type_name("");
  argument->required(!positional.optional);
  if (positional.many) argument->expected(1, -1)->allow_extra_args();
  for (const Option& option : options_of(command)) {
    if (option.value.empty()) {
      parser.add_flag(option.name)->description(option.help)->disable_flag_override();
      continue;
    }
    CLI::Option* added = parser.add_option(option.name)->description(option.help)->type_name(option.value);
    if (option.repeatable) added->take_all();
  }
  parser.footer("Example:\n  " + command.example);
}

Invocation read_invocation(const CLI::App& parser, const Command& command) {
  Invocation invocation{command.name, parser.get_option(command.positional.name)->results()};
  std::vector<std::string> shorthands;
  for (const Option& option : options_of(command)) {
    const std::vector<std::string>& values = parser.get_option(option.name)->results();
    if (values.empty()) continue;
    if (values.size() > 1 && !option.repeatable && !option.value.empty()) {
      throw InputError(option.name + " is given more than once");
    }
    if (values.back().empty()) throw InputError(option.name + " is given an empty value");
    if (option.name == "--output") {
      invocation.output = values.back();
    } else {
      invocation.options[option.name] = values;
    }
    if (!option.key.empty()) shorthands.push_back(option.key + '=' + (option.value.empty() ? "true" : values.back()));
  }
  invocation.overrides = invocation.texts("--set");
  invocation.overrides.insert(invocation.overrides.end(), shorthands.begin(), shorthands.end());
  invocation.force = invocation.has("--force");
  invocation.json = invocation.has("--json");
  invocation.quiet = invocation.has("--quiet");
  return invocation;
}

std::string version_text() {
  std::map<std::string, std::string> all = study::versions();
  const std::string own = "kluft " + all.extract("kluft").mapped() + '\n';
  std::string libraries;
  for (const auto& [name, version] : all) libraries.append("  ").append(name).append(": ").append(version) += '\n';
  return own + libraries;
}

}  // namespace

std::vector<Option> options_of(const Command& command) {
  std::vector<Option> options = command.options;
  if (command.study || command.takes_overrides) {
    options.push_back({"--set", "KEY=VALUE", "override a key of the case; may be repeated", "", true});
  }
  options.push_back(
      {"--output", "FILE", command.study ? "the result (default: NAME.h5 for NAME.toml)" : "the file to write"});
  options.push_back({"--force", "", "replace what exists"});
  options.push_back({"--json", "", "print one JSON object instead of the table"});
  options.push_back({"--quiet", "", "show no progress"});
  if (command.study) options.insert(options.end(), study_options().begin(), study_options().end());
  return options;
}

CommandLine parse_command_line(std::vector<std::string> words, const std::vector<Command>& known) {
  const std::string name = words.empty() ? "" : words.front();
  const auto command = std::find_if(known.begin(), known.end(), [&](const Command& c) { return c.name == name; });
  if (command == known.end()) {
    if (name == "--version") return {.text = version_text()};
    if (name.starts_with("--help=")) return {.text = shell_help(name.substr(name.find('=') + 1), known)};
    std::string list;
    for (const Command& listed : known) {
      list += "  " + listed.name + std::string(14 - std::min<std::size_t>(listed.name.size(), 13), ' ') +
              listed.summary + '\n';
    }
    if (name != "--help" && name != "-h" && name != "help") {
      list.pop_back();
      throw InputError((name.empty() ? "a command is needed" : "there is no command \"" + name + '"') +
                       "; these exist:\n" + list);
    }
    return {
        .text =
            "Kluft simulates flow and transport in ensembles of fractured rock.\n\n"
            "Usage: kluft COMMAND [OPTIONS], alone or under mpirun or srun\n\nCommands:\n" +
            list +
            "\n`kluft COMMAND --help` gives the options and an example, and `kluft --version` the versions.\n"
            "`kluft --help=man` prints the manual page, and `--help=bash` or `--help=zsh` the shell's completions.\n"};
  }

  std::vector<std::string> solver_options =
      command->before_mpi ? take_solver_options(words) : std::vector<std::string>();
  CLI::App parser(command->summary, "kluft " + name);
  parser.get_formatter()->column_width(34);
  describe(parser, *command);
  try {
    parser.parse(std::vector<std::string>(words.rbegin(), words.rend() - 1));
  } catch (const CLI::CallForHelp&) {
    return {.text = parser.help()};
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see `kluft " + name + " --help`");
  }
  CommandLine line{&*command, read_invocation(parser, *command)};
  line.invocation.solver_options = std::move(solver_options);
  return line;
}

}  // namespace kluft::cli
