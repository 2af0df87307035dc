#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cli/command.hpp"
#include "cli/study_options.hpp"
#include "exports/fields.hpp"
#include "exports/networks.hpp"
#include "exports/tables.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "mesh/mesher.hpp"
#include "store/file.hpp"
#include "study/realization.hpp"

namespace kluft::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t usual_frames = 20;
constexpr double most_frames = 1000;

enum class Content { table, fields, network };

struct Format {
  std::string_view name;
  std::string_view extension;
  Content content;
  std::string_view options;  ///< the ones that it takes
};

/// An extension stands for the first format that has it.
constexpr std::array<Format, 12> known_formats{
    {{"metrics", ".csv", Content::table, "--realization --section"},
     {"curves", ".csv", Content::table, "--realization --section --curve"},
     {"bands", ".csv", Content::table, "--section --curve"},
     {"vtu", ".vtu", Content::fields, "--realization --section --inputs"},
     {"pvd", ".pvd", Content::fields, "--realization --section --inputs --snapshots --frames"},
     {"msh", ".msh", Content::fields, "--realization --section --inputs"},
     {"h5", ".h5", Content::fields, "--realization --inputs --snapshots --frames"},
     {"vtk", ".vtk", Content::network, "--realization --section --inputs"},
     {"geojson", ".geojson", Content::network, "--realization --section --inputs --crs"},
     {"porepy", ".csv", Content::network, "--realization --section --inputs"},
     {"dfnworks", ".dat", Content::network, "--realization --inputs"},
     {"fab", ".fab", Content::network, "--realization --inputs"}}};

const Format& choose_format(const Invocation& invocation) {
  const std::string name = formats::lower_case(invocation.text("--format").value_or(""));
  const std::string extension =
      invocation.output.empty() ? ".csv" : formats::lower_case(invocation.output.extension().string());
  std::vector<std::string_view> names;
  for (const Format& format : known_formats) {
    names.push_back(format.name);
    if (name.empty() ? format.extension != extension : format.name != name) continue;
    for (const char* option :
         {"--realization", "--section", "--curve", "--inputs", "--snapshots", "--frames", "--crs"}) {
      if (invocation.has(option) && format.options.find(option) == std::string_view::npos) {
        throw InputError(fmt::format("{} has no effect on --format {}", option, format.name));
      }
    }
    return format;
  }
  throw InputError(fmt::format("{}; --format takes {}",
                               name.empty() ? "the extension of " + invocation.output.string() + " names no format"
                                            : "there is no format " + formats::excerpt(name),
                               formats::joined(names)));
}

std::vector<double> read_snapshots(const Invocation& invocation) {
  const std::string given = invocation.text("--snapshots").value_or("");
  std::vector<double> times;
  for (const std::string_view word : formats::words(given, ", []")) {
    const double time = parse_duration(word).value_or(0);
    if (time <= (times.empty() ? 0 : times.back())) {
      throw InputError("--snapshots must be rising times above 0, such as 600,2h,30d, not " + formats::excerpt(given));
    }
    times.push_back(time);
  }
  if (!given.empty() && (times.empty() || static_cast<double>(times.size()) > most_frames)) {
    throw InputError(fmt::format("--snapshots takes 1 to {} times", most_frames));
  }
  return times;
}

class Export {
 public:
  explicit Export(const Invocation& invocation)
      : invocation_(invocation),
        format_(choose_format(invocation)),
        name_(invocation.arguments.front()),
        result_(name_),
        section_(invocation.text("--section")) {
    if (result_.end() == 0) {
      throw InputError(fmt::format("{} is a result of `{}`, which has no realizations to export", name_, kind()));
    }
    summary_.json["format"] = std::string(format_.name);
    summary_.json["recomputed"] = false;
  }

  study::Summary run() && {
    const study::Realization realization(result_,
                                         {name_, invocation_.integer("--realization", {0, study::most_realizations}),
                                          invocation_.text("--inputs").value_or(""),
                                          formats::joined(invocation_.solver_options, " "), invocation_.quiet},
                                         summary_);
    const bool is_table = format_.content == Content::table;
    fs::path path = invocation_.output;
    if (path.empty()) {
      path = fs::path(name_).stem();
      if (!is_table || invocation_.has("--realization")) path += fmt::format("-{}", realization.number());
      if (section_) path += '-' + *section_;
      if (format_.extension.substr(1) != format_.name) path += fmt::format("-{}", format_.name);
      path += format_.extension;
    }
    claim(path);
    if (is_table) write_table(path, realization);
    if (format_.content == Content::fields) write_fields(path, realization);
    if (format_.content == Content::network) write_network(path, realization);
    if (!is_table) summary_.json["realization"] = realization.number();
    summary_.json["output"] = path.string();
    summary_.json["files"] = files_;
    summary_.table = fmt::format("{}: {}{}\n", format_.name, path.string(),
                                 files_.size() > 1 ? fmt::format(", with {} files beside it", files_.size() - 1) : "");
    return std::move(summary_);
  }

 private:
  const std::string& kind() const { return result_.provenance().kind; }

  /// Not even --force replaces what the result was made from.
  void claim(const fs::path& path) {
    Invocation guarded = invocation_;
    guarded.arguments.push_back(result_.provenance().case_path);
    for (const auto& [key, input] : result_.provenance().input_paths) guarded.arguments.push_back(input);
    check_writable(path, guarded);
    files_.push_back(path.string());
  }

  /// "sections/NAME/" for the section that was named, or for all.
  std::vector<std::string> groups() const {
    std::vector<std::string> names;
    for (const auto& [path, array] : result_.shared().arrays) {
      const auto parts = formats::words(path, "/");
      if (parts.size() > 2 && parts[0] == "sections" && (names.empty() || names.back() != parts[1])) {
        names.emplace_back(parts[1]);
      }
    }
    if (section_ && std::find(names.begin(), names.end(), *section_) == names.end()) {
      throw InputError(fmt::format("--section: {} has no section {}{}", name_, formats::excerpt(*section_),
                                   names.empty() ? "" : ", but " + formats::joined(names)));
    }
    if (section_) names = {*section_};
    for (std::string& name : names) name = fmt::format("sections/{}/", name);
    return names;
  }

  void write_table(const fs::path& path, const study::Realization& realization) const {
    exports::TableSelection selection;
    if (section_) selection.group = groups().front();
    if (invocation_.has("--realization")) selection.realization = realization.number();
    selection.curve = invocation_.text("--curve").value_or("breakthrough");
    const auto write = format_.name == "metrics"  ? exports::write_metrics
                       : format_.name == "curves" ? exports::write_curves
                                                  : exports::write_bands;
    store::write_whole(path, [&](std::ostream& out) { write(out, result_, selection); });
  }

  void write_fields(const fs::path& path, const study::Realization& realization) {
    const std::vector<std::string> sections = groups();
    std::vector<double> snapshots = read_snapshots(invocation_);
    if (const auto frames = invocation_.integer("--frames", {1, most_frames})) {
      if (!snapshots.empty()) throw InputError("give either --snapshots or --frames");
      snapshots = realization.frames(*frames, sections);
    }
    if (format_.name == "h5") return realization.write_result(path, snapshots);

    if (sections.empty() || !result_.provenance().common.arrays.contains(sections.front() + "geometry/mesh_size")) {
      throw InputError(fmt::format("{} is a result of `{}`, which makes no meshes", name_, kind()));
    }
    if (format_.name == "pvd") return write_series(path, realization, sections, std::move(snapshots));
    if (format_.name == "msh" && sections.size() > 1) {
      throw InputError(
          fmt::format("a .msh file holds one section; choose among {} with --section", formats::joined(sections)));
    }
    const store::Record record = realization.fields({});
    store::write_whole(path, [&](std::ostream& out) {
      format_.name == "msh" ? exports::write_msh(out, record, sections.front())
                            : exports::write_vtu(out, exports::flow_grid(record, sections));
    });
  }

  void write_series(const fs::path& path, const study::Realization& realization,
                    const std::vector<std::string>& sections, std::vector<double> snapshots) {
    const auto& common = result_.provenance().common.arrays;
    const auto own = common.find(sections.front() + "fields/snapshot_time");
    if (snapshots.empty() && own == common.end()) snapshots = realization.frames(usual_frames, sections);
    const std::vector<double>& times = snapshots.empty() ? own->second.values : snapshots;
    std::vector<std::string> frames;
    for (std::size_t i = 0; i < times.size(); ++i) {
      frames.push_back(fmt::format("{}-{:03}.vtu", path.stem().string(), i));
      claim(path.parent_path() / frames.back());
    }

    const store::Record record = realization.fields(snapshots);
    exports::Grid grid = exports::flow_grid(record, sections);
    grid.cell_data.push_back({"concentration"});
    for (std::size_t i = 0; i < times.size(); ++i) {
      grid.cell_data.back().values = exports::concentration(record, sections, i);
      store::write_whole(path.parent_path() / frames[i], [&](std::ostream& out) { exports::write_vtu(out, grid); });
    }
    store::write_whole(path, [&](std::ostream& out) { exports::write_pvd(out, times, frames); });
    summary_.json["times"] = times;
  }

  void write_network(const fs::path& path, const study::Realization& realization) const {
    const std::string_view name = format_.name;
    const auto accept = [&](int dimension) {
      if (name == "geojson" && dimension == 3) {
        throw InputError("GeoJSON holds traces; name a section of this 3D network with --section");
      }
      if ((name == "dfnworks" || name == "fab") && dimension == 2) {
        throw InputError(fmt::format("--format {} holds 3D fractures; use geojson, porepy or vtk for traces", name));
      }
    };
    const study::Realization::Rock rock = realization.network(section_, accept);
    store::write_whole(path, [&](std::ostream& out) {
      if (name == "vtk") exports::write_legacy_vtk(out, exports::network_grid(rock.network));
      if (name == "geojson") exports::write_geojson(out, rock.network, invocation_.text("--crs").value_or(""));
      if (name == "porepy") exports::write_porepy(out, rock.network, rock.box);
      if (name == "dfnworks") exports::write_dfnworks(out, rock.network);
      if (name == "fab") exports::write_fab(out, rock.network);
    });
  }

  const Invocation& invocation_;
  const Format& format_;
  std::string name_;
  store::ResultFile result_;
  std::optional<std::string> section_;
  study::Summary summary_;
  std::vector<std::string> files_;
};

}  // namespace

Command export_command() {
  return {.name = "export",
          .summary = "Write a result's tables, or one realization's fields, mesh or network, for other programs",
          .example = "kluft export sfg.h5 --realization 3 --output plume.pvd",
          .positional = {"RESULT", "the result of a study"},
          .options = {{"--format", "NAME",
                       "tables: metrics, curves, bands; fields: vtu, pvd, msh, h5; network: vtk, geojson, porepy, "
                       "dfnworks, fab (default: by the extension of --output, else metrics)"},
                      {"--realization", "N", "this one (default: all in a table, else the first)"},
                      {"--section", "NAME", "this section alone; of a network, its traces there"},
                      {"--curve", "NAME", "the datasets for curves and bands (default: breakthrough)"},
                      {"--snapshots", "T1,T2", "times of the concentration, in seconds or as 15m, 2h, 30d"},
                      {"--frames", "N",
                       "instead, N even steps until 95 % has arrived (default for pvd: the case's, or 20)"},
                      {"--crs", "NAME", "the coordinate system to name in GeoJSON, such as EPSG:25832"},
                      {"--inputs", "FOLDER", "where the case's folder is now, if it has moved"}},
          .run = [](const Invocation& invocation) { return Export(invocation).run(); },
          .before_mpi = mesh::start_mesher,
          .checks_output = true};
}

}  // namespace kluft::cli
