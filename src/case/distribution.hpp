#pragma once

#include "case/file.hpp"
#include "core/distribution.hpp"
#include "core/orientation.hpp"

namespace kluft::cases {

/// The law of a positive quantity: a number, or a table such as { distribution = "exponential", rate = 9 }.
Distribution read_distribution(const CaseTable& parent, std::string_view key);

/// A plane's pole from `dip` with `dip_direction` or `strike`, or from `pole_trend` and `pole_plunge`; in 2D that of
/// a line, from `azimuth`.
Vec3 read_pole(const CaseTable& table, int dimension);

/// A table such as { distribution = "fisher", dip_direction = 90, dip = 60, kappa = 20 }.
Orientation read_orientation(const CaseTable& parent, std::string_view key, int dimension);

}  // namespace kluft::cases
