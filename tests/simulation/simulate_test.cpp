#include "simulation/simulate.hpp"

#include <gtest/gtest.h>

#include "model/from_program.hpp"

namespace kluft::simulation {
namespace {

TEST(Simulator, GivesEachLevelAsAFreshOneWould) {
  Model given{kluft::rectangle({0, 0}, {1, 1}), {1e-15}};
  given.fractures.aperture = 1e-4;
  given.boundary = {{1.0}, {0.0}};
  given.mesh = {0.2, 0.1};
  given.transport.scheme = Scheme::none;
  const model::Model model = model::from_program(given);
  const std::vector<network::Trace> traces{{{{0.1, 0.2}, {0.7, 0.6}}}, {{{0.4, 0.8}, {0.9, 0.3}}}};
  Team alone;
  Simulator shared(traces, model, model.sections[0]);
  double coarser = infinity;
  for (const Resolution level : {Resolution{0.2, 0}, Resolution{0.2, 1}, Resolution{0.2, 2}, Resolution{0.1, 0}}) {
    const Result result = shared.solve(level, {}, alone);
    const Result fresh = Simulator(traces, model, model.sections[0]).solve(level, {}, alone);
    EXPECT_EQ(result.flow.field.pressure, fresh.flow.field.pressure);
    // Each space of nested elements holds the last, so the discharge can only fall.
    EXPECT_TRUE(level.size != 0.2 || result.flow.field.discharge < coarser);
    coarser = result.flow.field.discharge;
  }
}

}  // namespace
}  // namespace kluft::simulation
