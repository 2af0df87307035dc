#include "store/result_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kluft/core/errors.hpp"
#include "store/format.hpp"
#include "store/hdf5.hpp"
#include "store/layout.hpp"

namespace kluft::store {
namespace {

using hdf5::Dataset;

/// The pieces of `text` that each end in `end`.
std::vector<std::string> pieces(const std::string& text, char end) {
  std::vector<std::string> found;
  for (std::size_t from = 0, to = 0; (to = text.find(end, from)) != std::string::npos; from = to + 1) {
    found.push_back(text.substr(from, to - from));
  }
  return found;
}

/// A dataset that came from a record.
struct Field {
  std::string path;
  std::string role;
  Dataset dataset;

  /// Without values. The record's dimensions are the dataset's last.
  Array blank() const {
    Array array{.units = hdf5::text_attribute(dataset.id(), "units").value_or(""), .ragged = role == format::ragged};
    const auto names = pieces(hdf5::text_attribute(dataset.id(), format::dimensions).value_or(""), '/');
    for (std::size_t index = 0; index < names.size(); ++index) {
      array.dimensions.push_back({names[index], dataset.shape().at(dataset.shape().size() - names.size() + index)});
    }
    return array;
  }
};

void read_fixed(const Field& field, std::uint64_t first_row, std::vector<Record>& records) {
  const std::vector<double> values = field.dataset.read(first_row, records.size());
  const std::uint64_t size = field.dataset.row_size();
  const Array blank = field.blank();
  for (std::size_t row = 0; row < records.size(); ++row) {
    const double* first = values.data() + row * size;
    if (size > 0 && std::bit_cast<std::uint64_t>(*first) == absent_bits) continue;
    (records[row].arrays[field.path] = blank).values.assign(first, first + size);
  }
}

void read_ragged(const hdf5::Id& file, const Field& field, std::uint64_t first_row, std::vector<Record>& records) {
  const auto starts = Dataset(file, field.path + format::start_suffix).read(first_row, records.size());
  const auto counts = Dataset(file, field.path + format::count_suffix).read(first_row, records.size());
  const Array blank = field.blank();
  for (std::size_t row = 0; row < records.size(); ++row) {
    if (starts[row] < 0) continue;
    Array& array = records[row].arrays[field.path] = blank;
    array.dimensions.at(0).size = static_cast<std::size_t>(counts[row]);
    array.values = field.dataset.read(static_cast<std::uint64_t>(starts[row]), array.dimensions.front().size);
  }
}

void read_texts(const Field& field, std::uint64_t first_row, std::vector<Record>& records) {
  const std::vector<std::string> texts = field.dataset.read_texts(first_row, records.size());
  for (std::size_t row = 0; row < records.size(); ++row) {
    if (!texts[row].empty()) records[row].texts[field.path] = texts[row];
  }
}

}  // namespace

struct ResultFile::State {
  std::string name;
  hdf5::Id file;
  Provenance provenance;
  std::vector<Field> fields;
  std::uint64_t first = 0;
  std::vector<Status> statuses;

  explicit State(const std::filesystem::path& path) : name(path), file(hdf5::open_file(path)) {
    const auto version = hdf5::integer_attribute(file, "format_version");
    if (!version) throw InputError(name + " is not a result of Kluft");
    if (*version > format::version) {
      throw InputError(fmt::format("{} has format {}, which needs a later Kluft", name, *version));
    }
    provenance = deserialize_provenance(Dataset(file, format::provenance).read_bytes());
    for (const std::string& found : hdf5::dataset_paths(file)) {
      Dataset dataset(file, found);
      if (found == format::realization) first = static_cast<std::uint64_t>(dataset.read(0, 1).at(0));
      if (found == format::status) {
        for (const double status : dataset.read(0, dataset.rows()))
          statuses.push_back(Status(static_cast<int>(status)));
      }
      if (auto role = hdf5::text_attribute(dataset.id(), format::role)) {
        fields.push_back({found, *role, std::move(dataset)});
      }
    }
  }

  std::vector<Outcome> read(std::uint64_t first_row, std::uint64_t rows) const {
    std::vector<Record> records(rows);
    for (const Field& field : fields) {
      if (field.role == format::ragged) read_ragged(file, field, first_row, records);
      if (field.role != format::per_realization) continue;
      (field.dataset.holds_text() ? read_texts : read_fixed)(field, first_row, records);
    }
    const auto reasons = Dataset(file, format::reason).read_texts(first_row, rows);
    const auto warnings = Dataset(file, format::warnings).read_texts(first_row, rows);
    std::vector<Outcome> outcomes;
    for (std::uint64_t row = 0; row < rows; ++row) {
      const Status status = statuses[first_row + row];
      records[row].warnings = pieces(warnings[row], '\n');
      outcomes.push_back(
          {first + first_row + row, status, status == Status::completed ? serialize(records[row]) : reasons[row]});
    }
    return outcomes;
  }
};

ResultFile::ResultFile(const std::filesystem::path& path) {
  if (!std::filesystem::is_regular_file(path)) throw InputError("there is no result file " + path.string());
  try {
    state_ = std::make_unique<State>(path);
  } catch (const InputError&) {
    throw;
  } catch (const std::exception& error) {
    throw InputError(fmt::format("{} cannot be read as a result of Kluft: {}", path.string(), error.what()));
  }
}

ResultFile::ResultFile(ResultFile&& other) noexcept = default;

ResultFile::~ResultFile() = default;

const Provenance& ResultFile::provenance() const { return state_->provenance; }

Record ResultFile::shared() const {
  Record record;
  for (const Field& field : state_->fields) {
    if (field.role != format::shared) continue;
    if (field.dataset.holds_text()) {
      record.texts[field.path] = field.dataset.read_texts(0, 1).at(0);
    } else {
      (record.arrays[field.path] = field.blank()).values = field.dataset.read(0, field.dataset.rows());
    }
  }
  record.warnings = pieces(Dataset(state_->file, format::shared_warnings).read_texts(0, 1).at(0), '\n');
  return record;
}

Array ResultFile::read(const std::string& path) const try {
  const Dataset dataset(state_->file, path);
  Array array{dataset.read(0, dataset.rows()), {}, hdf5::text_attribute(dataset.id(), "units").value_or("")};
  for (const std::uint64_t size : dataset.shape()) array.dimensions.push_back({"", size});
  return array;
} catch (const StorageError& error) {
  throw InputError(fmt::format("{} has no numbers at {}: {}", state_->name, path, error.what()));
}

std::uint64_t ResultFile::first() const { return state_->first; }

std::uint64_t ResultFile::end() const { return state_->first + state_->statuses.size(); }

Status ResultFile::status(std::uint64_t realization) const {
  return realization >= first() && realization < end() ? state_->statuses[realization - first()] : Status::pending;
}

Record ResultFile::record(std::uint64_t realization) const {
  if (status(realization) == Status::pending) {
    throw InputError(fmt::format("{} does not hold realization {}", state_->name, realization));
  }
  const Outcome outcome = state_->read(realization - first(), 1).front();
  if (outcome.status == Status::failed) {
    throw InputError(fmt::format("realization {} of {} failed: {}", realization, state_->name, outcome.content));
  }
  return deserialize_record(outcome.content);
}

void ResultFile::for_each(const std::function<void(const Outcome&)>& visit) const {
  constexpr std::uint64_t values_per_block = 1 << 18;
  constexpr std::uint64_t values_per_array = 32;  // what its name and shape take in memory
  const std::uint64_t rows = state_->statuses.size();
  std::uint64_t values = 1;
  for (const Field& field : state_->fields) {
    if (field.role != format::shared)
      values += field.dataset.rows() * field.dataset.row_size() + rows * values_per_array;
  }
  const std::uint64_t block = std::clamp<std::uint64_t>(values_per_block * rows / values, 1, 1024);
  for (std::uint64_t row = 0; row < rows; row += block) {
    for (const Outcome& outcome : state_->read(row, std::min(block, rows - row))) visit(outcome);
  }
}

}  // namespace kluft::store
