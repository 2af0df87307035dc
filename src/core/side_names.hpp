#pragma once

#include <string_view>

namespace kluft {

/// Whether an outlet of a section is one of its four sides.
constexpr bool names_side(std::string_view name) {
  return name == "left" || name == "right" || name == "bottom" || name == "top";
}

}  // namespace kluft
