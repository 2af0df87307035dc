#pragma once

#include "case/file.hpp"
#include "case/notes.hpp"
#include "formats/network_file.hpp"
#include "network/generator.hpp"

namespace kluft::cases {

/// The case's `seed`.
std::uint64_t read_seed(const CaseTable& root);

/// As many coordinates as the dimension; z is 0 in 2D.
Vec3 read_point(const CaseTable& table, std::string_view key, int dimension);

/// A table { min = [...], max = [...] } of two or three numbers each. A 2D box has the z range [0, 0].
Box3 read_box(const CaseTable& table);

/// Reads [network] with its sets and its files of fixed fractures. Notes on those go into `notes`.
/// Without `network.box` the box is that of [domain], or else of the fixed fractures.
network::NetworkSettings read_network(const CaseTable& root, Notes& notes);
/// The part of that which replaces the sets, and reads no network file.
void read_sets(const CaseTable& root, network::NetworkSettings& settings);

/// The box for these fractures, which stand in for the case's own.
Box3 read_box_around(const CaseTable& root, const formats::NetworkFile& given, Notes& notes);

}  // namespace kluft::cases
