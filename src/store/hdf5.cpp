#include "store/hdf5.hpp"

#include <hdf5.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "core/outcome.hpp"

namespace kluft::store::hdf5 {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>, "HDF5 1.10 or later is needed");

/// The innermost error. HDF5 buries the system's reason in a long line, as "error message = 'reason'".
std::string last_error() {
  std::string text = "HDF5 gave no reason";
  const auto keep = [](unsigned, const H5E_error2_t* error, void* out) -> herr_t {
    if (error->desc != nullptr) *static_cast<std::string*>(out) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, keep, &text);
  constexpr std::string_view lead = "error message = '";
  const std::size_t found = text.find(lead);
  if (found == std::string::npos) return text;
  text.erase(0, found + lead.size());
  return text.substr(0, text.find('\''));
}

template <class Code>
Code check(Code code) {
  if (code < 0) throw StorageError(last_error());
  return code;
}

Id text_type() {
  Id type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, H5T_VARIABLE));
  check(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

Id file_type(Type type) {
  if (type == Type::text) return text_type();
  if (type == Type::real) return Id(H5Tcopy(H5T_IEEE_F64LE));
  if (type == Type::integer) return Id(H5Tcopy(H5T_STD_I64LE));
  return Id(H5Tcopy(type == Type::byte ? H5T_STD_U8LE : H5T_STD_I8LE));
}

Id make_space(const std::vector<std::uint64_t>& shape) {
  const std::vector<hsize_t> sizes(shape.begin(), shape.end());
  return Id(shape.empty() ? H5Screate(H5S_SCALAR)
                          : H5Screate_simple(static_cast<int>(sizes.size()), sizes.data(), nullptr));
}

Id access_list() {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Id list(H5Pcreate(H5P_FILE_ACCESS));
  // The format of 1.8 lifts the limit on how many datasets may share a scale, and every reader in use knows it.
  check(H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_LATEST));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  // A result is never changed in place, and many parallel file systems have no locks.
  check(H5Pset_file_locking(list, false, true));
#endif
  return list;
}

/// By default HDF5 clears a megabyte for every transfer that converts, if only of one word.
Id transfer_list() {
  Id list(H5Pcreate(H5P_DATASET_XFER));
  check(H5Pset_buffer(list, 1 << 13, nullptr, nullptr));
  return list;
}

void write_attribute(const Id& object, const char* name, hid_t type, const void* value) {
  const Id attribute(H5Acreate2(object, name, type, make_space({}), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, value));
}

bool read_attribute(const Id& object, const char* name, hid_t type, void* value) {
  if (check(H5Aexists(object, name)) == 0) return false;
  const Id attribute(H5Aopen(object, name, H5P_DEFAULT));
  if (H5Sget_simple_extent_npoints(Id(H5Aget_space(attribute))) != 1) return false;
  check(H5Aread(attribute, type, value));
  return true;
}

std::string take_text(char* text) {
  std::string copy = text != nullptr ? text : "";
  H5free_memory(text);
  return copy;
}

/// Only the chunks that are written to are stored.
void make_sparse(const Id& properties, const std::vector<std::uint64_t>& shape, double fill) {
  constexpr hsize_t chunk_values = 1 << 12;
  if (shape.empty() || std::count(shape.begin(), shape.end(), 0) > 0) return;
  std::vector<hsize_t> chunk(shape.begin(), shape.end());
  hsize_t rows = chunk_values;
  for (std::size_t dimension = 1; dimension < chunk.size(); ++dimension) rows /= chunk[dimension];
  chunk.front() = std::clamp<hsize_t>(rows, 1, chunk.front());
  check(H5Pset_chunk(properties, static_cast<int>(chunk.size()), chunk.data()));
  check(H5Pset_fill_value(properties, H5T_NATIVE_DOUBLE, &fill));
}

Id create_dataset(const Id& file, const std::string& path, Type type, const std::vector<std::uint64_t>& shape,
                  std::optional<double> fill) {
  const Id links(H5Pcreate(H5P_LINK_CREATE));
  check(H5Pset_create_intermediate_group(links, 1));
  check(H5Pset_char_encoding(links, H5T_CSET_UTF8));
  const Id properties(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_obj_track_times(properties, false));
  if (fill) make_sparse(properties, shape, *fill);
  const hid_t id = H5Dcreate2(file, path.c_str(), file_type(type), make_space(shape), links, properties, H5P_DEFAULT);
  if (id < 0) throw StorageError("cannot add /" + path + ": " + last_error());
  return Id(id);
}

void list_datasets(const Id& file, const std::string& group, std::vector<std::string>& paths) {
  std::vector<std::string> names;
  const auto add = [](hid_t, const char* name, const H5L_info_t* link, void* out) -> herr_t {
    if (link->type == H5L_TYPE_HARD) static_cast<std::vector<std::string>*>(out)->emplace_back(name);
    return 0;
  };
  check(H5Literate_by_name(file, ("/" + group).c_str(), H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names, H5P_DEFAULT));
  for (const std::string& name : names) {
    const std::string path = group + name;
    const H5I_type_t type = H5Iget_type(Id(H5Oopen(file, path.c_str(), H5P_DEFAULT)));
    if (type == H5I_DATASET) paths.push_back(path);
    if (type == H5I_GROUP) list_datasets(file, path + '/', paths);
  }
}

}  // namespace

void start() {
  H5dont_atexit();
  H5open();
}

Id::Id(std::int64_t id) : id_(check(id)) {}

Id::Id(Id&& other) noexcept : id_(std::exchange(other.id_, -1)) {}

Id::~Id() {
  if (id_ < 0) return;
  // Any call clears the error stack, on which the reason for an exception may still wait.
  const hid_t errors = H5Eget_current_stack();
  H5Idec_ref(id_);
  H5Eset_current_stack(errors);
}

void Id::close() { check(H5Idec_ref(std::exchange(id_, -1))); }

void set_attribute(const Id& object, const char* name, const std::string& text) {
  const char* characters = text.c_str();
  write_attribute(object, name, text_type(), &characters);
}

void set_attribute(const Id& object, const char* name, std::int64_t value) {
  write_attribute(object, name, H5T_NATIVE_INT64, &value);
}

std::optional<std::string> text_attribute(const Id& object, const char* name) {
  char* text = nullptr;
  return read_attribute(object, name, text_type(), &text) ? std::optional(take_text(text)) : std::nullopt;
}

std::optional<std::int64_t> integer_attribute(const Id& object, const char* name) {
  std::int64_t value = 0;
  return read_attribute(object, name, H5T_NATIVE_INT64, &value) ? std::optional(value) : std::nullopt;
}

Id create_file(const std::filesystem::path& path) {
  const Id access = access_list();
  return Id(H5Fcreate(path.c_str(), H5F_ACC_EXCL, H5P_DEFAULT, access));
}

Id open_file(const std::filesystem::path& path) {
  const Id access = access_list();
  return Id(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
}

std::vector<std::string> dataset_paths(const Id& file) {
  std::vector<std::string> paths;
  list_datasets(file, "", paths);
  return paths;
}

Dataset::Dataset(const Id& file, const std::string& path, Type type, const std::vector<std::uint64_t>& shape,
                 std::optional<double> fill)
    : shape_(shape), id_(create_dataset(file, path, type, shape, fill)) {}

Dataset::Dataset(const Id& file, const std::string& path) : id_(H5Dopen2(file, path.c_str(), H5P_DEFAULT)) {
  const Id space(H5Dget_space(id_));
  std::vector<hsize_t> sizes(check(H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, sizes.data(), nullptr));
  shape_.assign(sizes.begin(), sizes.end());
}

std::uint64_t Dataset::row_size() const {
  std::uint64_t size = 1;
  for (std::size_t dimension = 1; dimension < shape_.size(); ++dimension) size *= shape_[dimension];
  return size;
}

bool Dataset::holds_text() const { return H5Tget_class(Id(H5Dget_type(id_))) == H5T_STRING; }

std::pair<Id, Id> Dataset::select(std::uint64_t first_row, std::uint64_t rows) const {
  if (shape_.empty()) return {make_space({}), make_space({})};
  std::vector<std::uint64_t> block = shape_;
  block.front() = rows;
  std::vector<hsize_t> start(shape_.size());
  start.front() = first_row;
  const std::vector<hsize_t> count(block.begin(), block.end());
  Id in_file = make_space(shape_);
  check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  return {make_space(block), std::move(in_file)};
}

void Dataset::write(std::uint64_t first_row, std::span<const double> values) {
  if (values.empty()) return;
  const auto [in_memory, in_file] = select(first_row, values.size() / row_size());
  check(H5Dwrite(id_, H5T_NATIVE_DOUBLE, in_memory, in_file, transfer_list(), values.data()));
}

void Dataset::write_text(std::uint64_t row, const std::string& text) {
  const auto [in_memory, in_file] = select(row, 1);
  const char* characters = text.c_str();
  check(H5Dwrite(id_, text_type(), in_memory, in_file, transfer_list(), &characters));
}

void Dataset::write_bytes(const std::string& bytes) {
  check(H5Dwrite(id_, H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL, transfer_list(), bytes.data()));
}

std::vector<double> Dataset::read(std::uint64_t first_row, std::uint64_t rows) const {
  std::vector<double> values(rows * row_size());
  if (values.empty()) return values;
  const auto [in_memory, in_file] = select(first_row, rows);
  check(H5Dread(id_, H5T_NATIVE_DOUBLE, in_memory, in_file, transfer_list(), values.data()));
  return values;
}

std::vector<std::string> Dataset::read_texts(std::uint64_t first_row, std::uint64_t rows) const {
  std::vector<char*> raw(rows * row_size());
  if (raw.empty()) return {};
  const auto [in_memory, in_file] = select(first_row, rows);
  check(H5Dread(id_, text_type(), in_memory, in_file, transfer_list(), raw.data()));
  std::vector<std::string> texts;
  texts.reserve(raw.size());
  for (char* text : raw) texts.push_back(take_text(text));
  return texts;
}

std::string Dataset::read_bytes() const {
  std::string bytes(rows() * row_size(), '\0');
  check(H5Dread(id_, H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL, transfer_list(), bytes.data()));
  return bytes;
}

void Dataset::make_scale(const std::string& name) { check(H5DSset_scale(id_, name.c_str())); }

void Dataset::attach_scale(unsigned dimension, const Dataset& scale) {
  check(H5DSattach_scale(id_, scale.id_, dimension));
}

}  // namespace kluft::store::hdf5
