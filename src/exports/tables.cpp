#include "exports/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "core/side_names.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "store/layout.hpp"

namespace kluft::exports {
namespace {

std::string number_cell(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }

std::string text_cell(std::string_view text) {
  const bool is_formula = text.find_first_of("=+-@\t\r") == 0;
  // A semicolon or tab separates cells where the comma is the decimal mark.
  if (!is_formula && text.find_first_of(",;\"\n\r\t") == std::string_view::npos) return std::string(text);
  std::string cell = is_formula ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string heading(const std::string& name, const std::string& units) {
  return text_cell(units.empty() || units == "1" ? name : fmt::format("{} ({})", name, units));
}

using Visitor = std::function<void(const Outcome&, const store::Record&)>;

void for_each(const store::ResultFile& result, const TableSelection& selection, const Visitor& visit) {
  result.for_each([&](const Outcome& outcome) {
    if (selection.realization.value_or(outcome.realization) != outcome.realization) return;
    visit(outcome, outcome.status == Status::completed ? store::deserialize_record(outcome.content) : store::Record());
  });
}

/// The selected datasets of fixed shape. Timings are left out, so that a table depends on the case and seed alone.
std::map<std::string, store::Layout::Field> fixed_fields(const store::ResultFile& result,
                                                         const TableSelection& selection) {
  store::Layout layout;
  for_each(result, selection, [&](const Outcome&, const store::Record& record) { layout.add(record); });
  std::erase_if(layout.fields, [&](const auto& entry) {
    return entry.second.ragged || entry.first.starts_with("timings/") || !entry.first.starts_with(selection.group);
  });
  return layout.fields;
}

/// Where a section's solute leaves by one side alone, that side's curve is the section's own.
void drop_repeated_totals(std::map<std::string, store::Layout::Field>& curves) {
  std::map<std::string, std::vector<std::string>> outlets;  // by the path of their total
  for (const auto& entry : curves) {
    const std::vector<std::string_view> parts = formats::words(entry.first, "/");
    if (parts.size() != 5 || parts[2] != "outlets") continue;
    outlets[fmt::format("{}/{}/{}", parts[0], parts[1], parts[4])].push_back(entry.first);
  }
  for (const auto& [total, paths] : outlets) {
    const bool is_side = names_side(formats::words(paths[0], "/")[3]);
    if (paths.size() == 1 && is_side && curves.contains(total)) curves.erase(paths[0]);
  }
}

/// The datasets of one name, and where each of their values stands.
class Curves {
 public:
  Curves(const store::ResultFile& result, const TableSelection& selection) : shared_(result.shared()) {
    std::set<std::string> names;
    std::map<std::size_t, std::map<std::string, store::Layout::Field>> by_rank;
    for (const auto& [path, field] : fixed_fields(result, selection)) {
      if (field.dimensions.empty()) continue;
      names.insert(store::split_path(path).second);
      if (('/' + path).ends_with('/' + selection.curve)) by_rank[field.dimensions.size()][path] = field;
    }
    if (by_rank.empty()) {
      throw InputError(fmt::format("the result has no curves named {}; {}", formats::excerpt(selection.curve),
                                   names.empty() ? "it has none at all" : "--curve takes " + formats::joined(names)));
    }
    // The same curves may be stored once more by level or refinement; a longer part of their path selects those.
    auto& fields = by_rank.begin()->second;
    drop_repeated_totals(fields);
    for (const auto& [path, field] : fields) {
      const auto [header, rows] = axes(path, field.dimensions);
      if (places_.empty()) std::tie(header_, units_) = std::pair(header, field.units);
      if (header == header_ && field.units == units_) places_[path] = rows;
    }
  }

  /// The headings of the axes, each followed by a comma.
  const std::string& header() const { return header_; }
  const std::string& units() const { return units_; }
  /// By dataset, the axes' cells for each value.
  const std::map<std::string, std::vector<std::string>>& places() const { return places_; }
  const store::Record& shared() const { return shared_; }

 private:
  /// In the dataset's group or one above; null if there is none.
  const store::Array* scale(std::string path, const store::Dimension& dimension) const {
    while (!path.empty()) {
      path = store::split_path(path.substr(0, path.size() - 1)).first;
      const auto found = shared_.arrays.find(path + dimension.name);
      if (found != shared_.arrays.end() && found->second.values.size() == dimension.size) return &found->second;
    }
    return nullptr;
  }

  std::pair<std::string, std::vector<std::string>> axes(const std::string& path,
                                                        const std::vector<store::Dimension>& dimensions) const {
    std::string header;
    std::vector<std::string> rows{""};
    for (const store::Dimension& dimension : dimensions) {
      const store::Array* axis = scale(path, dimension);
      header += heading(dimension.name, axis != nullptr ? axis->units : "") + ',';
      std::vector<std::string> longer;
      for (const std::string& row : rows) {
        for (std::size_t i = 0; i < dimension.size; ++i) {
          longer.push_back(row + number_cell(axis != nullptr ? axis->values[i] : static_cast<double>(i)) + ',');
        }
      }
      rows = std::move(longer);
    }
    return {header, rows};
  }

  store::Record shared_;
  std::string header_;
  std::string units_;
  std::map<std::string, std::vector<std::string>> places_;
};

}  // namespace

void write_metrics(std::ostream& out, const store::ResultFile& result, const TableSelection& selection) {
  std::vector<std::pair<std::string, std::size_t>> columns;
  out << "realization,status,";
  const auto by_path = fixed_fields(result, selection);
  std::vector<std::pair<std::string, store::Layout::Field>> fields(by_path.begin(), by_path.end());
  // The sections' own metrics first, then their outlets', and the diagnostics after them.
  std::stable_partition(fields.begin(), fields.end(),
                        [](const auto& entry) { return entry.first.find("/outlets/") != std::string::npos; });
  std::stable_partition(fields.begin(), fields.end(), [](const auto& entry) {
    return entry.first.starts_with("sections/") && formats::words(entry.first, "/").size() == 3;
  });
  for (const auto& [path, field] : fields) {
    const bool by_level = field.dimensions.size() == 1 && field.dimensions.front().name == "level";
    if (!field.dimensions.empty() && !by_level) continue;
    for (std::size_t i = 0; i < store::element_count(field.dimensions); ++i) {
      columns.emplace_back(path, i);
      out << heading(by_level ? fmt::format("{}[{}]", path, i) : path, field.units) << ',';
    }
  }
  const store::Record shared = result.shared();
  const auto weights = shared.arrays.find("posterior/weight");
  out << (weights != shared.arrays.end() ? "posterior/weight," : "") << "reason\n";
  for_each(result, selection, [&](const Outcome& outcome, const store::Record& record) {
    const bool failed = outcome.status == Status::failed;
    out << fmt::format("{},{},", outcome.realization,
                       failed                              ? "failed"
                       : outcome.status == Status::pending ? "pending"
                                                           : "completed");
    for (const auto& [path, index] : columns) {
      const auto found = record.arrays.find(path);
      out << (found == record.arrays.end() ? "" : number_cell(found->second.values[index])) << ',';
    }
    if (weights != shared.arrays.end())
      out << number_cell(weights->second.values.at(outcome.realization - result.first())) << ',';
    out << (failed ? text_cell(outcome.content) : "") << '\n';
  });
}

void write_curves(std::ostream& out, const store::ResultFile& result, const TableSelection& selection) {
  const Curves curves(result, selection);
  out << "dataset,realization," << curves.header() << heading(store::split_path(selection.curve).second, curves.units())
      << '\n';
  for_each(result, selection, [&](const Outcome& outcome, const store::Record& record) {
    for (const auto& [path, places] : curves.places()) {
      const auto found = record.arrays.find(path);
      if (found == record.arrays.end()) continue;
      const std::string start = fmt::format("{},{},", text_cell(path), outcome.realization);
      for (std::size_t i = 0; i < places.size(); ++i) {
        out << start << places[i] << number_cell(found->second.values[i]) << '\n';
      }
    }
  });
}

void write_bands(std::ostream& out, const store::ResultFile& result, const TableSelection& selection) {
  const Curves curves(result, selection);
  const auto stored = [&](const std::string& path) -> const std::vector<double>& {
    const auto found = curves.shared().arrays.find(path);
    if (found == curves.shared().arrays.end()) throw InputError("the result has no statistics " + path);
    return found->second.values;
  };
  // Chains have only a posterior, and an ensemble without observations none.
  const std::string& first = curves.places().begin()->first;
  const bool has_posterior = curves.shared().arrays.contains("posterior/" + first + "/mean");
  const bool has_prior = result.provenance().kind != "infer" || !has_posterior;
  const std::vector<std::string> names{"mean", "standard_error", "min", "max"};
  const std::vector<double>& levels = stored("quantile");
  const auto head_quantiles = [&](std::string_view start) {
    for (const double level : levels)
      out << ',' << heading(fmt::format("{}q{:02.0f}", start, 100 * level), curves.units());
  };
  out << "dataset," << curves.header() << (has_prior ? "count" : "");
  if (has_prior) {
    for (const std::string& name : names) out << ',' << heading(name, curves.units());
    head_quantiles("");
  }
  if (has_posterior) {
    out << (has_prior ? "," : "") << heading("posterior_mean", curves.units());
    head_quantiles("posterior_");
  }
  out << '\n';
  for (const auto& [path, places] : curves.places()) {
    const auto [parent, own] = store::split_path(path);
    const std::string prior = fmt::format("{}statistics/{}/", parent, own);
    const std::string posterior = "posterior/" + path + '/';
    const std::size_t size = places.size();
    for (std::size_t i = 0; i < size; ++i) {
      std::vector<std::string> cells;
      const auto add = [&](const std::string& dataset, std::size_t count) {
        for (std::size_t k = 0; k < count; ++k) cells.push_back(number_cell(stored(dataset).at(k * size + i)));
      };
      if (has_prior) {
        add(prior + "count", 1);
        for (const std::string& name : names) add(prior + name, 1);
        add(prior + "quantiles", levels.size());
      }
      if (has_posterior) {
        add(posterior + "mean", 1);
        add(posterior + "quantiles", levels.size());
      }
      out << text_cell(path) << ',' << places[i] << formats::joined(cells, ",") << '\n';
    }
  }
}

}  // namespace kluft::exports
