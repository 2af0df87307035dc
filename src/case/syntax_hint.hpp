#pragma once

#include <string>
#include <string_view>

namespace kluft::cases {

/// A number as TOML wants it, from one as people write it: "10^-13", "2.5 x 10^3", "0,1" or ".5". Else empty.
std::string number_meant(std::string_view text);

/// What to write instead, for a line with a syntax error at this column (from 1). Empty if that is not plain.
std::string syntax_hint(std::string_view line, std::size_t column);

}  // namespace kluft::cases
