#include "case/calibrate.hpp"

#include "study/analyses/calibration.hpp"
#include "study/estimates.hpp"
#include "study/kinds/kinds.hpp"
#include "study/sources/network_source.hpp"

namespace kluft::study {
namespace {

struct Dimensions {
  Dimension side;
  Dimension well;
  Dimension min_angle;
  std::vector<Dimension> grid;
};

Dimensions describe(const analysis::CalibrationSettings& settings, Record& common) {
  common.set("calibrate/target", settings.target, "1/m");
  Dimensions dimensions{put_scale(common, "calibrate", "side", settings.sides, "m"),
                        {"well", settings.wells.size()},
                        put_scale(common, "calibrate", "min_angle", settings.min_angles, "degree"),
                        put_scales(common, "calibrate", settings.grid, 3)};
  std::vector<double> lengths;
  for (const analysis::SyntheticWell& well : settings.wells) {
    common.texts["calibrate/wells/names"] += well.name + '\n';
    lengths.push_back(well.length);
  }
  if (!lengths.empty()) common.set("calibrate/wells/length", lengths, "m", {dimensions.well});
  return dimensions;
}

using Sample = analysis::CalibrationSample;

Record to_record(const Sample& sample, const analysis::CalibrationSettings& settings, const Dimensions& dimensions) {
  Record record;
  record.set("p32", sample.p32, "1/m");
  record.set("accepted", sample.accepted ? 1 : 0, "1");
  record.set("box_p32", sample.box_p32, "1/m", {dimensions.side});
  record.set("box_excess", sample.box_excess, "1", {dimensions.side});
  record.set("grid_p32", sample.grid_p32, "1/m", dimensions.grid);
  if (settings.wells.empty()) return record;
  record.set("wells/p10", sample.well_p10, "1/m", {dimensions.well});
  record.set("wells/p32", sample.well_p32, "1/m", {dimensions.well, dimensions.min_angle});
  const std::vector<analysis::ProfileMethod> methods = profile_methods(settings);
  for (std::size_t k = 0; k < methods.size(); ++k) {
    std::vector<double> rows;
    for (const auto& [well, from, to, p32] : sample.profiles[k])
      rows.insert(rows.end(), {static_cast<double>(well), from, to, p32});
    record.set_rows("wells/profiles/" + methods[k].name, rows, "1, m, m, 1/m", 4);
  }
  return record;
}

Sample from_record(const Record& record, const analysis::CalibrationSettings& settings) {
  const auto values = [&](const std::string& name) { return record.arrays.at("calibrate/" + name).values; };
  Sample sample{record.scalar("calibrate/p32"), record.scalar("calibrate/accepted") > 0, values("box_p32"),
                values("box_excess"), values("grid_p32")};
  if (settings.wells.empty()) return sample;
  sample.well_p10 = values("wells/p10");
  sample.well_p32 = values("wells/p32");
  for (const analysis::ProfileMethod& method : profile_methods(settings)) {
    const std::vector<double> rows = values("wells/profiles/" + method.name);
    std::vector<Sample::Step>& steps = sample.profiles.emplace_back();
    for (std::size_t i = 0; i < rows.size(); i += 4)
      steps.push_back({static_cast<std::size_t>(rows[i]), rows[i + 1], rows[i + 2], rows[i + 3]});
  }
  return sample;
}

void conclude_calibration(const analysis::CalibrationSettings& settings, const Results& results, Summary& summary) {
  if (results.completed() == 0) return;
  analysis::Calibration calibration(settings);
  std::vector<std::uint64_t> accepted;
  results.for_each([&](std::uint64_t realization, const Record& record) {
    const Sample sample = from_record(record, settings);
    calibration.add(sample);
    if (sample.accepted) accepted.push_back(realization);
  });
  report_calibration(settings, calibration, accepted, summary);
}

}  // namespace

Study calibrate_study(const cases::CaseFile& case_file, bool /*with_fields*/) {
  const cases::CaseTable root = case_file.root();
  const std::shared_ptr<const NetworkSource> source = read_network_source(root);
  if (source->dimension() != 3) root.fail("network", "calibrate studies P32, so it needs a 3D network");
  Study study{.realizations = read_realizations(root), .team_size = source->team_size(), .common = source->common()};
  const analysis::CalibrationSettings settings = cases::read_calibration(root, source->box(), study.common.warnings);
  study.compute = [=, dimensions = describe(settings, study.common)](std::uint64_t realization, Team& team,
                                                                     const Record&) {
    Record record;
    const network::Network network = source->realize(realization, team, record);
    if (team.rank() != 0) return record;
    record.merge("calibrate/", to_record(sample_intensities(network, settings), settings, dimensions));
    return record;
  };
  study.conclude = [=](const Results& results, Summary& summary) { conclude_calibration(settings, results, summary); };
  return study;
}

}  // namespace kluft::study
