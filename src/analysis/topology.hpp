#pragma once

#include "network/section.hpp"

namespace kluft::analysis {

/// The nodes and branches of a trace map within its mapped area (Sanderson and Nixon 2015).
struct Topology {
  std::size_t traces = 0;   ///< pieces inside the area
  double trace_length = 0;  ///< m, inside the area
  double area = 0;          ///< m²
  std::size_t x = 0;        ///< crossings
  std::size_t y = 0;        ///< abutments
  std::size_t i = 0;        ///< free tips
  std::size_t e = 0;        ///< ends on the area's boundary

  double p21() const { return trace_length / area; }
  /// Traces per m², counted by their tips so that the boundary does not bias it.
  double p20() const { return static_cast<double>(i + y) / 2 / area; }
  double branches() const { return static_cast<double>(4 * x + 3 * y + i) / 2; }
  double connections_per_branch() const { return x + y > 0 ? static_cast<double>(4 * x + 3 * y) / branches() : 0; }
  double connections_per_trace() const { return x + y > 0 ? 4.0 * static_cast<double>(x + y) / (i + y) : 0; }
};

/// An end within `snap` (m) of another trace abuts it, whether it stops short or overshoots.
Topology topology(const std::vector<network::Trace>& traces, const Region& region, double snap);

/// Of two separate maps together.
Topology operator+(const Topology& a, const Topology& b);

}  // namespace kluft::analysis
