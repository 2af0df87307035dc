#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "case/file_keys.hpp"
#include "case/file_state.hpp"
#include "case/file_variation.hpp"
#include "case/syntax_hint.hpp"
#include "formats/text.hpp"
#include "formats/units.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::cases {

namespace fs = std::filesystem;

struct CaseTable::Place {
  std::shared_ptr<CaseFile::State> state;
  const CaseNode* node;  ///< null if the table is missing
  std::string path;      ///< "network.sets.0"
  std::string listed;    ///< "network.sets"
  std::string origin;    ///< of the table, or of the nearest one around it
  std::string unit;      ///< what a star in a listed unit stands for

  const CaseNode* peek(std::string_view key) const {
    const CaseNode* found = node;
    while (found != nullptr && !key.empty()) found = found->child(formats::take_until(key, '.'));
    return found;
  }

  /// Refuses a key that no user could set, because it is not listed.
  const CaseNode* find(std::string_view key) const {
    if (!KeyList::built_in().contains(dotted(listed, key))) {
      throw std::logic_error(fmt::format("the key {} is not listed in src/case/keys", dotted(listed, key)));
    }
    return peek(key);
  }

  /// As find, but anything may be asked of the top level, where a command meets the tables of others.
  const CaseNode* probe(std::string_view key) const { return path.empty() ? peek(key) : find(key); }

  [[noreturn]] void fail(const CaseNode* at, std::string_view key, std::string_view cause) const {
    const std::string name = dotted(path, key);
    throw InputError(fmt::format("{}: {}{}{}", at ? at->origin : origin, name, name.empty() ? "" : ": ", cause));
  }

  [[noreturn]] void refuse(const CaseNode& value, std::string_view key, std::string_view expected,
                           const std::string& remark = {}) const {
    const std::string found = value.is<std::string>()
                                  ? "the text " + formats::excerpt(std::get<std::string>(value.value))
                              : !value.with_unit.empty()    ? formats::excerpt(value.with_unit)
                              : value.is<CaseNode::Table>() ? "a table"
                              : value.is<CaseNode::Array>() ? fmt::format("an array of {}", value.children.size())
                                                            : toml_value(value);
    const std::string meant = value.is<std::string>() ? number_meant(std::get<std::string>(value.value)) : "";
    const std::string hint = !meant.empty() ? "; write " + meant : remark.empty() ? "" : "; " + remark;
    fail(&value, key, fmt::format("must be {}, not {}{}", expected, found, hint));
  }

  void note(std::string_view key, CaseNode value) const { state->resolved[dotted(path, key)] = std::move(value); }

  const CaseNode& take(std::string_view key) const {
    const CaseNode* found = find(key);
    if (found == nullptr) fail(nullptr, key, "this key is required");
    note(key, *found);
    return *found;
  }

  /// As take, with numbers in place of the texts that give a unit.
  CaseNode take_numbers(std::string_view key) const {
    CaseNode value = take(key);
    convert_units(value, key, 0);
    note(key, value);
    return value;
  }

  void convert_units(CaseNode& value, std::string_view key, std::size_t column) const;
  double in_listed_unit(const CaseNode& value, std::string_view key, std::string_view wanted) const;
  double number(const CaseNode& value, std::string_view key, Range range) const;
  std::vector<double> numbers(const CaseNode& value, std::string_view key, std::size_t count, Range range) const;
  std::string text(const CaseNode& value, std::string_view key) const;

  struct Found {
    fs::path path;
    std::string written;  ///< as the resolved case has it
  };
  Found locate(const CaseNode& value, std::string_view key) const;

  std::shared_ptr<const Place> inner(std::string_view key, const CaseNode* table, std::string_view index = {}) const {
    return std::make_shared<Place>(Place{state, table, dotted(dotted(path, key), index), dotted(listed, key),
                                         table ? table->origin : origin, unit});
  }

  const CaseNode* open(std::string_view key) const {
    if (path.empty()) state->opened.emplace(key.substr(0, key.find('.')));
    return probe(key);
  }
};

namespace {

bool allows(Range range, double value) { return range.demand(value).empty(); }

std::string describe(Range range) {
  std::vector<std::string> limits;
  if (range.low > -infinity)
    limits.push_back(fmt::format("{} {}", range.excludes_low ? "above" : "at least", range.low));
  if (range.high < infinity) limits.push_back(fmt::format("at most {}", range.high));
  return formats::joined(limits, " and ");
}

/// The path that a Windows user meant. TOML has read the \t of "maps\traces.csv" as a tab.
std::string with_slashes(std::string_view written) {
  std::string path;
  for (const char c : written) {
    const std::size_t escape = std::string_view("\b\t\n\f\r").find(c);
    if (escape != std::string_view::npos) path += '/';
    path += escape != std::string_view::npos ? "btnfr"[escape] : c == '\\' ? '/' : c;
  }
  return path;
}

std::optional<fs::path> find_input(const fs::path& folder, const std::string& written) {
  if (written.size() > 4096) return std::nullopt;
  const auto found = formats::find_in_any_case(folder / written);
  return found ? found : formats::find_in_any_case(folder / with_slashes(written));
}

bool solves_volume(const CaseNode& root) {
  const CaseNode* flow = root.child("flow");
  const CaseNode* dimension = flow != nullptr ? flow->child("dimension") : nullptr;
  return dimension != nullptr && toml_value(*dimension) == "3";
}

}  // namespace

void CaseTable::Place::convert_units(CaseNode& value, std::string_view key, std::size_t column) const {
  for (std::size_t i = 0; value.is<CaseNode::Array>() && i < value.children.size(); ++i) {
    convert_units(value.children[i], key, i);
  }
  if (!value.is<std::string>()) return;
  const std::string text = std::get<std::string>(value.value);
  // Other text is refused as no number, with a hint where "1d-3" or "1,5" was meant for one.
  if (!formats::split_amount(text) || !number_meant(text).empty()) return;
  const std::string units = with_unit(KeyList::built_in().unit(dotted(listed, key)), unit);
  if (units.empty() || units.find('*') != std::string::npos) refuse(value, key, "a number without a unit");
  const std::vector<std::string_view> by_column = formats::words(units, ",");
  value.value = in_listed_unit(value, key, formats::trimmed(by_column[std::min(column, by_column.size() - 1)]));
  value.with_unit = text;
}

double CaseTable::Place::in_listed_unit(const CaseNode& value, std::string_view key, std::string_view wanted) const {
  const std::string& text = std::get<std::string>(value.value);
  const formats::Amount amount = formats::split_amount(text).value_or(formats::Amount{});
  std::string_view in_volume = wanted;
  const std::string_view in_section = formats::trimmed(formats::take_until(in_volume, '|'));
  in_volume = formats::trimmed(in_volume);
  const std::string_view own = !in_volume.empty() && solves_volume(state->root) ? in_volume : in_section;
  if (const auto number = formats::convert(amount, own)) return *number;
  if (const auto number = in_volume.empty() ? std::nullopt : formats::convert(amount, in_volume)) {
    state->warnings[dotted(path, key)] = fmt::format(
        "{} is {}, and the section is taken to be 1 m thick; divide by the rock's thickness and write the unit as {}/m",
        dotted(path, key), formats::excerpt(text), amount.unit);
    return *number;
  }
  std::string remark = formats::fault_of_unit(amount.unit, own);
  if (amount.unit.starts_with(',')) remark = "write a decimal point, and no mark for thousands";
  for (const std::string& other : KeyList::built_in().alternatives(dotted(listed, key))) {
    const std::string units = KeyList::built_in().unit(dotted(listed, other));
    for (const std::string_view fitting : formats::words(units, "|")) {
      if (formats::convert(amount, fitting)) remark = "that is a unit of the key " + other;
    }
  }
  refuse(value, key, formats::describe_unit(own), remark);
}

double CaseTable::Place::number(const CaseNode& value, std::string_view key, Range range) const {
  if (!value.is<double>() && !value.is<std::int64_t>()) refuse(value, key, "a number");
  const double result =
      value.is<double>() ? std::get<double>(value.value) : static_cast<double>(std::get<std::int64_t>(value.value));
  if (!allows(range, result)) refuse(value, key, std::isfinite(result) ? describe(range) : "finite");
  return result;
}

std::vector<double> CaseTable::Place::numbers(const CaseNode& value, std::string_view key, std::size_t count,
                                              Range range) const {
  if (!value.is<CaseNode::Array>() && count <= 1) return {number(value, key, range)};
  if (!value.is<CaseNode::Array>() || (count > 0 && value.children.size() != count)) {
    refuse(value, key, fmt::format("an array of {} numbers", count));
  }
  std::vector<double> result;
  result.reserve(value.children.size());
  for (const CaseNode& element : value.children) result.push_back(number(element, key, range));
  return result;
}

std::string CaseTable::Place::text(const CaseNode& value, std::string_view key) const {
  if (value.is<std::string>()) return std::get<std::string>(value.value);
  if (value.typed.empty() || value.is<CaseNode::Table>() || value.is<CaseNode::Array>()) {
    refuse(value, key, "text in quotes");
  }
  return value.typed;
}

int CaseTable::edition() const {
  const std::shared_ptr<CaseFile::State>& state = place_->state;
  const CaseTable root(std::make_shared<Place>(Place{state, &state->root, "", "", state->path.string()}));
  return static_cast<int>(root.integer_or("edition", state->edition, {1, current_edition}));
}

CaseTable CaseTable::in_unit(std::string_view unit) const {
  auto place = std::make_shared<Place>(*place_);
  place->unit = unit;
  return CaseTable(std::move(place));
}

bool CaseTable::empty() const { return place_->node == nullptr || place_->node->children.empty(); }

bool CaseTable::has(std::string_view key) const { return place_->probe(key) != nullptr; }

bool CaseTable::is_table(std::string_view key) const { return has(key) && place_->peek(key)->is<CaseNode::Table>(); }

bool CaseTable::is_array(std::string_view key) const { return has(key) && place_->peek(key)->is<CaseNode::Array>(); }

std::size_t CaseTable::width(std::string_view key) const {
  if (!is_array(key)) return 0;
  return (is_array_of_arrays(key) ? place_->peek(key)->children[0] : *place_->peek(key)).children.size();
}

bool CaseTable::is_array_of_arrays(std::string_view key) const {
  return is_array(key) && !place_->peek(key)->children.empty() && place_->peek(key)->children[0].is<CaseNode::Array>();
}

bool CaseTable::is_text(std::string_view key) const { return has(key) && place_->peek(key)->is<std::string>(); }

bool CaseTable::is_word(std::string_view key) const {
  return is_text(key) && !formats::split_amount(std::get<std::string>(place_->peek(key)->value));
}

double CaseTable::number(std::string_view key, Range range) const {
  return place_->number(place_->take_numbers(key), key, range);
}

double CaseTable::number_or(std::string_view key, double fallback, Range range) const {
  if (place_->find(key)) return number(key, range);
  // A default that stands for "none" could not be loaded again.
  if (allows(range, fallback)) place_->note(key, {fallback});
  return fallback;
}

std::optional<double> CaseTable::maybe_number(std::string_view key, Range range) const {
  if (place_->find(key)) return number(key, range);
  return std::nullopt;
}

std::int64_t CaseTable::integer(std::string_view key, Range range) const {
  const CaseNode value = place_->take_numbers(key);
  const double number = place_->number(value, key, range);
  if (value.is<std::int64_t>()) return std::get<std::int64_t>(value.value);
  if (number != std::floor(number) || std::abs(number) > 0x1p53) place_->refuse(value, key, "a whole number");
  return static_cast<std::int64_t>(number);
}

std::int64_t CaseTable::integer_or(std::string_view key, std::int64_t fallback, Range range) const {
  if (place_->find(key)) return integer(key, range);
  if (allows(range, static_cast<double>(fallback))) place_->note(key, {fallback});
  return fallback;
}

bool CaseTable::flag_or(std::string_view key, bool fallback) const {
  if (!place_->find(key)) {
    place_->note(key, {fallback});
    return fallback;
  }
  const CaseNode& value = place_->take(key);
  if (!value.is<bool>()) place_->refuse(value, key, "true or false");
  return std::get<bool>(value.value);
}

std::string CaseTable::text(std::string_view key) const {
  std::string result = place_->text(place_->take(key), key);
  place_->note(key, {result});
  return result;
}

std::string CaseTable::text_or(std::string_view key, std::string_view fallback) const {
  if (place_->find(key)) return text(key);
  if (!fallback.empty()) place_->note(key, {std::string(fallback)});
  return std::string(fallback);
}

std::string CaseTable::choice(std::string_view key, const std::vector<std::string_view>& options,
                              std::string_view fallback) const {
  if (!place_->find(key)) {
    if (fallback.empty()) fail(key, "this key is required, and takes one of: " + formats::joined(options));
    return text_or(key, fallback);
  }
  const auto spelling = [](std::string_view word) {
    std::string plain = formats::lower_case(word);
    std::replace(plain.begin(), plain.end(), '-', '_');
    return plain;
  };
  const std::string given = spelling(text(key));
  for (const std::string_view option : options) {
    if (spelling(option) != given) continue;
    place_->note(key, {std::string(option)});
    return std::string(option);
  }
  place_->refuse(*place_->peek(key), key, "one of " + formats::joined(options));
}

std::string CaseTable::name_or(std::string_view key, std::string_view fallback) const {
  std::string name = fallback.empty() ? text(key) : text_or(key, fallback);
  const auto forbidden = [](unsigned char c) { return c < ' ' || c == 0x7F || c == '/' || c == '\\'; };
  if (name.empty() || name.size() > 200 || name == "." || name == ".." ||
      std::any_of(name.begin(), name.end(), forbidden)) {
    fail(key,
         formats::excerpt(name) + " cannot be a name: use 1 to 200 characters, without slashes or control characters");
  }
  return name;
}

CaseTable::Place::Found CaseTable::Place::locate(const CaseNode& value, std::string_view key) const {
  const std::string written = text(value, key);
  const fs::path folder = state->path.parent_path();
  auto found = find_input(folder, written);
  // The shell completes a path on the command line from the working directory.
  const bool is_from_shell = !found && value.origin.starts_with("--set");
  if (is_from_shell) found = find_input({}, written);
  if (!found) {
    fail(&value, key,
         fmt::format("there is no file {}; paths are relative to the case file",
                     (folder / with_slashes(written)).string()));
  }
  if (written.empty() || fs::is_directory(*found))
    fail(&value, key, formats::excerpt(written) + " is a directory, not a file");
  return {*found, is_from_shell ? fs::absolute(*found).string() : written};
}

fs::path CaseTable::file(std::string_view key) const {
  const Place::Found found = place_->locate(place_->take(key), key);
  place_->note(key, {found.written});
  return place_->state->inputs[dotted(place_->path, key)] = found.path;
}

std::vector<fs::path> CaseTable::files(std::string_view key) const {
  if (!is_array(key)) return {file(key)};
  CaseNode list = place_->take(key);
  if (list.children.empty()) fail(key, "must name at least one file");
  std::vector<fs::path> paths;
  for (CaseNode& element : list.children) {
    const Place::Found found = place_->locate(element, key);
    element.value = found.written;
    paths.push_back(place_->state->inputs[dotted(dotted(place_->path, key), element.key)] = found.path);
  }
  place_->note(key, std::move(list));
  return paths;
}

std::vector<double> CaseTable::numbers(std::string_view key, std::size_t count, Range range) const {
  return place_->numbers(place_->take_numbers(key), key, count, range);
}

std::vector<std::vector<double>> CaseTable::rows(std::string_view key, std::size_t columns) const {
  const CaseNode value = place_->take_numbers(key);
  if (!value.is<CaseNode::Array>() || (!value.children.empty() && !value.children[0].is<CaseNode::Array>())) {
    fail(key, fmt::format("must be an array of arrays of {} numbers each, as in [[…], […]]", columns));
  }
  std::vector<std::vector<double>> result;
  result.reserve(value.children.size());
  for (const CaseNode& row : value.children) result.push_back(place_->numbers(row, dotted(key, row.key), columns, {}));
  return result;
}

std::vector<std::string> CaseTable::texts(std::string_view key) const {
  const CaseNode& value = place_->take(key);
  if (!value.is<CaseNode::Array>()) return {text(key)};
  std::vector<std::string> result;
  result.reserve(value.children.size());
  for (const CaseNode& element : value.children) result.push_back(place_->text(element, key));
  return result;
}

Vec2 CaseTable::vec2(std::string_view key) const {
  const auto values = numbers(key, 2);
  return {values[0], values[1]};
}

Vec3 CaseTable::vec3(std::string_view key) const {
  const auto values = numbers(key, 3);
  return {values[0], values[1], values[2]};
}

std::vector<Vec2> CaseTable::points(std::string_view key) const {
  std::vector<Vec2> result;
  for (const auto& row : rows(key, 2)) result.push_back({row[0], row[1]});
  return result;
}

CaseTable CaseTable::table(std::string_view key) const {
  const CaseNode* found = place_->open(key);
  if (found && !found->is<CaseNode::Table>()) place_->refuse(*found, key, "a table");
  return CaseTable(place_->inner(key, found));
}

std::vector<CaseTable> CaseTable::tables(std::string_view key) const {
  const CaseNode* found = place_->open(key);
  if (found == nullptr) return {};
  if (found->is<CaseNode::Table>()) return {table(key)};
  if (!found->is<CaseNode::Array>()) place_->refuse(*found, key, "an array of tables");
  std::vector<CaseTable> result;
  for (const CaseNode& element : found->children) {
    if (!element.is<CaseNode::Table>()) place_->refuse(element, dotted(key, element.key), "a table");
    result.push_back(CaseTable(place_->inner(key, &element, element.key)));
  }
  return result;
}

std::map<std::string, CaseTable> CaseTable::tables_by_key(std::string_view key) const {
  std::map<std::string, CaseTable> tables;
  const CaseTable outer = table(key);
  if (outer.empty()) return tables;
  for (const auto& [name, node] : keyed_tables(*outer.place_->node)) {
    KeyList::built_in().check(*node, outer.place_->listed);
    tables.emplace(name, CaseTable(place_->inner(key, node, name)));
  }
  return tables;
}

std::any& CaseTable::kept(std::string_view key) const { return (*place_->state->kept)[dotted(place_->path, key)]; }

const std::string& CaseTable::origin() const { return place_->origin; }

void CaseTable::fail(std::string_view key, std::string_view cause) const {
  place_->fail(place_->peek(key), key, cause);
}

std::string unit_of_key(std::string_view path) {
  std::string key;
  // What is not listed is the index or the name of an array's element.
  for (const std::string_view part : formats::words(path, ".[]")) {
    if (KeyList::built_in().contains(dotted(key, part))) key = dotted(key, part);
  }
  return KeyList::built_in().unit(key);
}

CaseTable CaseFile::root() const {
  return CaseTable(
      std::make_shared<CaseTable::Place>(CaseTable::Place{state_, &state_->root, "", "", path().string()}));
}

}  // namespace kluft::cases
