#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string_view>

#include "core/bytes.hpp"

namespace kluft::store {

/// An open file. Every error is a StorageError that names it and gives the system's reason.
class File {
 public:
  /// `flags` as for open(2).
  File(std::filesystem::path path, int flags);
  File(File&& other) noexcept;
  File& operator=(File&&) = delete;
  ~File();

  const std::filesystem::path& path() const { return path_; }
  int descriptor() const { return descriptor_; }
  std::uint64_t size() const;
  void write(std::string_view bytes);
  /// Fewer bytes than asked for only at the end of the file.
  Bytes read(std::uint64_t offset, std::size_t count) const;
  /// Returns when all that was written is on the disk.
  void sync();

 private:
  [[noreturn]] void fail(std::string_view action) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// A file that is written under a name of its own and then takes the place of `target` whole, or vanishes.
class Replacement {
 public:
  /// `folder` holds it meanwhile, and must be on the file system of `target`.
  Replacement(std::filesystem::path target, const std::filesystem::path& folder);
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement();

  const std::filesystem::path& path() const { return path_; }
  void commit();

 private:
  std::filesystem::path target_;
  std::filesystem::path path_;
};

/// Makes or replaces a file with what `write` puts out, whole or not at all.
void write_whole(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

/// "." for a bare name.
std::filesystem::path folder_of(const std::filesystem::path& path);

/// Makes a file's name in its folder survive a loss of power.
void sync_name(const std::filesystem::path& path);

}  // namespace kluft::store
