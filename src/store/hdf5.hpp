#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace kluft::store::hdf5 {

/// Call it before MPI starts. HDF5 cannot close a file after a failed write, and crashes on a second try, which it
/// would make at exit or, if it started later than MPI, in MPI_Finalize.
void start();

/// Owns an HDF5 identifier. Every error here is a StorageError with the library's reason.
class Id {
 public:
  explicit Id(std::int64_t id);
  Id(Id&& other) noexcept;
  Id& operator=(Id&&) = delete;
  ~Id();

  operator std::int64_t() const { return id_; }
  /// For an object that was written to: reports what closing would lose in silence.
  void close();

 private:
  std::int64_t id_;
};

enum class Type { real, integer, small_integer, byte, text };

void set_attribute(const Id& object, const char* name, const std::string& text);
void set_attribute(const Id& object, const char* name, std::int64_t value);
std::optional<std::string> text_attribute(const Id& object, const char* name);
std::optional<std::int64_t> integer_attribute(const Id& object, const char* name);

Id create_file(const std::filesystem::path& path);
Id open_file(const std::filesystem::path& path);
std::vector<std::string> dataset_paths(const Id& file);

/// Read and written in runs of rows, which are the slices along its first dimension; a scalar is one row. Numbers of
/// any type pass as doubles.
class Dataset {
 public:
  /// Creates the groups on the way too. With `fill`, rows that are never written read as that, and take no room.
  Dataset(const Id& file, const std::string& path, Type type, const std::vector<std::uint64_t>& shape,
          std::optional<double> fill = {});
  Dataset(const Id& file, const std::string& path);

  Id& id() { return id_; }
  const Id& id() const { return id_; }
  const std::vector<std::uint64_t>& shape() const { return shape_; }
  std::uint64_t rows() const { return shape_.empty() ? 1 : shape_.front(); }
  std::uint64_t row_size() const;
  bool holds_text() const;

  void write(std::uint64_t first_row, std::span<const double> values);
  void write_text(std::uint64_t row, const std::string& text);
  void write_bytes(const std::string& bytes);
  std::vector<double> read(std::uint64_t first_row, std::uint64_t rows) const;
  std::vector<std::string> read_texts(std::uint64_t first_row, std::uint64_t rows) const;
  std::string read_bytes() const;

  void make_scale(const std::string& name);
  void attach_scale(unsigned dimension, const Dataset& scale);

 private:
  /// The rows' spaces in memory and in the file.
  std::pair<Id, Id> select(std::uint64_t first_row, std::uint64_t rows) const;

  std::vector<std::uint64_t> shape_;
  Id id_;
};

}  // namespace kluft::store::hdf5
