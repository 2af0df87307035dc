#include "store/frames.hpp"

#include <zlib.h>

#include <algorithm>

namespace kluft::store {
namespace {

constexpr std::string_view marker = "\x89KL1";

struct Head {
  char marker[4];
  std::uint32_t checksum;
  std::uint64_t size;
};
static_assert(sizeof(Head) == frame_overhead);

std::uint32_t checksum(std::string_view bytes) {
  // Starting from 1 keeps a marker before a run of zeros from passing as an empty frame.
  return crc32_z(1, reinterpret_cast<const Bytef*>(bytes.data() != nullptr ? bytes.data() : ""), bytes.size());
}

}  // namespace

Bytes frame(std::string_view payload) {
  Head head{{}, checksum(payload), payload.size()};
  marker.copy(head.marker, marker.size());
  return Bytes(reinterpret_cast<const char*>(&head), sizeof head).append(payload);
}

std::optional<Bytes> read_frame(const File& file, std::uint64_t offset, std::uint64_t end) {
  const Bytes start = file.read(offset, sizeof(Head));
  if (offset + sizeof(Head) > end || start.size() < sizeof(Head) || !start.starts_with(marker)) return std::nullopt;
  const auto head = ByteReader(start).get<Head>();
  if (head.size > end - offset - sizeof(Head)) return std::nullopt;
  Bytes payload = file.read(offset + sizeof(Head), head.size);
  if (checksum(payload) != head.checksum) return std::nullopt;
  return payload;
}

std::uint64_t find_frame(const File& file, std::uint64_t offset, std::uint64_t end) {
  constexpr std::size_t window = 1 << 16;
  for (; offset < end; offset += window - marker.size()) {
    const std::size_t found = file.read(offset, window).find(marker);
    if (found != Bytes::npos) return std::min(offset + found, end);
  }
  return end;
}

}  // namespace kluft::store
