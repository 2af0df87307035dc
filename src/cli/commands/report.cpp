#include <fmt/format.h>

#include <algorithm>

#include "cli/command.hpp"
#include "cli/python.hpp"
#include "core/outcome.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "study/log.hpp"

namespace kluft::cli {
namespace {

namespace fs = std::filesystem;

bool compares(const Invocation& invocation) { return invocation.arguments.size() > 1 || invocation.has("--reference"); }

/// The formats in which the figures go to their folder, which must not lose a file to them.
std::vector<std::string> figure_formats(const Invocation& invocation, const fs::path& folder) {
  std::vector<std::string> formats = invocation.texts("--format");
  if (formats.empty() && invocation.has("--figures")) formats = {"pdf"};
  for (std::string& format : formats) {
    format = formats::lower_case(format);
    if (format != "pdf" && format != "png")
      throw InputError("--format must be pdf or png, not " + formats::excerpt(format));
  }
  if (formats.empty() || !fs::exists(folder)) return formats;
  if (!fs::is_directory(folder)) throw InputError(fmt::format("--figures: {} is not a folder", folder.string()));
  for (const fs::directory_entry& file : fs::directory_iterator(folder)) {
    const auto has = [&](const std::string& format) { return file.path().extension() == '.' + format; };
    if (!invocation.force && std::any_of(formats.begin(), formats.end(), has)) {
      throw InputError(folder.string() + " holds figures; use --force to replace them, or another --figures");
    }
  }
  return formats;
}

/// As tools/kluft/report/main.py reads it.
formats::Json make_request(const Invocation& invocation, const fs::path& output) {
  const std::string fields = invocation.text("--fields").value_or("auto");
  if (fields != "auto" && fields != "always" && fields != "never") {
    throw InputError("--fields must be auto, always or never, not " + formats::excerpt(fields));
  }
  if (invocation.has("--metric") && !compares(invocation)) {
    throw InputError("--metric chooses what is compared, so it needs several results or --reference");
  }
  if (invocation.has("--map") && compares(invocation)) {
    throw InputError("--map is drawn beside one result's realizations, and a comparison shows none");
  }
  const std::string folder =
      invocation.text("--figures").value_or(fs::path(output).replace_extension().string() + "-figures");
  formats::Json request;
  request["results"] = invocation.arguments;
  request["reference"] = invocation.text("--reference").value_or("");
  request["section"] = invocation.text("--section").value_or("");
  request["metrics"] = invocation.texts("--metric");
  request["fields"] = fields;
  request["inputs"] = invocation.text("--inputs").value_or("");
  request["map"] = invocation.text("--map").value_or("");
  request["quiet"] = invocation.quiet;
  request["output"] = output.string();
  request["figures"] = folder;
  request["formats"] = figure_formats(invocation, folder);
  request["program"] = installed_program().string();
  return request;
}

study::Summary report(const Invocation& invocation) {
  fs::path output = invocation.output;
  if (output.empty()) {
    output = fs::path(invocation.arguments.front()).replace_extension();
    output += compares(invocation) ? "-comparison.html" : ".html";
    check_writable(output, invocation);
  }
  const std::string request = make_request(invocation, output).dump();
  if (!invocation.quiet) study::say("drawing " + output.string());
  const std::string answer = call_python("kluft.report.main", request);

  std::map<std::string_view, std::vector<std::string>> said;
  for (std::string_view rest = answer; !rest.empty();) {
    const std::string_view kind = formats::take_until(rest, '\0');
    said[kind].emplace_back(formats::take_until(rest, '\0'));
  }
  if (said.contains("bad_input")) throw InputError(said["bad_input"].front());
  if (said.contains("error")) throw StorageError(said["error"].front());

  study::Summary summary;
  std::vector<std::vector<std::string>> rows;
  for (const std::string& row : said["row"]) {
    const std::vector<std::string_view> cells = formats::words(row, "\x1f");
    rows.emplace_back(cells.begin(), cells.end());
  }
  if (!rows.empty()) summary.table = study::format_table(rows);
  for (const std::string& sentence : said["answer"]) summary.table += sentence + '\n';
  if (!said["file"].empty()) {
    summary.table += fmt::format("figures: {} files in {}\n", said["file"].size(),
                                 fs::path(said["file"].front()).parent_path().string());
  }
  summary.table += fmt::format("report: {}\n", output.string());
  summary.json["output"] = output.string();
  summary.json["answer"] = said["answer"];
  summary.json["figures"] = said["figure"];
  summary.json["files"] = said["file"];
  summary.record.warnings = said["warning"];
  return summary;
}

}  // namespace

Command report_command() {
  return {.name = "report",
          .summary = "Draw a result, or several side by side, on one HTML page that opens offline",
          .example = "kluft report sfg.h5 --format pdf",
          .positional = {.name = "RESULT", .help = "a result file; several are compared", .many = true},
          .options =
              {{"--reference", "FILE", "compare with this result or --json output, by standardized values"},
               {"--section", "NAME", "the section to show or compare"},
               {.name = "--metric", .value = "NAME", .help = "a metric to compare", .repeatable = true},
               {"--fields", "WHEN", "recompute fields that were not stored: auto (if quick), always or never"},
               {"--inputs", "FOLDER", "where the case's folder is now, if the study ran elsewhere"},
               {"--map", "FILE", "the map of an annealed study, or its result of analyze (default: anneal.map)"},
               {.name = "--format", .value = "pdf|png", .help = "also write each figure as a file", .repeatable = true},
               {"--figures", "FOLDER", "where those files go (default: beside the page)"}},
          .run = report};
}

}  // namespace kluft::cli
