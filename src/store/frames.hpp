#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "store/file.hpp"

namespace kluft::store {

/// A frame is a marker, the length and the CRC-32 of its payload, and the payload. A reader can tell a whole frame from
/// a torn or damaged one, and find the next.
inline constexpr std::size_t frame_overhead = 16;

Bytes frame(std::string_view payload);

/// The payload of the frame at `offset`, if a whole one stands there within the first `end` bytes.
std::optional<Bytes> read_frame(const File& file, std::uint64_t offset, std::uint64_t end);

/// The first place from `offset` on where a frame may begin, or else `end`.
std::uint64_t find_frame(const File& file, std::uint64_t offset, std::uint64_t end);

}  // namespace kluft::store
