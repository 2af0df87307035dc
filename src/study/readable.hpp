#pragma once

#include <string>

namespace kluft::study {

/// A unit for the terminal. Files and JSON hold SI units alone.
struct ReadableUnit {
  std::string name;  ///< as a case would take it; empty for a pure number
  double size = 1;   ///< in SI units

  /// Three significant digits, and "-" for NaN.
  std::string number(double value) const;
  /// Two significant digits, and 0 for what is only the rounding of `value`.
  std::string error(double error, double value) const;
  /// "3.5 d".
  std::string amount(double value) const;
  /// "t50, d".
  std::string label(const std::string& quantity) const { return name.empty() ? quantity : quantity + ", " + name; }
};

/// The usual unit in which `typical`, which is in `si_unit`, is a small number above 1.
ReadableUnit readable_unit(const std::string& si_unit, double typical);

inline const ReadableUnit per_cent{"%", 0.01};

}  // namespace kluft::study
