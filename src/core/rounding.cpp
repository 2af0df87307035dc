#include "core/rounding.hpp"

#include <array>
#include <charconv>

namespace kluft {

double to_digits(double value, int digits) {
  std::array<char, 32> text{};
  const char* end = std::to_chars(text.begin(), text.end(), value, std::chars_format::general, digits).ptr;
  std::from_chars(text.data(), end, value);
  return value;
}

}  // namespace kluft
