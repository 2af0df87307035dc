#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "formats/records.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

constexpr std::size_t max_las_curves = 10'000;

/// "MNEMONIC.UNIT  VALUE : DESCRIPTION"
struct LasItem {
  std::string_view mnemonic;
  std::string_view unit;
  std::string_view value;
};

LasItem parse_las_item(std::string_view line) {
  LasItem item{trimmed(take_until(line, '.'))};
  item.unit = line.substr(0, line.find_first_of(" \t:"));
  line.remove_prefix(item.unit.size());
  item.value = trimmed(take_until(line, ':'));
  return item;
}

std::optional<double> las_number(std::string_view text) {
  const auto number = parse_number(text);
  return number ? number : parse_number(text, ',');
}

/// A section of data with the curves that were defined before it.
struct LasData {
  std::string title;
  std::vector<LasItem> curves;
  std::size_t curves_line = 0;
  std::size_t title_line = 0;
  std::string_view text;
};

class LasReader {
 public:
  LasReader(std::string_view text, const std::string& name) : name_(name) {
    LasData next;
    char section = 0;
    for (std::size_t number = 1; !text.empty(); ++number) {
      const std::string_view line = trimmed(take_until(text, '\n'));
      if (line.empty() || line.starts_with('#')) continue;
      if (line.starts_with('~')) {
        const auto parts = words(line, "~ \t|");
        next.title = parts.empty() ? "?" : lower_case(parts[0]);
        section = kind_of(next.title);
        if (section == 'c') next = {.curves_line = number};
        if (section != 'a') continue;
        next.title_line = number;
        sections_.push_back(std::exchange(next, {}));
      } else if (section == 'a') {
        std::string_view& data = sections_.back().text;
        const char* start = data.empty() ? line.data() : data.data();
        if (data.empty()) sections_.back().title_line = number - 1;
        data = {start, line.data() + line.size()};
      } else if (section == 'c') {
        next.curves.push_back(parse_las_item(line));
        if (next.curves.size() > max_las_curves)
          fail(number, fmt::format("more than the limit of {} curves", max_las_curves));
      } else if (section == 'v' || section == 'w') {
        read_setting(parse_las_item(line));
      }
    }
  }

  Records read(const std::string& wanted) const {
    const LasData& data = choose(wanted);
    if (data.curves.empty()) fail(data.title_line, "the data come without a ~Curve section that names them");
    Records records{.header_line = data.curves_line, .is_sampled = is_sampled_ && sections_.size() == 1};
    for (const LasItem& curve : data.curves) {
      records.header.emplace_back(curve.mnemonic);
      records.units.emplace_back(curve.unit);
    }
    if (records.units[0].empty()) records.units[0] = depth_unit_;

    const Cells cells(std::string(data.text), separator_ != 0 ? separator_ : detect_separator(data.text), name_);
    std::vector<std::string_view> values;
    std::size_t line = 0;
    for (const Cells::Row& row : cells.rows()) {
      if (row.comment) continue;
      if (values.empty()) line = data.title_line + row.line;
      const std::size_t count = row.fields == data.curves.size() ? row.fields : row.size;
      for (std::size_t i = 0; i < count; ++i) {
        const std::string_view cell = cells.at(row, i);
        values.push_back(null_ && las_number(cell) == null_ ? "" : cell);
      }
      if (is_wrapped_ && values.size() < data.curves.size()) continue;
      if (values.size() != data.curves.size()) break;
      records.cells.add_row(line, values);
      values.clear();
    }
    if (!values.empty()) {
      fail(line, fmt::format("the row has {} values, but the log has {} curves", values.size(), data.curves.size()));
    }
    return records;
  }

 private:
  /// The letter that version 2.0 would give the section.
  static char kind_of(const std::string& title) {
    if (title.find("_data") != std::string::npos) return 'a';
    if (title.find("_definition") != std::string::npos) return 'c';
    return title.find("_param") != std::string::npos ? 'p' : title[0];
  }

  void read_setting(const LasItem& item) {
    const std::string key = lower_case(item.mnemonic);
    // A writer may leave out the space that tells a value from a unit.
    const std::string value = lower_case(item.value.empty() ? item.unit : item.value);
    if (key == "wrap") is_wrapped_ = value.starts_with('y');
    if (key == "null") null_ = las_number(value);
    if (key == "step") is_sampled_ = las_number(value).value_or(0) != 0;
    if (key == "strt") depth_unit_ = item.unit;
    if (key == "dlm") separator_ = value == "comma" ? ',' : value == "tab" ? '\t' : ' ';
  }

  const LasData& choose(const std::string& wanted) const {
    if (sections_.empty()) throw InputError(name_ + ": the LAS file has no section of data, ~A");
    if (sections_.size() == 1) return sections_[0];
    std::vector<std::string> titles;
    for (const LasData& data : sections_) {
      if (data.title == lower_case(wanted)) return data;
      titles.push_back(data.title);
    }
    fail(sections_[1].title_line,
         "the LAS file has several sections of data; the option sheet takes one of " + excerpt(joined(titles)));
  }

  [[noreturn]] void fail(std::size_t line, std::string_view cause) const {
    throw InputError(fmt::format("{}:{}: {}", name_, line, cause));
  }

  const std::string& name_;
  std::vector<LasData> sections_;
  std::optional<double> null_;
  std::string_view depth_unit_;
  char separator_ = 0;
  bool is_wrapped_ = false;
  bool is_sampled_ = false;
};

}  // namespace

bool is_las(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = trimmed(take_until(text, '\n'));
    if (line.empty() || line.starts_with('#')) continue;
    return line.size() > 1 && line[0] == '~' && std::string_view("VvWwCc").find(line[1]) != std::string_view::npos;
  }
  return false;
}

Records read_las(std::string_view text, const std::string& name, const std::string& section) {
  if (static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n')) > max_table_lines) {
    throw InputError(fmt::format("{}: the log has more than the limit of {} lines", name, max_table_lines));
  }
  return LasReader(text, name).read(section);
}

}  // namespace kluft::formats
