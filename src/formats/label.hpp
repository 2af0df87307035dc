#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/units.hpp"

namespace kluft::formats {

/// Whether a column's or attribute's label is `alias`, apart from letter case, punctuation and a unit. If so, the unit
/// in the label, which may be empty: what stands in brackets, or a suffix that is a unit of the quantity.
std::optional<std::string> match_label(std::string_view label, std::string_view alias, Quantity quantity);

/// The factor of a label's unit, which may stand among other words ("m above sea level"). 1 for a plain quantity.
/// Throws an InputError that starts with `where` if the quantity has no such unit.
double label_factor(std::string_view label, std::string_view unit, Quantity quantity, std::string_view where);

}  // namespace kluft::formats
