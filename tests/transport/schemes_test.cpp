#include <gtest/gtest.h>

#include "transport/experiment.hpp"

namespace kluft::transport {
namespace {

TEST(OgataBanks, UpwindConvergesAtFirstOrder) {
  const double order = std::log2(column_misfit(Scheme::upwind, 0.01, 2) / column_misfit(Scheme::upwind, 0.01, 3));
  EXPECT_NEAR(order, 1, 0.2);
}

TEST(OgataBanks, TheAccurateSchemesMatchToTwoPerCent) {
  for (const Scheme scheme : {Scheme::high_resolution, Scheme::particles}) {
    const double error = column_misfit(scheme, 0.005, 1);
    RecordProperty(scheme == Scheme::particles ? "particles" : "high_resolution", std::to_string(error));
    EXPECT_LT(error, 0.02);
  }
}

// The column's finite length shows at this accuracy, so the reference is Danckwerts's solution.
TEST(HighResolution, ConvergesAtSecondOrderInSpaceAndTime) {
  constexpr double dispersion = 0.01;
  const auto transform = [&](Complex s) {
    const Complex a = std::sqrt(1.0 + 4 * dispersion * s);
    return 4.0 * a * std::exp((1.0 - a) / (2 * dispersion)) /
           (s * ((1.0 + a) * (1.0 + a) - (1.0 - a) * (1.0 - a) * std::exp(-a / dispersion)));
  };
  std::vector<double> errors;
  for (const int splits : {1, 3}) {  // on coarser meshes the step does not follow the mesh
    const Curve curve =
        column(dispersion).run(Scheme::high_resolution, uniform_times(1.3, 10), 0.025, splits).response.curve;
    errors.push_back(misfit(curve.time, curve.mass, [&](double t) { return invert(transform, t); }));
  }
  RecordProperty("order", std::to_string(std::log2(errors[0] / errors[1]) / 2));
  EXPECT_GT(std::log2(errors[0] / errors[1]) / 2, 1.7);
}

// Tang, Frind and Sudicky (1981): one fracture of unit length and velocity between thick, impermeable, porous walls.
// In the time shown, solute gets a tenth of a cell into them, or across several.
TEST(TangFrindSudicky, TheAccurateSchemesMatchToTwoPerCentOfThePeak) {
  constexpr double decay = 0.02;
  for (const double depth : {2e-3, 6e-2}) {
    const Matrix matrix{.porosity = 0.1, .retardation = 3, .diffusion = 3 * square(depth) / 20};
    const Fracture fracture{.water = depth / 10, .retardation = 1.5, .dispersivity = 0.005};
    const auto transform = [&](Complex s) {
      const Complex uptake =
          fracture.retardation * (s + decay) +
          2 * matrix.porosity * std::sqrt(matrix.retardation * matrix.diffusion * (s + decay)) / fracture.water;
      return std::exp((1.0 - std::sqrt(1.0 + 4 * fracture.dispersivity * uptake)) / (2 * fracture.dispersivity)) / s;
    };
    Experiment experiment(Slab(traces_of({{{0, 0.2}, {1, 0.2}}}), {fracture.water, 1, 1}, 1, 0.4), matrix, fracture);
    experiment.slab.rock.permeability = {Tensor2{}};
    experiment.settings = {.step_concentration = 1 / fracture.water, .decay = decay, .particles = 20'000};
    const std::vector<double> times = uniform_times(20, 200);
    for (const Scheme scheme : {Scheme::high_resolution, Scheme::particles}) {
      const double error =
          misfit(times, experiment.run(scheme, times, 0.02).flux, [&](double t) { return invert(transform, t); });
      RecordProperty(std::string(scheme == Scheme::particles ? "particles_" : "high_resolution_") +
                         (depth < 0.01 ? "thin" : "deep"),
                     std::to_string(error));
      EXPECT_LT(error, 0.02) << depth << ' ' << static_cast<int>(scheme);
    }
  }
}

TEST(Schemes, ChangesOfStepLeaveNoSpikeInTheCurve) {
  for (const Scheme scheme : {Scheme::upwind, Scheme::high_resolution, Scheme::reduced}) {
    Experiment experiment = column(0.2);
    experiment.settings.step_concentration.reset();
    const Breakthrough result = experiment.run(scheme, graded_times(0.05, 10, 1000), 0.01);
    const std::vector<double>& flux = result.flux;
    for (std::size_t i = 4; i + 4 < flux.size(); ++i) {
      ASSERT_NEAR(flux[i], (flux[i - 4] + flux[i + 4]) / 2, 0.02 * result.peak.flux)
          << static_cast<int>(scheme) << ' ' << i;
    }
  }
}

TEST(Particles, ArriveTogetherInUniformFlowAndEarlyThroughAFracture) {
  Experiment experiment(Slab(traces_of({{{0, 0.3}, {1, 0.3}}}), {1e-3, 250, 250}), {0.5});
  const Breakthrough result = experiment.run(Scheme::particles, uniform_times(1, 100), 0.1);
  EXPECT_NEAR(result.quantiles[0], 1e-3 / 0.25, 1e-9);
  EXPECT_NEAR(result.quantiles[1], 0.5, 1e-9);
  EXPECT_NEAR(result.response.curve.at(0.01), 0.25 / 1.25, 2e-3);
}

// This holds whatever the dispersion, so it tests that no scheme traps or repels solute anywhere.
TEST(Schemes, MeanArrivalIsStorageOverDischarge) {
  Experiment experiment(Slab(test::random_traces(1, 20, 0.4), {1e-2, 1e3, 1e3}), {0.2, 2, 2e-3, 0.02, 0.004},
                        {1e-2, 2, 1e-2, 0.05});
  for (std::size_t i = 0; i < 4; ++i) experiment.slab.rock.fractures[i] = {1e-2, 1e-2, 1e-2};
  experiment.slab.zones = {Region(Box2{{0.3, 0.3}, {0.7, 0.7}})};
  experiment.slab.rock.permeability.push_back(Tensor2::isotropic(0.2));
  experiment.medium.matrix.push_back({0.05, 2, 5e-2});
  experiment.settings.particles = 10'000;
  const std::vector<double> times = graded_times(0.01, 30, 400);
  std::vector<double> medians;
  for (const Scheme scheme : {Scheme::upwind, Scheme::high_resolution, Scheme::particles, Scheme::reduced}) {
    const Breakthrough result = experiment.run(scheme, times, 0.04);
    const double tolerance = scheme == Scheme::particles ? 4 * result.arrival_std / 100 : 1e-9;
    EXPECT_NEAR(result.mean_arrival, 2 * experiment.mean_residence(), tolerance);
    EXPECT_LT(result.response.mass_balance_error, 1e-10);
    medians.push_back(result.quantiles[1]);
  }
  EXPECT_NEAR(medians[2] / medians[1], 1, 0.05);
  EXPECT_NEAR(medians[2] / medians[3], 1, 0.05);
}

TEST(Schemes, SnapshotsHoldWhatHasEnteredAndNeitherLeftNorDecayed) {
  Experiment experiment(Slab(test::random_traces(2, 10, 0.3)));
  experiment.settings = {.source = Source::pulse(2, 0.02), .decay = 5, .particles = 2000, .snapshots = {0.01, 0.05}};
  for (const Scheme scheme : {Scheme::upwind, Scheme::high_resolution, Scheme::particles, Scheme::reduced}) {
    const Breakthrough result = experiment.run(scheme, uniform_times(0.1, 200), 0.04);
    const mesh::Mesh& mesh = experiment.flow.mesh;
    for (int k = 0; k < 2; ++k) {
      const Snapshot& snapshot = result.response.snapshots[k];
      double mass = 0;
      for (int t = 0; t < mesh.triangles(); ++t) mass += snapshot.matrix[t] * mesh.area(t);
      for (int i = 0; i < mesh.line_count(); ++i)
        mass += snapshot.fracture[i] * 1e-3 * mesh.segment(mesh.lines[i]).length();
      const double expected = k == 0 ? survival(5, 0, 0.01) : 2 * survival(5, 0.03, 0.05);
      EXPECT_NEAR(mass, expected, 0.03 * expected) << static_cast<int>(scheme);
      EXPECT_GE(*std::min_element(snapshot.matrix.begin(), snapshot.matrix.end()), 0);
    }
  }
}

TEST(HighResolution, StaysWithinBoundsAtAContrastOfAHundredMillion) {
  for (const Matrix& matrix : {Matrix{0.1}, Matrix{0.1, 1, 1e-3, 0.05, 0}}) {
    Experiment experiment(Slab(test::random_traces(3, 40, 0.3), {1e-4, 1e8, 1e8}), matrix, {1e-4});
    const Response response = experiment.run(Scheme::high_resolution, graded_times(1e-3, 10, 200), 0.04).response;
    EXPECT_GE(response.lowest, -1e-12);
    EXPECT_LE(response.highest, 1 + 1e-12);
    EXPECT_GT(response.highest, 0.999);
    EXPECT_LT(response.mass_balance_error, 1e-9);
    EXPECT_LT(response.steps, 3000);  // the fractures' own transit times would ask for 10⁸
  }
}

TEST(Schemes, DeadEndsInAnImpermeableMatrixAreNotSwept) {
  Experiment experiment(Slab(traces_of({{{0, 0.3}, {1, 0.3}}, {{0.5, 0.1}, {0.6, 0.9}}, {{0.1, 0.8}, {0.3, 0.8}}})),
                        {0});
  experiment.slab.rock.permeability = {Tensor2{}};
  for (const Scheme scheme : {Scheme::high_resolution, Scheme::particles, Scheme::reduced}) {
    EXPECT_NEAR(experiment.run(scheme, uniform_times(1e-3, 100), 0.01).mean_arrival, 1e-4, 1e-6);
  }
}

// KLUFT_ADVERSARIAL_SETS asks for more.
TEST(Adversarial, TraceSetsMeshAndConserveMass) {
  const char* asked = std::getenv("KLUFT_ADVERSARIAL_SETS");
  double worst = 0;
  for (int seed = 0; seed < (asked != nullptr ? std::stoi(asked) : 60); ++seed) {
    SCOPED_TRACE(seed);
    Experiment experiment(Slab(test::adversarial_traces(seed)), {0.1});
    experiment.settings.particles = 200;
    const Scheme scheme =
        std::array{Scheme::upwind, Scheme::high_resolution, Scheme::particles, Scheme::reduced}[seed / 4 % 4];
    Breakthrough result;
    EXPECT_NO_THROW(result = experiment.run(scheme, uniform_times(0.3, 50), 0.1));
    const double error = std::max(experiment.flow.field.imbalance, result.response.mass_balance_error);
    EXPECT_LT(error, 1e-9);
    worst = std::max(worst, error);
  }
  RecordProperty("worst_mass_balance_exponent", std::to_string(std::log10(worst)));
}

}  // namespace
}  // namespace kluft::transport
