#pragma once

#include <condition_variable>
#include <filesystem>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include "core/outcome.hpp"
#include "store/file.hpp"
#include "store/provenance.hpp"

namespace kluft::store {

/// One job's outcomes, as frames after one with their provenance. No job ever changes another's journal, so neither a
/// kill nor a second job can damage what is there. A thread makes new entries durable within a second.
class JournalWriter {
 public:
  JournalWriter(File file, const Provenance& provenance);
  JournalWriter(const JournalWriter&) = delete;
  JournalWriter& operator=(const JournalWriter&) = delete;
  ~JournalWriter();

  void append(const Outcome& outcome) { append_all({&outcome, 1}); }
  /// In one write.
  void append_all(std::span<const Outcome> outcomes);
  void sync() { file_.sync(); }

 private:
  void keep_durable();

  File file_;
  std::mutex mutex_;
  std::condition_variable closing_changed_;
  bool closing_ = false;
  bool dirty_ = true;
  std::string sync_error_;
  std::thread thread_;
};

/// An index of the intact entries in a study's journals, of 16 bytes a realization. A completed realization counts
/// before a failed one, and a later failure before an earlier.
class Journals {
 public:
  /// Oldest first. Throws an InputError if they belong to different studies, or differ in their time grids.
  explicit Journals(std::vector<std::filesystem::path> paths);

  /// Of the newest journal; empty if there is none.
  const std::optional<Provenance>& provenance() const { return provenance_; }
  /// What had to be left out, as lines for the user.
  const std::vector<std::string>& damage() const { return damage_; }
  /// One past the last realization with an entry.
  std::uint64_t end() const { return entries_.size(); }
  /// Whether these are the journals that were read, and none has grown since.
  bool covers(const std::vector<std::filesystem::path>& paths) const;
  Status status(std::uint64_t realization) const;
  Outcome read(std::uint64_t realization) const;

 private:
  struct Entry {
    std::uint64_t offset = 0;
    std::uint32_t journal = 0;
    Status status = Status::pending;
  };

  void scan(std::uint32_t journal);
  const File& open(std::uint32_t journal) const;

  std::vector<std::filesystem::path> paths_;
  std::vector<std::uint64_t> sizes_;  ///< when they were scanned
  std::optional<Provenance> provenance_;
  std::vector<std::string> damage_;
  std::vector<Entry> entries_;
  mutable std::map<std::uint32_t, File> open_files_;
};

/// A journal's provenance alone. Empty if it is damaged at its start.
std::optional<Provenance> read_heading(const std::filesystem::path& journal);

}  // namespace kluft::store
