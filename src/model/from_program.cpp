#include "model/from_program.hpp"

#include <fmt/format.h>

#include "core/range.hpp"
#include "kluft/core/errors.hpp"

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
  bool has_pressure = false;
  const auto add = [&](const std::string& name, Side side, const kluft::Condition& condition) {
    const std::string member = "boundary." + name;
    if (!condition.pressure && !condition.inflow) return;
    if (condition.pressure && condition.inflow) throw InputError(member + ": give either pressure or inflow");
    const double value = condition.pressure.value_or(condition.inflow.value_or(0));
    check(member, value);
    const flow::Stretch stretch = flow::side_stretch(region, side);
    if (stretch.length == 0) throw InputError(member + ": the domain has no such side");
    has_pressure = has_pressure || condition.pressure;
    conditions.push_back(
        {stretch, condition.pressure ? flow::Kind::pressure : flow::Kind::inflow, value, value, {}, name});
  };
  add("left", Side::left, given.left);
  add("right", Side::right, given.right);
  add("bottom", Side::bottom, given.bottom);
  add("top", Side::top, given.top);
  if (!has_pressure) throw InputError("boundary: needs a pressure on some side");
  return flow::lay_out(region, conditions);
}

transport::Settings transport_of(const kluft::Transport& given) {
  const auto& [mass, duration, concentration] = given.source;
  check("transport.source.mass", mass, positive);
  check("transport.source.duration", duration, non_negative);
  check("transport.source.concentration", concentration, positive);
  if (concentration && duration > 0)
    throw InputError("transport.source: a concentration holds for ever, so it has no duration");
  check("transport.decay_rate", given.decay_rate, non_negative);
  check("transport.end_time", given.end_time, positive);
  check("transport.steps", given.steps, {1, 1e6});
  return {given.scheme,
          duration > 0 ? transport::Source::pulse(mass, duration) : transport::Source::instantaneous(mass),
          concentration, given.decay_rate};
}

Section section_of(const kluft::Model& given, bool needs_porosity) {
  const Region region = region_of("domain", given.domain);
  const flow::Boundary boundary = boundary_of(given.boundary, region);
  const Matrix& matrix = checked("matrix", given.matrix, needs_porosity);
  check("mesh.size", given.mesh.size, positive);
  Section section{{"main", region}, {region, boundary.outline}, {matrix}, boundary};
  section.mesh = {given.mesh.size.value_or(default_size(region, true)), given.mesh.snap.value_or(default_snap(region))};
  named("mesh.snap", [&] { check_snap(region, section.mesh.snap); });
  named("mesh.size", [&] { check_mesh_size(section, section.mesh.size); });
  check("the number of zones", given.zones.size(), {0, most_zones});
  for (const Zone& zone : given.zones) {
    const std::string member = fmt::format("zones[{}]", section.geometry.zones.size());
    section.geometry.zones.push_back(region_of(member + ".outline", zone.outline));
    if (!section.geometry.zones.back().bounds().overlaps(region.bounds()))
      throw InputError(member + ": lies outside the domain");
    section.matrix.push_back(checked(member + ".matrix", zone.matrix, needs_porosity));
  }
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
