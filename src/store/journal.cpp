#include "store/journal.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "kluft/core/errors.hpp"
#include "store/frames.hpp"

namespace kluft::store {

JournalWriter::JournalWriter(File file, const Provenance& provenance) : file_(std::move(file)) {
  file_.write(frame(serialize(provenance)));
  thread_ = std::thread([this] { keep_durable(); });
}

JournalWriter::~JournalWriter() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  closing_changed_.notify_one();
  thread_.join();
}

void JournalWriter::append_all(std::span<const Outcome> outcomes) {
  Bytes frames;
  for (const Outcome& outcome : outcomes) {
    ByteWriter out;
    outcome.write(out);
    frames += frame(out.bytes());
  }
  file_.write(frames);
  const std::lock_guard lock(mutex_);
  dirty_ = true;
  if (!sync_error_.empty()) throw StorageError(sync_error_);
}

void JournalWriter::keep_durable() {
  std::unique_lock lock(mutex_);
  bool named = false;
  while (!closing_changed_.wait_for(lock, std::chrono::seconds(1), [&] { return closing_; })) {
    if (!std::exchange(dirty_, false)) continue;
    lock.unlock();
    try {
      file_.sync();
      if (!std::exchange(named, true)) sync_name(file_.path());
      lock.lock();
    } catch (const StorageError& error) {
      lock.lock();
      sync_error_ = error.what();
    }
  }
}

std::optional<Provenance> read_heading(const std::filesystem::path& journal) {
  const File file(journal, O_RDONLY);
  const std::optional<Bytes> heading = read_frame(file, 0, file.size());
  return heading ? std::optional(deserialize_provenance(*heading)) : std::nullopt;
}

Journals::Journals(std::vector<std::filesystem::path> paths) : paths_(std::move(paths)) {
  for (std::uint32_t journal = 0; journal < paths_.size(); ++journal) scan(journal);
}

void Journals::scan(std::uint32_t journal) {
  const File& file = open(journal);
  const std::uint64_t size = sizes_.emplace_back(file.size());
  const std::optional<Bytes> heading = read_frame(file, 0, size);
  if (!heading) {
    if (size > 0) damage_.push_back(file.path().string() + " is damaged at its start, and is left out");
    return;
  }
  Provenance own = deserialize_provenance(*heading);
  if (const auto changes = differences(provenance_.value_or(own), own); !changes.empty()) {
    throw InputError(fmt::format("{} belongs to another study than the journals before it: {}. Move it away.",
                                 file.path().string(), changes.front()));
  }
  if (const auto path = provenance_ ? differing_array(*provenance_, own) : std::nullopt) {
    throw InputError(fmt::format(
        "{} has another /{} than the journals before it, so their realizations cannot be joined. Move it or them away, "
        "and use --resume.",
        file.path().string(), *path));
  }
  provenance_ = std::move(own);

  std::uint64_t damaged = 0;
  for (std::uint64_t offset = frame_overhead + heading->size(); offset < size;) {
    const std::optional<Bytes> payload = read_frame(file, offset, size);
    if (!payload) {
      const std::uint64_t next = find_frame(file, offset + 1, size);
      damaged += next - std::exchange(offset, next);
      continue;
    }
    ByteReader in(*payload);
    const Outcome outcome = Outcome::read(in);
    if (outcome.realization >= entries_.size()) entries_.resize(outcome.realization + 1);
    Entry& entry = entries_[outcome.realization];
    if (entry.status != Status::completed) entry = {offset, journal, outcome.status};
    offset += frame_overhead + payload->size();
  }
  if (damaged > 0) {
    damage_.push_back(fmt::format("{} has {} bytes that are truncated or damaged; every intact realization is kept",
                                  file.path().string(), damaged));
  }
}

const File& Journals::open(std::uint32_t journal) const {
  constexpr std::size_t most_open = 256;  // well within the usual limit of a process
  if (open_files_.size() >= most_open && !open_files_.contains(journal)) open_files_.erase(open_files_.begin());
  return open_files_.try_emplace(journal, paths_[journal], O_RDONLY).first->second;
}

bool Journals::covers(const std::vector<std::filesystem::path>& paths) const {
  const auto has_size = [](const auto& path, std::uint64_t size) { return File(path, O_RDONLY).size() == size; };
  return paths == paths_ && std::equal(paths.begin(), paths.end(), sizes_.begin(), has_size);
}

Status Journals::status(std::uint64_t realization) const {
  return realization < entries_.size() ? entries_[realization].status : Status::pending;
}

Outcome Journals::read(std::uint64_t realization) const {
  if (status(realization) == Status::pending) return {realization};
  const Entry& entry = entries_[realization];
  const std::optional<Bytes> payload = read_frame(open(entry.journal), entry.offset, sizes_[entry.journal]);
  if (!payload) throw StorageError(paths_[entry.journal].string() + " changed while it was being read");
  ByteReader in(*payload);
  return Outcome::read(in);
}

}  // namespace kluft::store
