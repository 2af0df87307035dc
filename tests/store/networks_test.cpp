#include "store/networks.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "network/box.hpp"
#include "network/generator.hpp"

namespace kluft::store {
namespace {

TEST(Networks, ComeBackAsTheyWere) {
  for (const int dimension : {2, 3}) {
    network::NetworkSettings settings{dimension, network::flattened({{0, 0, 0}, {1, 1, 1}}, dimension)};
    settings.sets.assign(2, {"all", network::Measure::count, 5, Orientation::uniform(dimension)});
    settings.sets[1].name = "open";
    settings.sets[1].aperture = Distribution::lognormal(-9, 1);
    const Record stored = to_record(network::Generator(settings).generate(1, 0));
    EXPECT_FALSE(stored.arrays.contains("porosity"));
    const network::Network network = from_record(stored, "");
    EXPECT_EQ(network.traces.size() + network.fractures.size(), 10U);
    EXPECT_THAT(network.set_names, testing::ElementsAre("all", "open"));
    EXPECT_EQ(serialize(to_record(network)), serialize(stored));
  }
}

}  // namespace
}  // namespace kluft::store
