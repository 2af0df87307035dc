#include "core/range.hpp"

#include <fmt/format.h>

namespace kluft {

std::string Range::demand(double value) const {
  if (!std::isfinite(value)) return "a finite number";
  if (excludes_low && value <= low) return fmt::format("greater than {}", low);
  if (value < low) return fmt::format("at least {}", low);
  if (value > high) return fmt::format("at most {}", high);
  return {};
}

}  // namespace kluft
