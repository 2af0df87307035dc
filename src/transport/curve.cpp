#include "transport/curve.hpp"

#include "core/vec.hpp"

namespace kluft::transport {
namespace {

double interpolate(const std::vector<double>& x, const std::vector<double>& y, double at) {
  const std::size_t i = std::lower_bound(x.begin(), x.end(), at) - x.begin();
  if (i == 0 || i == x.size()) return i == 0 ? y.front() : y.back();
  return std::lerp(y[i - 1], y[i], (at - x[i - 1]) / (x[i] - x[i - 1]));
}

// The top of the parabola through three points, of which the middle one is highest.
Peak vertex(const Peak& before, const Peak& top, const Peak& after) {
  const double rise = (top.flux - before.flux) / (top.time - before.time);
  const double fall = (after.flux - top.flux) / (after.time - top.time);
  const double curvature = (fall - rise) / (after.time - before.time);
  if (!(curvature < 0)) return top;
  const double time = (before.time + top.time) / 2 - rise / (2 * curvature);
  // At the edge of a plateau the parabola would overshoot.
  const double gain = std::min(-curvature * square(time - top.time), std::abs(before.flux - after.flux) / 8);
  return {time, top.flux + (std::min(before.flux, after.flux) > 0.9 * top.flux ? gain : 0)};
}

}  // namespace

double Curve::at(double when) const { return interpolate(time, mass, when); }

double Curve::time_of(double total) const {
  return total <= mass.back() ? interpolate(mass, time, total) : not_a_number;
}

double make_rising(Curve& curve, double total) {
  const std::vector<double> before = curve.mass;
  std::vector<double>& mass = curve.mass;
  const auto half =
      std::find_if(mass.begin(), mass.end() - 1, [&](double value) { return value > total / 2; }) - mass.begin();
  for (double& value : mass) value = std::clamp(value, 0.0, total);
  for (std::ptrdiff_t i = half; i > 0; --i) mass[i - 1] = std::min(mass[i - 1], mass[i]);
  for (std::size_t i = half + 1; i < mass.size(); ++i) mass[i] = std::max(mass[i], mass[i - 1]);
  double change = 0;
  for (std::size_t i = 0; i < mass.size(); ++i) change = std::max(change, std::abs(mass[i] - before[i]));
  return change;
}

double survival(double decay, double from, double to) {
  const double loss = decay * (to - from);
  return std::exp(-decay * from) * (loss > 0 ? -std::expm1(-loss) / loss : 1);
}

Curve decayed(const Curve& response, double decay) {
  Curve result = response;
  for (std::size_t i = 1; i < result.time.size() && decay > 0; ++i) {
    const double arriving = response.mass[i] - response.mass[i - 1];
    result.mass[i] = result.mass[i - 1] + arriving * survival(decay, result.time[i - 1], result.time[i]);
  }
  return result;
}

double convolve(const Curve& response, const Source& source, double time) {
  const std::vector<double>& age = response.time;
  std::size_t i = std::upper_bound(age.begin(), age.end(), time - source.end()) - age.begin();
  i = std::max<std::size_t>(i, 1);
  double mass = response.mass[i - 1] * source.mass();  // old enough to include the whole injection
  for (; i < age.size() && age[i - 1] < time - source.start(); ++i) {
    mass += (response.mass[i] - response.mass[i - 1]) * source.mean_injected(time - age[i], time - age[i - 1]);
  }
  return mass;
}

Curve convolve(const Curve& response, const Source& source) {
  if (source.end() == 0) {
    Curve scaled = response;
    for (double& mass : scaled.mass) mass *= source.mass();
    return scaled;
  }
  std::vector<double> times;
  for (const double age : response.time) times.insert(times.end(), {age + source.start(), age + source.end()});
  const double median = response.time_of(response.mass.back() / 2);
  constexpr int parts = 500;
  for (int i = 1; i < parts && source.end() - source.start() > median; ++i) {
    times.push_back(median + std::lerp(source.start(), source.end(), static_cast<double>(i) / parts));
  }
  std::sort(times.begin(), times.end());
  times.push_back(1.001 * times.back());
  Curve curve;
  for (const double time : times) {
    // Closer points would turn rounding into slopes.
    if (time > (1 + 1e-5) * curve.time.back())
      curve.add(time, std::max(convolve(response, source, time), curve.mass.back()));
  }
  return curve;
}

Peak find_peak(const Curve& curve, double window) {
  std::vector<Peak> slopes;
  for (std::size_t first = 0, last = 1; last < curve.time.size(); last = std::max(last, ++first + 1)) {
    while (last < curve.time.size() && curve.mass[last] - curve.mass[first] < window * curve.mass.back()) ++last;
    if (last == curve.time.size() || curve.time[last] == curve.time[first]) continue;
    // A window of particles can span a gap in the arrivals, so it stands at its middle by mass.
    const double middle = window > 0 ? curve.time[(first + last) / 2] : (curve.time[first] + curve.time[last]) / 2;
    slopes.push_back({middle, (curve.mass[last] - curve.mass[first]) / (curve.time[last] - curve.time[first])});
  }
  const auto top = std::max_element(slopes.begin(), slopes.end(), [](Peak a, Peak b) { return a.flux < b.flux; });
  if (top == slopes.end() || top->flux == 0) return {not_a_number, 0};
  return window > 0 || top == slopes.begin() || top + 1 == slopes.end() ? *top : vertex(top[-1], *top, top[1]);
}

std::vector<double> sample_flux(const Curve& response, const Source& source, std::span<const double> times) {
  std::vector<double> flux;
  double from = times.front();
  double before = 0;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double to = i + 1 < times.size() ? (times[i] + times[i + 1]) / 2 : times[i];
    const double mass = std::max(convolve(response, source, to), before);
    flux.push_back((mass - before) / (to - from));
    from = to;
    before = mass;
  }
  return flux;
}

std::vector<double> uniform_times(double end, int steps) {
  std::vector<double> times(steps + 1);
  for (int i = 0; i <= steps; ++i) times[i] = end * i / steps;
  return times;
}

std::vector<double> graded_times(double onset, double end, int steps) {
  std::vector<double> times = uniform_times(std::asinh(end / onset), steps);
  for (double& time : times) time = onset * std::sinh(time);
  times.back() = end;
  return times;
}

}  // namespace kluft::transport
