#include "model/from_program.hpp"

#include <fmt/format.h>

#include "core/range.hpp"
#include "kluft/core/errors.hpp"
#include "model/wells.hpp"

namespace kluft::model {
namespace {

constexpr Range at_least_one{1, infinity};

void check(const std::string& member, std::optional<double> value, Range range = {}) {
  if (!value) return;
  const std::string need = range.demand(*value);
  if (!need.empty()) throw InputError(fmt::format("{}: must be {}, not {}", member, need, *value));
}

/// The result of `make`, with the member's name before an InputError that it throws.
template <class Make>
auto named(const std::string& member, Make make) {
  try {
    return make();
  } catch (const InputError& error) {
    throw InputError(member + ": " + error.what());
  }
}

std::vector<Vec2> points_of(const std::string& member, const std::vector<Point>& given, std::size_t fewest) {
  if (given.size() < fewest) throw InputError(fmt::format("{}: needs at least {} points", member, fewest));
  std::vector<Vec2> points;
  for (const auto [x, y] : given) {
    check(member, x);
    check(member, y);
    points.push_back({x, y});
  }
  return points;
}

Region region_of(const std::string& member, const Outline& outline) {
  const Ring ring = points_of(member, outline, 3);
  return named(member, [&] { return Region(ring); });
}

const Matrix& checked(const std::string& member, const Matrix& matrix, bool needs_porosity) {
  const Tensor2 k = tensor(matrix.permeability);
  const bool sealed = k.xx == 0 && k.xy == 0 && k.yy == 0;
  if (!sealed && !(k.xx > 0 && k.determinant() > 0 && std::isfinite(k.determinant()))) {
    throw InputError(member + ".permeability: must be zero, or positive in every direction");
  }
  check(member + ".porosity", matrix.porosity, needs_porosity && !sealed ? positive_fraction : fraction);
  check(member + ".diffusion", matrix.diffusion, non_negative);
  check(member + ".longitudinal_dispersivity", matrix.longitudinal_dispersivity, non_negative);
  check(member + ".transverse_dispersivity", matrix.transverse_dispersivity, non_negative);
  check(member + ".retardation", matrix.retardation, at_least_one);
  check(member + ".distribution_coefficient", matrix.distribution_coefficient, non_negative);
  const bool sorbs = matrix.distribution_coefficient > 0;
  check(member + ".bulk_density", matrix.bulk_density, sorbs ? positive : non_negative);
  if (sorbs && matrix.retardation != 1)
    throw InputError(member + ": give either retardation or distribution_coefficient");
  return matrix;
}

void check_properties(const std::string& member, const network::Properties& own) {
  check(member + ".aperture", own.aperture, positive);
  check(member + ".permeability", own.permeability, positive);
  check(member + ".normal_permeability", own.normal_permeability, positive);
  check(member + ".porosity", own.porosity, positive_fraction);
}

const Fractures& checked(const Fractures& given) {
  check_properties("fractures", {given.aperture, given.permeability, given.normal_permeability, given.porosity});
  check("fractures.diffusion", given.diffusion, non_negative);
  check("fractures.dispersivity", given.dispersivity, non_negative);
  check("fractures.retardation", given.retardation, at_least_one);
  check("fractures.distribution_coefficient", given.distribution_coefficient, non_negative);
  if (given.distribution_coefficient > 0 && given.retardation != 1) {
    throw InputError("fractures: give either retardation or distribution_coefficient");
  }
  return given;
}

flow::Boundary boundary_of(const kluft::Boundary& given, const Region& region) {
  std::vector<flow::Condition> conditions;
  const auto add = [&](const std::string& name, Side side, const kluft::Condition& condition) {
    const std::string member = "boundary." + name;
    if (!condition.pressure && !condition.inflow) return;
    if (condition.pressure && condition.inflow) throw InputError(member + ": give either pressure or inflow");
    const double value = condition.pressure.value_or(condition.inflow.value_or(0));
    check(member, value);
    const flow::Stretch stretch = flow::side_stretch(region, side);
    if (stretch.length == 0) throw InputError(member + ": the domain has no such side");
    conditions.push_back(
        {stretch, condition.pressure ? flow::Kind::pressure : flow::Kind::inflow, value, value, {}, name});
  };
  add("left", Side::left, given.left);
  add("right", Side::right, given.right);
  add("bottom", Side::bottom, given.bottom);
  add("top", Side::top, given.top);
  return flow::lay_out(region, conditions);
}

transport::Settings transport_of(const kluft::Transport& given) {
  const auto& [mass, duration, concentration, at, rate, initial] = given.source;
  check("transport.source.mass", mass, positive);
  check("transport.source.duration", duration, non_negative);
  check("transport.source.concentration", concentration, positive);
  check("transport.source.rate", rate, positive);
  check("transport.source.initial_concentration", initial, positive);
  if (concentration && duration > 0)
    throw InputError("transport.source: a concentration holds for ever, so it has no duration");
  const std::array kinds{duration > 0, concentration.has_value(), rate.has_value(), initial.has_value()};
  if (std::count(kinds.begin(), kinds.end(), true) > 1)
    throw InputError("transport.source: give one of duration, concentration, rate and initial_concentration");
  check("transport.decay_rate", given.decay_rate, non_negative);
  check("transport.end_time", given.end_time, positive);
  check("transport.steps", given.steps, {1, 1e6});
  return {.scheme = given.scheme,
          .source = duration > 0 ? transport::Source::pulse(mass, duration) : transport::Source::instantaneous(mass),
          .step_concentration = concentration,
          .decay = given.decay_rate,
          .step_rate = rate,
          .initial_concentration = initial};
}

void add_places(const kluft::Model& given, Section& section) {
  for (std::size_t i = 0; i < given.wells.size(); ++i) {
    const auto& [name, path, radius, rate, pressure] = given.wells[i];
    const std::string member = fmt::format("wells[{}]", i);
    const std::vector<Vec2> ends = points_of(member + ".path", path, 1);
    if (ends.size() > 2) throw InputError(member + ".path: a well is straight, so give its two ends");
    if (rate && pressure) throw InputError(member + ": give either rate or pressure");
    check(member + ".radius", radius, non_negative);
    check(member, rate ? rate : pressure);
    const Well well{name, {ends.front(), ends.back()}, radius, rate, pressure};
    named(member, [&] { add_well(section, well); });
  }
  for (const ObservationPoint& point : given.points) {
    const Vec2 at = points_of("points", {point.at}, 1).front();
    named("points", [&] { add_observation_point(section, point.name, at); });
  }
  named("boundary", [&] { check_rates(section); });
  const auto& at = given.transport.source.at;
  named("transport.source", [&] {
    if (const auto* name = std::get_if<std::string>(&at)) place_source(section, *name);
    if (const auto* point = std::get_if<Point>(&at)) place_source(section, points_of("at", {*point}, 1).front());
    if (const auto* outline = std::get_if<Outline>(&at)) place_source(section, region_of("at", *outline));
  });
}

Section section_of(const kluft::Model& given, bool needs_porosity) {
  const Region region = region_of("domain", given.domain);
  const flow::Boundary boundary = boundary_of(given.boundary, region);
  const Matrix& matrix = checked("matrix", given.matrix, needs_porosity);
  check("mesh.size", given.mesh.size, positive);
  Section section{{"main", region}, {region, boundary.outline}, {matrix}, boundary};
  section.mesh = {given.mesh.size.value_or(default_size(region, true)),
                  given.mesh.snap.value_or(safe_snap(region, boundary))};
  section.mesh.follows_traces = !given.mesh.size;
  named("mesh.snap", [&] { check_snap(region, boundary, section.mesh.snap); });
  named("mesh.size", [&] { check_mesh_size(section, section.mesh.size); });
  check("the number of zones", given.zones.size(), {0, most_zones});
  for (const Zone& zone : given.zones) {
    const std::string member = fmt::format("zones[{}]", section.geometry.zones.size());
    section.geometry.zones.push_back(region_of(member + ".outline", zone.outline));
    if (!section.geometry.zones.back().bounds().overlaps(region.bounds()))
      throw InputError(member + ": lies outside the domain");
    section.matrix.push_back(checked(member + ".matrix", zone.matrix, needs_porosity));
  }
  add_places(given, section);
  return section;
}

}  // namespace

Model from_program(const kluft::Model& given) {
  check("viscosity", given.viscosity, positive);
  check("mesh.tolerance", given.mesh.tolerance, tolerance_range);
  Model model{.fractures = {checked(given.fractures)},
              .viscosity = given.viscosity,
              .tolerance = given.mesh.tolerance,
              .seed = given.seed};
  if (!given.mesh.size && !model.tolerance) model.tolerance = default_tolerance;
  model.transport = transport_of(given.transport);
  model.transport.sampling_goal = sampling_share * model.tolerance.value_or(0);
  model.axis = {given.transport.end_time, given.transport.steps, !given.transport.end_time};
  model.sections.push_back(section_of(given, model.has_transport()));
  named("transport.source", [&] { check_source(model.sections.front(), model.transport); });
  named("mesh.tolerance", [&] { limit_size_for_fronts(model, model.sections.front()); });
  return model;
}

std::vector<network::Trace> from_program(const kluft::Network& given, const FractureDefaults& defaults) {
  std::vector<network::Trace> traces;
  for (const kluft::Trace& trace : given.traces) {
    const std::string member = fmt::format("traces[{}]", traces.size());
    const network::Properties own{trace.aperture, trace.permeability, trace.normal_permeability, trace.porosity};
    check_properties(member, own);
    named("fractures.aperture", [&] { return resolve(own, std::ssize(traces), defaults); });
    traces.push_back({points_of(member + ".points", trace.points, 2), std::ssize(traces), -1, own});
  }
  return traces;
}

}  // namespace kluft::model
