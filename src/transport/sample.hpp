#pragma once

#include <functional>

#include "transport/response.hpp"

namespace kluft::transport {

/// The arrivals of particles, in a section or a volume: where they start, how many are needed, and the curves that they
/// give. It keeps a reference to the settings.
class Sample {
 public:
  struct Arrival {
    double time = 0;  ///< s; NaN if the particle got stuck, and infinite if it lies in still water
    int opening = 0;
    double mass = 1;  ///< the share of its own that arrives, before the settings' decay
  };

  Sample(const Settings& settings, int openings, std::uint64_t seed, std::uint64_t realization);

  int size() const { return static_cast<int>(arrivals_.size()); }
  /// In (0, 1), given a uniform `jitter`. Starts are spread evenly along the source: in strata if their number is
  /// known, else by the golden ratio.
  double start_of(int particle, double jitter) const;
  void add(Arrival arrival) { arrivals_.push_back(arrival); }

  /// Has `follow_up_to` add particles up to a count, until there are as many as the settings or their sampling goal
  /// need. Throws NumericalError if over 1 % get stuck.
  Response draw(const std::function<void(int)>& follow_up_to) const;

  /// Particle i belongs to group i mod 16. The groups' curves scatter as independent estimates do, whatever evenly
  /// spread starts have gained.
  static constexpr int groups = 16;

 private:
  Response gather() const;

  const Settings& settings_;
  int openings_;
  std::array<double, groups> shifts_{};
  std::vector<Arrival> arrivals_;
};

}  // namespace kluft::transport
