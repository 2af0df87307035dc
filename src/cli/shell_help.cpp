#include "cli/shell_help.hpp"

#include <fmt/format.h>

#include "case/file_keys.hpp"
#include "cli/command_line.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "study/versions.hpp"

namespace kluft::cli {
namespace {

/// Puts a backslash before each of these characters.
std::string escaped(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : text) {
    if (special.find(c) != std::string_view::npos) result += '\\';
    result += c;
  }
  return result;
}

std::string roff(std::string_view text) { return escaped(text, "-`"); }

std::string roff_options(const std::vector<Option>& options, const std::vector<Option>& except = {}) {
  std::string text;
  for (const Option& option : options) {
    if (std::any_of(except.begin(), except.end(), [&](const Option& other) { return other.name == option.name; }))
      continue;
    text += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n\\&{}\n", roff(option.name), option.value, roff(option.help));
  }
  return text;
}

constexpr std::string_view page = R"(.TH KLUFT 1 "" "kluft {version}" "User Commands"
.SH NAME
kluft \- flow and transport in ensembles of fractured rock
.SH SYNOPSIS
[\fBmpirun \-n\fR \fIN\fR] \fBkluft\fR \fICOMMAND\fR [\fIOPTION\fR]... \fIFILE\fR...
.SH DESCRIPTION
Kluft says when a solute will arrive through fractured rock, and how sure that is.
A case is a TOML file that describes the rock.
A study makes many fracture networks from it, solves each, and gathers them in one HDF5 file.
.SH COMMANDS
{commands}.SH OPTIONS OF EVERY COMMAND
{common}.SH OPTIONS OF EVERY STUDY
{study}.SH EXIT STATUS
0 when all is done, 1 for a fault of the machine or of Kluft, 2 for bad input, 3 if some realizations failed,
and 4 if the study was stopped and can be resumed.
.SH ENVIRONMENT
.TP
.B KLUFT_PYTHON
the Python that draws reports
.TP
.B KLUFT_MESHER
the path of kluft\-mesher, if it is not beside the program
.SH FILES
Under the prefix, such as /usr, the manual is in share/doc/kluft, and example cases are in share/kluft/inputs.
)";

std::string manual_page(const std::vector<Command>& known) {
  const std::vector<Option> common = options_of({});
  std::string commands;
  for (const Command& command : known) {
    const Positional& argument = command.positional;
    commands += fmt::format(".SS kluft {} {}{}\n{}.{}\n.TP\n.I {}\n\\&{}\n", command.name, argument.name,
                            argument.many ? "..." : "", roff(command.summary), command.study ? " This is a study." : "",
                            argument.name, roff(argument.help));
    commands += roff_options(command.study ? command.options : options_of(command), common);
    commands += fmt::format(".TP\nExample:\n{}\n", roff(command.example));
  }
  const auto study = std::find_if(known.begin(), known.end(), [](const Command& c) { return c.study != nullptr; });
  return fmt::format(page, fmt::arg("version", study::versions().at("kluft")), fmt::arg("commands", commands),
                     fmt::arg("common", roff_options(common)),
                     fmt::arg("study", roff_options(options_of({.study = study->study}), common)));
}

/// Those that people set most. A key in an array of tables would need a name or an index in its middle.
std::vector<std::string> usual_keys() {
  const auto tables =
      formats::words("seed realizations matrix fractures fluid mesh flow transport ensemble converge chains");
  std::vector<std::string> keys = cases::KeyList::built_in().leaves();
  std::erase_if(keys, [&](const std::string& key) {
    return key.starts_with("matrix.zones") ||
           std::count(tables.begin(), tables.end(), key.substr(0, key.find('.'))) == 0;
  });
  return keys;
}

// With no match, bash offers file names.
constexpr std::string_view bash_script = R"(_kluft() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} offered=
  if ((COMP_CWORD == 1)); then
    offered='{commands} --help --version'
  elif [[ ${{COMP_WORDS[COMP_CWORD - 1]}} == --set ]]; then
    offered='{keys}'
    compopt -o nospace 2>/dev/null
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{options}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$word")
}}
complete -o default -F _kluft kluft
)";

std::string bash_completion(const std::vector<Command>& known) {
  std::vector<std::string> names;
  std::string options;
  for (const Command& command : known) {
    names.push_back(command.name);
    options += fmt::format("      {}) offered='--help", command.name);
    for (const Option& option : options_of(command)) options += ' ' + option.name;
    options += "' ;;\n";
  }
  return fmt::format(bash_script, fmt::arg("commands", formats::joined(names, " ")), fmt::arg("options", options),
                     fmt::arg("keys", formats::joined(usual_keys(), "= ") + '='));
}

constexpr std::string_view zsh_script = R"(#compdef kluft
local -a commands=({commands}
) keys=({keys})
if ((CURRENT == 2)); then
  _describe command commands
  return
fi
shift words
((CURRENT--))
case $words[1] in
{options}esac
)";

std::string zsh_completion(const std::vector<Command>& known) {
  const auto quoted = [](const std::string& text) { return " \\\n    \"" + escaped(text, "\"`$") + '"'; };
  std::string commands;
  std::string options;
  for (const Command& command : known) {
    commands += quoted(command.name + ':' + command.summary);
    options += fmt::format("  {}) _arguments '*:file:_files'", command.name);
    for (const Option& option : options_of(command)) {
      const char* action = option.name == "--set"                               ? "compadd -S = -a keys"
                           : option.value == "FILE" || option.value == "FOLDER" ? "_files"
                                                                                : " ";
      options +=
          quoted(fmt::format("{}{}[{}]{}", option.repeatable ? "*" : "", option.name, escaped(option.help, "[]"),
                             option.value.empty() ? "" : fmt::format(":{}:{}", escaped(option.value, ":"), action)));
    }
    options += " ;;\n";
  }
  return fmt::format(zsh_script, fmt::arg("commands", commands), fmt::arg("options", options),
                     fmt::arg("keys", formats::joined(usual_keys(), " ")));
}

}  // namespace

std::string shell_help(std::string_view form, const std::vector<Command>& known) {
  if (form == "man") return manual_page(known);
  if (form == "bash") return bash_completion(known);
  if (form == "zsh") return zsh_completion(known);
  throw InputError("--help= takes man, bash or zsh, not " + formats::excerpt(form));
}

}  // namespace kluft::cli
