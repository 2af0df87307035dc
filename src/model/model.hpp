#pragma once

#include "core/fluid.hpp"
#include "core/range.hpp"
#include "flow/measures.hpp"
#include "mesh/triangulate.hpp"
#include "model/rock.hpp"
#include "model/volume.hpp"
#include "network/section.hpp"
#include "transport/response.hpp"

namespace kluft::model {

inline constexpr double default_tolerance = 0.01;
/// Of the tolerance: what particles may use up by their sampling error.
inline constexpr double sampling_share = 0.7;
inline constexpr Range tolerance_range{1e-6, 1};
inline constexpr std::size_t most_zones = 30'000;  // a triangle's zone is a short

struct Probe {
  std::string name;
  std::vector<Vec2> points;  ///< in the section's coordinates
};

/// What is particular to one section.
struct Section {
  network::Section plane;
  mesh::Geometry geometry;
  std::vector<Matrix> matrix;  ///< outside the geometry's zones, then in each
  flow::Boundary boundary;
  mesh::Settings mesh;
  std::vector<Probe> probes;
  transport::Sites sites{};
  /// Set for the 3D network itself. Its plane is then the box's plan, and its boundary has openings but no outline.
  std::optional<Volume> volume{};
};

/// The times of the breakthrough curves. What is left open here comes from a pilot.
struct TimeAxis {
  std::optional<double> end;  ///< s
  int steps = 1000;
  bool graded = false;

  bool needs_pilot() const { return graded || !end; }
};

/// Everything that takes a network to its flow and transport.
struct Model {
  std::vector<Section> sections;
  FractureDefaults fractures;
  double viscosity = 0;              ///< Pa s
  double density = Fluid{}.density;  ///< kg/m³
  std::optional<double> tolerance;   ///< of the discharge, relative, and of the curve
  bool permeability_tensor = false;
  flow::TensorSides tensor_sides = flow::TensorSides::linear;
  transport::Settings transport;
  TimeAxis axis;
  std::uint64_t seed = 0;
  bool estimates_curve_error = true;

  Fluid fluid() const { return {viscosity, density}; }
  bool has_transport() const { return transport.scheme != Scheme::none; }
  /// The first-order upwind scheme would need millions of vertices.
  bool tolerance_governs_curve() const {
    return has_transport() && estimates_curve_error && transport.scheme != Scheme::upwind;
  }
};

// These throw an InputError with the cause alone; the caller knows which key or member to name.

void check_snap(const Region& region, double snap);
void check_snap(const Box3& box, double snap);
/// The same, and refuses one that could remove a hole or a condition of the boundary.
void check_snap(const Region& region, const flow::Boundary& boundary, double snap);
/// m: the region's default, or as much less as its holes and conditions need.
double safe_snap(const Region& region, const flow::Boundary& boundary);
/// Refuses a size that would pass the limit on vertices or this machine's memory.
void check_mesh_size(const Section& section, double size);
/// m. Refinement finds where it is needed, so a mesh that will be adapted starts twice as coarse.
double default_size(const Region& region, bool is_adapted);
double default_size(const Box3& box, bool is_adapted);
/// Makes the section's mesh as fine as the model's tolerance needs for a sharp front.
void limit_size_for_fronts(const Model& model, Section& section);

/// What is doubtful about a section, though it can be solved.
std::vector<std::string> warnings_on(const Section& section);

}  // namespace kluft::model
