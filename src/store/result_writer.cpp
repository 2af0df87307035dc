#include "store/result_writer.hpp"

#include <fmt/format.h>

#include <deque>

#include "store/file.hpp"
#include "store/format.hpp"
#include "store/hdf5.hpp"

namespace kluft::store {
namespace {

using hdf5::Dataset;
using hdf5::Type;

constexpr std::size_t buffered_values = 1 << 18;

std::string as_lines(const std::vector<std::string>& texts) {
  std::string lines;
  for (const std::string& text : texts) lines += text + '\n';
  return lines;
}

/// Creates datasets with units and a scale on every dimension, as netCDF-4 readers such as xarray need them.
class Tree {
 public:
  Tree(const hdf5::Id& file, std::set<std::string> paths) : file_(file), taken_(std::move(paths)) {}

  Dataset add(const std::string& path, Type type, const std::vector<Dimension>& dimensions, const std::string& units,
              std::optional<double> fill = {}) {
    Dataset dataset = add_plain(path, type, dimensions, units, fill);
    for (unsigned index = 0; index < dimensions.size(); ++index) {
      dataset.attach_scale(index, scale_for(path, dimensions[index]));
    }
    return dataset;
  }

  Dataset& add_scale(const std::string& path, Type type, std::size_t size, const std::string& units,
                     const std::string& name) {
    Dataset& scale = scales_.emplace(path, add_plain(path, type, {{"", size}}, units)).first->second;
    scale.make_scale(name);
    return scale;
  }

  void close() {
    for (auto& [path, scale] : scales_) scale.id().close();
  }

 private:
  Dataset add_plain(const std::string& path, Type type, const std::vector<Dimension>& dimensions,
                    const std::string& units, std::optional<double> fill = {}) {
    std::vector<std::uint64_t> shape;
    shape.reserve(dimensions.size());
    for (const Dimension& dimension : dimensions) shape.push_back(dimension.size);
    Dataset dataset(file_, path, type, shape, fill);
    hdf5::set_attribute(dataset.id(), "units", units.empty() ? "1" : units);
    return dataset;
  }

  /// The nearest scale of that name in the dataset's group or above. Failing that, a dimension without values.
  const Dataset& scale_for(const std::string& path, const Dimension& dimension) {
    const auto [group, name] = split_path(path);
    const Dataset* nearest = nullptr;
    for (std::string above = group; nearest == nullptr; above = split_path(above.substr(0, above.size() - 1)).first) {
      if (const auto found = scales_.find(above + dimension.name); found != scales_.end()) nearest = &found->second;
      if (above.empty()) break;
    }
    if (nearest != nullptr && nearest->rows() == dimension.size) return *nearest;
    if (nearest != nullptr || is_taken(group + dimension.name)) {
      return scale_for(path, {name + '_' + dimension.name, dimension.size});
    }
    const std::string mark = fmt::format("This is a netCDF dimension but not a netCDF variable.{:10}", dimension.size);
    return add_scale(group + dimension.name, Type::small_integer, dimension.size, "", mark);
  }

  bool is_taken(const std::string& path) const {
    const auto inside = taken_.lower_bound(path + '/');
    return taken_.contains(path) || (inside != taken_.end() && inside->starts_with(path + '/'));
  }

  const hdf5::Id& file_;
  std::set<std::string> taken_;
  std::map<std::string, Dataset> scales_;
};

void mark(const Dataset& dataset, const char* role, const std::vector<Dimension>& dimensions = {}) {
  hdf5::set_attribute(dataset.id(), format::role, role);
  std::string names;
  for (const Dimension& dimension : dimensions) names += dimension.name + '/';
  if (!names.empty()) hdf5::set_attribute(dataset.id(), format::dimensions, names);
}

/// The rows and columns of one table are not those of the next.
std::vector<Dimension> table_dimensions(const std::string& path, std::vector<Dimension> dimensions) {
  for (Dimension& dimension : dimensions) dimension.name = split_path(path).second + '_' + dimension.name;
  return dimensions;
}

bool is_scale(const std::string& path, const Array& array) {
  return array.dimensions.size() == 1 && array.dimensions.front().name == split_path(path).second;
}

Dataset add_text(Tree& tree, const std::string& path, const std::string& text) {
  Dataset dataset = tree.add(path, Type::text, {}, "");
  dataset.write_text(0, text);
  return dataset;
}

void write_scales(Tree& tree, const Record& shared) {
  for (const auto& [path, array] : shared.arrays) {
    if (!is_scale(path, array)) continue;
    Dataset& scale = tree.add_scale(path, Type::real, array.values.size(), array.units, split_path(path).second);
    mark(scale, format::shared, array.dimensions);
    scale.write(0, array.values);
  }
}

void write_shared(Tree& tree, const Record& shared) {
  for (const auto& [path, array] : shared.arrays) {
    if (is_scale(path, array)) continue;
    const auto dimensions = array.ragged ? table_dimensions(path, array.dimensions) : array.dimensions;
    Dataset dataset = tree.add(path, Type::real, dimensions, array.units);
    mark(dataset, format::shared, array.dimensions);
    dataset.write(0, array.values);
    dataset.id().close();
  }
  for (const auto& [path, text] : shared.texts) mark(add_text(tree, path, text), format::shared);
  add_text(tree, format::shared_warnings, as_lines(shared.warnings));
}

void write_provenance(const hdf5::Id& file, Tree& tree, const Provenance& provenance) {
  hdf5::set_attribute(file, "format_version", std::int64_t{format::version});
  hdf5::set_attribute(file, "kind", provenance.kind);
  if (!provenance.case_path.empty()) {
    add_text(tree, "provenance/case", provenance.case_text);
    add_text(tree, "provenance/case_path", provenance.case_path);
    add_text(tree, "provenance/solver_options", provenance.solver_options);
  }
  for (const auto& [key, path] : provenance.input_paths) {
    add_text(tree, "provenance/inputs/" + key + "/path", path);
    add_text(tree, "provenance/inputs/" + key + "/sha256", provenance.checksums.at(key));
  }
  for (const auto& [name, version] : provenance.versions) add_text(tree, "provenance/versions/" + name, version);
  const Bytes state = serialize(provenance);
  Dataset dataset = tree.add(format::provenance, Type::byte, {{"byte", state.size()}}, "");
  dataset.write_bytes(state);
  dataset.id().close();
}

/// A dataset that is filled from its start, through a buffer.
struct Stream {
  Dataset dataset;
  std::vector<double> buffer;
  std::uint64_t written = 0;  ///< values

  std::uint64_t rows() const { return (written + buffer.size()) / std::max<std::uint64_t>(dataset.row_size(), 1); }
  void flush() {
    if (buffer.empty()) return;
    dataset.write(written / dataset.row_size(), buffer);
    written += buffer.size();
    buffer.clear();
  }
};

class EnsembleWriter {
 public:
  EnsembleWriter(Tree& tree, const Ensemble& ensemble)
      : tree_(tree),
        along_{format::realization, ensemble.count},
        has_tail_(ensemble.pending_tail > 0),
        reason_(tree.add(format::reason, Type::text, {along_}, "")),
        warnings_(tree.add(format::warnings, Type::text, {along_}, "")),
        status_(add_stream(format::status, Type::small_integer, {along_}, static_cast<double>(Status::pending))) {
    hdf5::set_attribute(status_.dataset.id(), "meanings", "0 completed, 1 failed, 2 pending");
    for (const auto& [path, field] : ensemble.layout.fields) add_field(path, field);
    for (const std::string& path : ensemble.layout.texts) {
      mark(texts_.emplace(path, tree.add(path, Type::text, {along_}, "")).first->second, format::per_realization);
    }
  }

  void append(const Outcome& outcome) {
    const std::uint64_t row = status_.rows();
    status_.buffer.push_back(static_cast<double>(outcome.status));
    if (outcome.status == Status::failed) reason_.write_text(row, outcome.content);
    const Record record = outcome.status == Status::completed ? deserialize_record(outcome.content) : Record();
    if (!record.warnings.empty()) warnings_.write_text(row, as_lines(record.warnings));
    for (const auto& [path, text] : record.texts) texts_.at(path).write_text(row, text);
    for (const auto& [path, field] : fields_) {
      const auto found = record.arrays.find(path);
      append(field, found == record.arrays.end() ? nullptr : &found->second);
    }
    std::size_t buffered = 0;
    for (const Stream& stream : streams_) buffered += stream.buffer.size();
    if (buffered < buffered_values) return;
    for (Stream& stream : streams_) stream.flush();
  }

  void close() {
    for (Stream& stream : streams_) {
      stream.flush();
      stream.dataset.id().close();
    }
    for (auto& [path, text] : texts_) text.id().close();
    reason_.id().close();
    warnings_.id().close();
  }

 private:
  struct Field {
    Stream* values = nullptr;
    Stream* start = nullptr;  ///< these two if it is ragged
    Stream* count = nullptr;
  };

  /// `pending` is the value of a pending realization, if the dataset has a row for each.
  Stream& add_stream(const std::string& path, Type type, const std::vector<Dimension>& dimensions,
                     std::optional<double> pending, const std::string& units = "") {
    streams_.push_back({tree_.add(path, type, dimensions, units, has_tail_ ? pending : std::nullopt)});
    return streams_.back();
  }

  void add_field(const std::string& path, const Layout::Field& layout) {
    Field& field = fields_[path];
    std::vector<Dimension> dimensions = layout.dimensions;
    if (layout.ragged) {
      dimensions = table_dimensions(path, dimensions);
      dimensions.front().size = layout.rows;
      field.start = &add_stream(path + format::start_suffix, Type::integer, {along_}, -1);
      field.count = &add_stream(path + format::count_suffix, Type::integer, {along_}, 0);
    } else {
      dimensions.insert(dimensions.begin(), along_);
    }
    const std::optional<double> pending = layout.ragged ? std::nullopt : std::optional(absent);
    field.values = &add_stream(path, Type::real, dimensions, pending, layout.units);
    mark(field.values->dataset, layout.ragged ? format::ragged : format::per_realization, layout.dimensions);
  }

  static void append(const Field& field, const Array* array) {
    std::vector<double>& buffer = field.values->buffer;
    if (field.start != nullptr) {
      field.start->buffer.push_back(array != nullptr ? static_cast<double>(field.values->rows()) : -1);
      field.count->buffer.push_back(array != nullptr ? static_cast<double>(array->dimensions.front().size) : 0);
    } else if (array == nullptr) {
      buffer.insert(buffer.end(), field.values->dataset.row_size(), absent);
    }
    if (array != nullptr) buffer.insert(buffer.end(), array->values.begin(), array->values.end());
  }

  Tree& tree_;
  Dimension along_;
  bool has_tail_;
  std::deque<Stream> streams_;
  Dataset reason_;
  Dataset warnings_;
  Stream& status_;
  std::map<std::string, Field> fields_;
  std::map<std::string, Dataset> texts_;
};

void write_ensemble(Tree& tree, const Ensemble& ensemble) {
  std::vector<double> numbers(ensemble.count);
  for (std::uint64_t row = 0; row < ensemble.count; ++row) numbers[row] = static_cast<double>(ensemble.first + row);
  tree.add_scale(format::realization, Type::integer, ensemble.count, "", format::realization).write(0, numbers);
  EnsembleWriter writer(tree, ensemble);
  for (std::uint64_t row = 0; row < ensemble.count - ensemble.pending_tail; ++row) {
    writer.append(ensemble.read(ensemble.first + row));
  }
  writer.close();
}

void write_file(const std::filesystem::path& path, const Provenance& provenance, const Record& shared,
                const Ensemble& ensemble) {
  std::set<std::string> paths = ensemble.layout.texts;
  for (const auto& [taken, field] : ensemble.layout.fields) paths.insert(taken);
  for (const auto& [taken, array] : shared.arrays) paths.insert(taken);
  for (const auto& [taken, text] : shared.texts) paths.insert(taken);
  paths.insert({format::status, format::shared_warnings, format::provenance});

  hdf5::Id file = hdf5::create_file(path);
  Tree tree(file, std::move(paths));
  write_provenance(file, tree, provenance);
  write_scales(tree, shared);
  if (ensemble.count > 0) write_ensemble(tree, ensemble);
  write_shared(tree, shared);
  tree.close();
  file.close();
}

}  // namespace

void write_result_file(const std::filesystem::path& path, const std::filesystem::path& scratch,
                       const Provenance& provenance, const Record& shared, const Ensemble& ensemble) {
  Replacement result(path, scratch);
  try {
    write_file(result.path(), provenance, shared, ensemble);
  } catch (const StorageError& error) {
    throw StorageError(fmt::format("cannot write {}: {}", path.string(), error.what()));
  }
  result.commit();
}

}  // namespace kluft::store
