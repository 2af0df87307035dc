#include "case/calibrate.hpp"

#include <fmt/format.h>

#include "case/file_options.hpp"
#include "case/located.hpp"
#include "case/network.hpp"
#include "formats/survey.hpp"
#include "formats/text.hpp"
#include "network/intensity.hpp"

namespace kluft::cases {
namespace {

constexpr double max_grid_cells = 1e6;

double longest_side(const Box3& box) { return std::max({box.size().x, box.size().y, box.size().z}); }

/// A cube about the box's middle, cut down to the box where that is thinner.
Box3 nested(const Box3& box, double side) {
  return side >= longest_side(box) ? box : network::intersection(box, Box3{box.centre(), box.centre()}.grown(side / 2));
}

Box3 read_volume(const CaseTable& table, const Box3& box) {
  if (!table.is_table("volume"))
    return nested(box, table.number_or("volume", longest_side(box), {0, longest_side(box), true}));
  const Box3 volume = read_box(table.table("volume"));
  if (!(volume.volume() > 0) || !box.contains(volume.min) || !box.contains(volume.max)) {
    table.fail("volume", "must be a 3D box inside the network's");
  }
  return volume;
}

/// The P32 that the case asks of its sets, with that of its fixed fractures.
double nominal_p32(const CaseTable& root, const Box3& volume) {
  const CaseTable table = root.table("network");
  if (!table.has("sets") && !table.has("fractures"))
    root.table("calibrate").fail("target", "this case needs a target P32");
  Notes notes;
  const network::NetworkSettings settings = read_network(root, notes);
  double p32 = network::intensity(settings.fixed, volume);
  for (int set = 0; set < std::ssize(settings.sets); ++set) {
    p32 += network::SetSampler(settings, set, settings.box).density() * mean_extent(settings.sets[set], 3);
  }
  return p32;
}

/// Through the middle of the volume from face to face, in ten directions spread evenly over the hemisphere.
std::vector<analysis::SyntheticWell> default_wells(const Box3& volume) {
  std::vector<analysis::SyntheticWell> wells;
  for (int i = 0; i < 10; ++i) {
    constexpr double golden_angle = 137.5;
    const Vec3 direction = line_direction(golden_angle * i, degrees(std::asin(1 - i / 9.5)));
    double length = infinity;
    for (const auto axis : network::axes) length = std::min(length, volume.size().*axis / std::abs(direction.*axis));
    wells.push_back({fmt::format("well-{}", i + 1), volume.centre() - length / 2 * direction,
                     analysis::WellPath::straight(direction), length});
  }
  return wells;
}

analysis::WellPath read_path(const CaseTable& table, const std::string& name, std::vector<std::string>& notes) {
  const std::string_view form = at_most_one(table, {"plunge", "stations", "survey"});
  if (form == "survey") {
    const auto convention =
        table.has("survey_dip") ? table.choice("survey_dip", formats::survey_dip_conventions()) : "";
    const auto paths =
        formats::read_survey(formats::Table::read(table.file("survey"), read_table_options(table)), convention, notes);
    const auto found = paths.size() == 1 ? paths.begin() : paths.find(formats::lower_case(name));
    if (found == paths.end()) table.fail("survey", "the file has several holes, and none with this well's name");
    return found->second;
  }
  std::vector<analysis::Station> stations;
  if (form == "stations") {
    for (const std::vector<double>& row : table.rows("stations", 3)) {
      if (std::abs(row[1]) > 360 || std::abs(row[2]) > 90)
        table.fail("stations", "each must be [depth, azimuth, plunge]");
      stations.push_back({row[0], line_direction(row[1], row[2])});
    }
  } else {
    const double plunge = table.number_or("plunge", 90, {-90, 90});
    const double azimuth =
        std::abs(plunge) == 90 ? table.number_or("azimuth", 0) : table.number("azimuth", {-360, 360});
    stations.push_back({0, line_direction(azimuth, plunge)});
  }
  return located(table, form, [&] { return analysis::WellPath(stations); });
}

std::vector<analysis::SyntheticWell> read_wells(const CaseTable& calibrate, const Box3& box,
                                                std::vector<std::string>& notes) {
  std::vector<analysis::SyntheticWell> wells;
  for (const CaseTable& table : calibrate.tables("wells")) {
    analysis::SyntheticWell well{table.name_or("name", fmt::format("well-{}", wells.size() + 1)), table.vec3("collar")};
    well.path = read_path(table, well.name, notes);
    const double surveyed = well.path.stations().back().depth;
    const Range range{0, formats::max_hole_depth, true};
    well.length = surveyed > 0 ? table.number_or("length", surveyed, range) : table.number("length", range);
    for (const double depth : well.path.nearly_straight_steps(0, well.length)) {
      if (!box.grown(1e-6 * longest_side(box)).contains(well.collar + well.path.position(depth))) {
        table.fail("", fmt::format("at {:g} m along it, the well is outside the network's box", depth));
      }
    }
    wells.push_back(std::move(well));
  }
  return wells;
}

}  // namespace

analysis::CalibrationSettings read_calibration(const CaseTable& root, const Box3& box,
                                               std::vector<std::string>& notes) {
  const CaseTable table = root.table("calibrate");
  const Box3 volume = read_volume(table, box);
  const double cell = table.number_or("cell", longest_side(volume) / 10, positive);
  if (const double cells = volume.grown(cell / 2).volume() / std::pow(cell, 3); cells > 1.1 * max_grid_cells) {
    table.fail("cell", fmt::format("that makes about {:.3g} cells, and the limit is {:g}", cells, max_grid_cells));
  }
  analysis::CalibrationSettings settings{.volume = volume, .grid = network::Lattice::of_cubes(volume, cell)};

  const double whole = longest_side(box);
  settings.sides = table.has("boxes") ? table.numbers("boxes", 0, {0, whole, true})
                                      : std::vector{0.2 * whole, 0.4 * whole, 0.6 * whole, 0.8 * whole};
  std::sort(settings.sides.begin(), settings.sides.end());
  if (settings.sides.empty() || settings.sides.back() < whole) settings.sides.push_back(whole);
  for (const double side : settings.sides) settings.boxes.push_back(nested(box, side));

  settings.target = table.has("target") ? table.number("target", positive) : nominal_p32(root, volume);
  if (!(settings.target > 0)) table.fail("target", "the case has no fractures to calibrate");
  settings.tolerance = table.number_or("tolerance", 0.01, positive_fraction);

  settings.wells = table.has("wells") ? read_wells(table, box, notes) : default_wells(volume);
  settings.min_angles =
      table.has("min_angles") ? table.numbers("min_angles", 0, {0.01, 90}) : std::vector{15.0, 5.0, 1.0};
  if (settings.min_angles.empty()) table.fail("min_angles", "give at least one");
  if (table.has("intervals")) std::copy_n(table.numbers("intervals", 3).begin(), 3, settings.profile.lengths.begin());
  if (!settings.profile.valid()) table.fail("intervals", "the lengths must not fall, and the least is 0.1 m");
  settings.run_length = table.number_or("run_length", 3, {analysis::ProfileSettings::shortest, infinity});
  settings.observed_p10 = table.maybe_number("observed_p10", {0, 1e4});
  if (settings.observed_p10 && settings.wells.empty()) table.fail("observed_p10", "it needs a well");
  return settings;
}

}  // namespace kluft::cases
