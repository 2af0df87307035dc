#pragma once

#include <map>
#include <string>
#include <vector>

#include "kluft/communicator.hpp"
#include "kluft/model.hpp"

namespace kluft {

/// What a side, a well or an observation point sees. Curves that it cannot have are empty.
struct Outlet {
  std::map<std::string, double> metrics;  ///< discharge, pressure, t50 and so on, as in a result file
  std::vector<double> breakthrough;       ///< kg/s
  std::vector<double> cumulative;         ///< kg
  std::vector<double> concentration;      ///< kg/m³
};

/// Flows and masses are for a metre of thickness. A time is NaN if no solute passes, or if the curve ends before it.
struct Solution {
  double discharge = 0;                   ///< m²/s
  double t05 = 0;                         ///< s, by which 5 % of all that arrives has left
  double t50 = 0;                         ///< s
  double t95 = 0;                         ///< s
  std::vector<double> time;               ///< s; empty without transport
  std::vector<double> breakthrough;       ///< kg/s at those times
  std::map<std::string, double> metrics;  ///< each number of `metrics()` that was computed, by name
  std::vector<std::string> warnings;
  std::vector<double> cumulative{};  ///< kg that have left
  std::map<std::string, Outlet> outlets{};
};

/// Repairs and meshes the network, and solves flow and transport in this process. It reads and writes no file. Throws
/// InputError for a bad network or model, and NumericalError if this network cannot be solved. One thread at a time
/// may be inside Kluft.
Solution simulate(const Network& network, const Model& model);
/// Collective. The same, with each linear solve shared among these ranks. All pass the same arguments, and all get the
/// same solution or exception.
Solution simulate(const Network& network, const Model& model, Communicator ranks);

struct Metric {
  std::string name;
  std::string units;  ///< "1" for a pure number
  std::string meaning;
  bool is_diagnostic = false;  ///< it describes the computation rather than the rock
};

/// All that a solution or a section of a result file may hold under these names.
std::vector<Metric> metrics();

}  // namespace kluft
