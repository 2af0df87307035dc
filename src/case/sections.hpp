#pragma once

#include "case/file.hpp"
#include "network/section.hpp"

namespace kluft::cases {

/// A rectangle by `min` and `max`, or a `polygon`.
Ring read_ring(const CaseTable& table);

/// The geometry of [domain], if it states any: `min` and `max`, `polygon` or `file`, with `holes`.
/// What was assumed about the file is added to `notes`.
std::optional<Region> read_domain(const CaseTable& root, std::vector<std::string>* notes = nullptr);

/// In 2D the one section "main", over [domain] or else the box's plan. In 3D the case's [[sections]], which may be
/// none; each must reach into the box.
std::vector<network::Section> read_sections(const CaseTable& root, int dimension, const Box3& box);

}  // namespace kluft::cases
