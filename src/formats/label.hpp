#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/units.hpp"

namespace kluft::formats {

/// Whether a column's or attribute's label is `alias`, apart from letter case, punctuation and a unit. If so, the unit
/// in the label, which may be empty: what stands in brackets, or a suffix that is a unit of the quantity.
std::optional<std::string> match_label(std::string_view label, std::string_view alias, Quantity quantity);

/// The factor of a label's unit, which may stand among other words ("m above sea level"). 1 for a plain quantity.
/// Throws an InputError that starts with `where` if the quantity has no such unit.
double label_factor(std::string_view label, std::string_view unit, Quantity quantity, std::string_view where);

/// As match_label, for a label that has qualifiers, a datum or a unit joined on: "xloc", "Easting_UTM33N_m" or
/// "TrueDipDeg". Words that change the meaning, such as "apparent" or "error", make it no match.
std::optional<std::string> match_qualified(std::string_view label, std::string_view alias, Quantity quantity);

/// The first of the label's words that is a unit of the quantity, or nothing.
std::optional<std::string> unit_among(std::string_view label, Quantity quantity);

/// Whether the label has one of these words, which are in lower case and between spaces.
bool has_word(std::string_view label, std::string_view candidates);

/// Whether a label suggests a position or an orientation.
bool bears_on_geometry(std::string_view label);
/// Whether it suggests a fracture's hydraulic properties.
bool bears_on_flow(std::string_view label);

/// Says that columns with these quoted labels were not read, and how to have them read.
std::string ignored_columns_note(const std::vector<std::string>& labels);

/// The user's word on what a column holds.
struct Assignment {
  std::string role;    ///< a name that a reader knows, perhaps with a unit
  std::string column;  ///< its label, or its number from 1
};

/// From texts such as "depth_ft=Tiefe" and "x=2,y=3".
std::vector<Assignment> parse_assignments(const std::vector<std::string>& texts);

}  // namespace kluft::formats
