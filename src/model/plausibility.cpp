#include "model/plausibility.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

namespace kluft::model {
namespace {

using Warnings = std::vector<std::string>;

/// What rock and water are found to have, with a wide margin.
struct Plausible {
  const char* unit;
  double low;
  double high;
  const char* reason;

  bool excludes(double value) const { return value > 0 && (value < low || value > high); }
};

constexpr Plausible matrix_permeability{" m²", 1e-25, 1e-7,
                                        "rock has from 1e-23 m² in salt to 1e-7 m² in gravel; 1 mD is 1e-15 m²"};
constexpr Plausible matrix_porosity{"", 1e-6, 0.8, "rock has from 1e-4 to 0.7, as a fraction"};
constexpr Plausible pore_diffusion{" m²/s", 1e-18, 1e-7, "solutes in free water have about 1e-9 m²/s"};
constexpr Plausible bulk_density{" kg/m³", 100, 8000, "rock has from 1000 to 3500 kg/m³; 1 g/cm³ is 1000 kg/m³"};
constexpr Plausible grain_sorption{" m³/kg", 0, 1e3, "the strongest sorption is about 100 m³/kg; 1 mL/g is 1e-3 m³/kg"};
constexpr Plausible water_viscosity{" Pa s", 1e-5, 0.1, "water has from 1e-4 to 2e-3 Pa s; 1 cP is 1e-3 Pa s"};
constexpr Plausible water_density{" kg/m³", 500, 2000, "water has from 950 to 1300 kg/m³; 1 g/cm³ is 1000 kg/m³"};
constexpr Plausible open_aperture{" m", 1e-8, 0.05, "open fractures have from 1e-6 to 1e-2 m; 1 mm is 1e-3 m"};
constexpr Plausible pressure_drop{" Pa", 0, 1e9, "no rock bears over 1e9 Pa"};
constexpr Plausible inflow_speed{" m/s", 0, 0.1, "Darcy's law ends below 0.1 m/s; 1 m a year is 3e-8 m/s"};

void judge(std::string_view name, double value, const Plausible& plausible, Warnings& warnings) {
  if (plausible.excludes(value))
    warnings.push_back(fmt::format("{} is {:.3g}{}, but {}", name, value, plausible.unit, plausible.reason));
}

void judge_length(std::string_view name, double value, double diagonal, Warnings& warnings) {
  if (value > diagonal)
    warnings.push_back(fmt::format("{} is {:.3g} m, but the domain is only {:.3g} m across", name, value, diagonal));
}

/// What a zone inherits from `parent` has been judged there.
void judge_matrix(const std::string& name, const Matrix& matrix, const Matrix& parent, double diagonal,
                  Warnings& warnings) {
  const auto own = [&](double Matrix::*member) { return matrix.*member == parent.*member ? 0 : matrix.*member; };
  const Permeability& k = matrix.permeability;
  if (k.xx != parent.permeability.xx || k.yy != parent.permeability.yy) {
    judge(name + ".permeability", matrix_permeability.excludes(k.xx) ? k.xx : k.yy, matrix_permeability, warnings);
  }
  judge(name + ".porosity", own(&Matrix::porosity), matrix_porosity, warnings);
  judge(name + ".diffusion", own(&Matrix::diffusion), pore_diffusion, warnings);
  judge(name + ".bulk_density", own(&Matrix::bulk_density), bulk_density, warnings);
  judge(name + ".distribution_coefficient", own(&Matrix::distribution_coefficient), grain_sorption, warnings);
  const bool copies_retardation = parent.distribution_coefficient > 0 && matrix.retardation == retardation(parent);
  if (copies_retardation && own(&Matrix::porosity) > 0) {
    warnings.push_back(name +
                       " has the matrix's retardation at another porosity, as in edition 1; a new study gives it the "
                       "matrix's distribution coefficient");
  }
  judge_length(name + ".dispersivity.longitudinal", own(&Matrix::longitudinal_dispersivity), diagonal, warnings);
  judge_length(name + ".dispersivity.transverse", own(&Matrix::transverse_dispersivity), diagonal, warnings);
}

void judge_boundary(const flow::Boundary& boundary, Warnings& warnings) {
  double lowest = infinity;
  double highest = -infinity;
  double fastest = 0;
  bool is_pumped = false;
  for (const flow::Boundary::Piece& piece : boundary.pieces) {
    if (piece.kind == flow::Kind::inflow) fastest = std::max({fastest, std::abs(piece.start), std::abs(piece.end)});
    is_pumped = is_pumped || (piece.kind == flow::Kind::rate && piece.start != 0);
    if (piece.kind != flow::Kind::pressure) continue;
    lowest = std::min({lowest, piece.start, piece.end});
    highest = std::max({highest, piece.start, piece.end});
  }
  if (lowest == highest && fastest == 0 && !is_pumped) {
    warnings.push_back(
        fmt::format("every pressure on the boundary is {:g} Pa and nothing flows in, so no water moves", lowest));
  }
  judge("the difference in pressure", highest - lowest, pressure_drop, warnings);
  judge("an inflow", fastest, inflow_speed, warnings);
}

/// Each opening as one piece, from its least value in the box to its greatest.
flow::Boundary as_pieces(const volume::Block& block) {
  flow::Boundary boundary;
  for (int i = 0; i < block.first_well(); ++i) {
    const volume::Condition& condition = block.condition(i);
    const Vec3 slope{std::abs(condition.gradient.x), std::abs(condition.gradient.y), std::abs(condition.gradient.z)};
    const double middle = condition.at(block.box.centre());
    const double reach = dot(slope, block.box.size()) / 2;
    boundary.pieces.push_back({i, condition.kind, middle - reach, middle + reach});
  }
  for (const volume::Well& well : block.wells) {
    const double value = well.rate.value_or(well.pressure.value_or(0));
    boundary.pieces.push_back({-1, well.rate ? flow::Kind::rate : flow::Kind::pressure, value, value});
  }
  return boundary;
}

/// Counts the fractures of one set by what is wrong with them, so that the tail of a law gives no warning.
class SetJudge {
 public:
  void add(const network::Properties& own, const FractureDefaults& defaults, double diagonal) {
    // Measured permeabilities and apertures seldom agree to better than this.
    constexpr double slack = 100;
    ++count_;
    const double aperture = own.aperture.value_or(defaults.aperture.value_or(0));
    const std::optional<double> permeability = own.permeability ? own.permeability : defaults.permeability_at(aperture);
    // With a permeability of its own, a fracture may be a zone that is metres wide.
    if (permeability ? aperture > diagonal : open_aperture.excludes(aperture)) apertures_.add(aperture);
    if (permeability && *permeability > std::min(slack * cubic_law(aperture), cubic_law(open_aperture.high)))
      permeabilities_.add(*permeability);
    if (own.aperture && !own.permeability && permeability && aperture <= open_aperture.high)
      overruled_by_ = defaults.transmissivity ? "transmissivity" : "permeability";
  }

  void report(const std::string& name, Warnings& warnings) const {
    if (is_common(apertures_.count)) judge("the aperture of " + name, apertures_.example, open_aperture, warnings);
    if (is_common(permeabilities_.count)) {
      warnings.push_back(
          fmt::format("the permeability of {} is {:.3g} m², far above that of an open slot as wide as a fracture", name,
                      permeabilities_.example));
    }
    if (!overruled_by_.empty()) {
      warnings.push_back(fmt::format("fractures.{} holds for {}, so their own apertures do not set it by the cubic law",
                                     overruled_by_, name));
    }
  }

 private:
  struct Finding {
    std::size_t count = 0;
    double example = 0;

    void add(double value) {
      if (++count == 1) example = value;
    }
  };
  bool is_common(std::size_t found) const { return 20 * found >= count_; }

  std::size_t count_ = 0;
  std::string_view overruled_by_;
  Finding apertures_;
  Finding permeabilities_;
};

}  // namespace

std::vector<std::string> implausible_values(const Model& model, const network::Network& network) {
  Warnings warnings;
  double diagonal = 0;
  for (const Section& section : model.sections)
    diagonal = std::max(diagonal, norm(section.plane.region.bounds().size()));
  for (const Section& section : model.sections) {
    const Matrix& matrix = section.matrix.front();
    // A benchmark without dimensions.
    if (model.viscosity == 1 && matrix.permeability.xx == 1) return {};
    judge_matrix("matrix", matrix, {}, diagonal, warnings);
    for (std::size_t zone = 1; zone < section.matrix.size(); ++zone) {
      judge_matrix(fmt::format("matrix.zones.{}", zone - 1), section.matrix[zone], matrix, diagonal, warnings);
    }
    judge_boundary(section.volume ? as_pieces(section.volume->block) : section.boundary, warnings);
  }
  judge("fluid.viscosity", model.viscosity, water_viscosity, warnings);
  if (model.viscosity == 1) {
    warnings.emplace_back(
        "if the pressures stand for heads, a fracture given by its aperture or transmissivity conducts thousands of "
        "times too little; remove fluid.viscosity, and write head and hydraulic_conductivity");
  }
  judge("fluid.density", model.density, water_density, warnings);
  judge("fractures.diffusion", model.fractures.diffusion, pore_diffusion, warnings);
  judge_length("fractures.dispersivity", model.fractures.dispersivity, diagonal, warnings);

  std::map<int, SetJudge> sets;
  for (const network::Trace& trace : network.traces) sets[trace.set].add(trace.properties, model.fractures, diagonal);
  for (const network::Fracture& fracture : network.fractures)
    sets[fracture.set].add(fracture.properties, model.fractures, diagonal);
  for (const auto& [set, findings] : sets) {
    findings.report(set < 0 ? "the fractures" : fmt::format("the fractures of set \"{}\"", network.set_names[set]),
                    warnings);
  }

  // Sections share most of their values.
  std::set<std::string> said;
  std::erase_if(warnings, [&](const std::string& warning) { return !said.insert(warning).second; });
  return warnings;
}

}  // namespace kluft::model
