#include "formats/table_layout.hpp"

#include <algorithm>
#include <span>

#include "formats/angles.hpp"
#include "formats/text.hpp"
#include "formats/units.hpp"

namespace kluft::formats {
namespace {

/// The data must start within this many rows that are not comments.
constexpr std::size_t sample_rows = 500;

struct SampledRow {
  std::size_t index = 0;
  std::size_t numbers = 0;
  std::size_t texts = 0;
};

/// A number, or something else that no header holds.
bool is_value(std::string_view cell) { return is_number(cell) || is_geometry(cell) || is_logged_angle(cell); }

SampledRow sampled(const Cells& cells, std::size_t index) {
  const Cells::Row& row = cells.rows()[index];
  SampledRow result{index};
  for (std::size_t i = 0; i < row.size; ++i) {
    const std::string_view cell = cells.at(row, i);
    if (!is_missing(cell)) ++(is_value(cell) ? result.numbers : result.texts);
  }
  return result;
}

/// Of rows with numbers; the last of equal ones. Titles and footers with numbers in them stand apart from the data.
std::span<const SampledRow> longest_run(std::span<const SampledRow> sample) {
  std::span<const SampledRow> longest;
  std::size_t start = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    if (sample[i].numbers == 0) start = i + 1;
    if (i + 1 - start >= longest.size()) longest = sample.subspan(start, i + 1 - start);
  }
  return longest;
}

/// What the rows of data have in common.
struct Pattern {
  std::size_t width = 0;   ///< the median
  std::vector<int> votes;  ///< by column: numbers less texts
};

Pattern pattern_of(const Cells& cells, const std::vector<SampledRow>& sample) {
  Pattern pattern;
  std::vector<std::size_t> widths;
  for (const SampledRow& entry : longest_run(sample)) {
    const Cells::Row& row = cells.rows()[entry.index];
    widths.push_back(row.size);
    pattern.votes.resize(std::max<std::size_t>(pattern.votes.size(), row.size));
    for (std::size_t i = 0; i < row.size; ++i) {
      if (!is_missing(cells.at(row, i))) pattern.votes[i] += is_value(cells.at(row, i)) ? 1 : -1;
    }
  }
  std::sort(widths.begin(), widths.end());
  if (!widths.empty()) pattern.width = widths[widths.size() / 2];
  return pattern;
}

bool follows(const Cells& cells, const SampledRow& entry, const Pattern& pattern) {
  const auto numeric = std::count_if(pattern.votes.begin(), pattern.votes.end(), [](int vote) { return vote > 0; });
  if (entry.numbers < (numeric > 1 ? 2 : 1)) return false;
  const Cells::Row& row = cells.rows()[entry.index];
  for (std::size_t i = 0; i < std::min<std::size_t>(row.size, pattern.votes.size()); ++i) {
    const std::string_view cell = cells.at(row, i);
    if (pattern.votes[i] >= 0 && !is_missing(cell) && !is_value(cell)) return false;
  }
  return true;
}

std::vector<std::string> texts_of(const Cells& cells, const Cells::Row& row) {
  std::vector<std::string> texts;
  texts.reserve(row.fields);
  for (std::size_t i = 0; i < row.fields; ++i) texts.emplace_back(cells.at(row, i));
  return texts;
}

/// Between spaces, "x (m)" has been cut in two.
std::vector<std::string> with_units_joined(const std::vector<std::string>& parts) {
  std::vector<std::string> labels;
  for (const std::string& part : parts) {
    if (!labels.empty() && (part.starts_with('(') || part.starts_with('['))) {
      labels.back().append(" ").append(part);
    } else {
      labels.push_back(part);
    }
  }
  return labels;
}

/// The row's labels if it can head data of this width, or none.
std::vector<std::string> as_header(const Cells& cells, const Cells::Row& row, char separator, std::size_t width) {
  std::vector<std::string> labels = texts_of(cells, row);
  if (row.size == 1 && width > 1) {
    // Some writers separate the header otherwise than the data.
    const auto parts = words(cells.at(row, 0), " \t,;");
    labels.assign(parts.begin(), parts.end());
    separator = ' ';
  }
  if (separator == ' ') labels = with_units_joined(labels);
  if (width == 0) return labels;
  if (separator == ' ') return labels.size() == width ? labels : std::vector<std::string>();
  // A header that is too short must be seen: its rows may have been cut at decimal commas.
  const std::size_t least = std::min<std::size_t>(row.comment ? width : 3, width);
  return row.size >= least ? labels : std::vector<std::string>();
}

bool is_units_row(const Cells& cells, const Cells::Row& row) {
  int balance = 0;
  for (std::size_t i = 0; i < row.size; ++i) {
    const std::string_view cell = cells.at(row, i);
    if (!cell.empty()) balance += is_unit(cell) || cell.starts_with('(') || cell.starts_with('[') ? 1 : -1;
  }
  return balance >= 0;
}

/// Looks upward from row `end` for a header among the comments, or among the other rows.
bool find_header(const Cells& cells, std::size_t end, bool comment, char separator, std::size_t width,
                 TableLayout& layout) {
  const auto& rows = cells.rows();
  const auto is_text = [&](std::size_t i) { return rows[i].comment == comment && sampled(cells, i).numbers == 0; };
  for (std::size_t i = end; i-- > 0;) {
    if (!is_text(i) || (i > 0 && is_units_row(cells, rows[i]) && sampled(cells, i - 1).numbers == 0)) continue;
    layout.header = as_header(cells, rows[i], separator, width);
    if (layout.header.empty()) continue;
    layout.header_line = rows[i].line;
    layout.first_data = i + 1;
    if (i + 1 < end && sampled(cells, i + 1).numbers == 0 && is_units_row(cells, rows[i + 1])) {
      layout.units = texts_of(cells, rows[layout.first_data++]);
    }
    layout.titles = std::count_if(rows.begin(), rows.begin() + i, [](const Cells::Row& row) { return !row.comment; });
    return true;
  }
  return false;
}

}  // namespace

TableLayout find_layout(const Cells& cells, char separator) {
  std::vector<SampledRow> sample;
  for (std::size_t i = 0; i < cells.rows().size() && sample.size() < sample_rows; ++i) {
    if (!cells.rows()[i].comment) sample.push_back(sampled(cells, i));
  }
  const Pattern pattern = pattern_of(cells, sample);
  const auto data = std::find_if(sample.begin(), sample.end(), [&](const SampledRow& entry) {
    return follows(cells, entry, pattern) || (entry.texts == 0 && entry.numbers > 1);
  });
  TableLayout layout;
  const std::size_t end = data == sample.end() ? std::min(cells.rows().size(), sample_rows) : data->index;
  if (find_header(cells, end, false, separator, pattern.width, layout)) return layout;
  if (find_header(cells, end, true, separator, pattern.width, layout)) return layout;
  const auto first = std::find_if(sample.begin(), data,
                                  [](const SampledRow& r) { return r.numbers > std::max<std::size_t>(r.texts, 1); });
  layout.titles = first == sample.end() ? 0 : first - sample.begin();
  layout.first_data = first == sample.end() ? 0 : first->index;
  return layout;
}

}  // namespace kluft::formats
