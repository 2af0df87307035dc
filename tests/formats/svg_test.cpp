#include "formats/network_file.hpp"
#include "support/errors.hpp"
#include "support/saved.hpp"
#include "support/scratch.hpp"

namespace kluft::formats {
namespace {

std::string drawing(const std::string& body) {
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 10 "
         "8\">\n" +
         body + "\n</svg>\n";
}

network::Network drawn(const std::string& text, const NetworkFileOptions& options = {}) {
  const test::Scratch scratch;
  return read_network_file(scratch.write("map.svg", text), options).network;
}

TEST(Svg, EveryWayToDrawALineGivesItWithYUp) {
  for (
      const char* body :
      {R"(<line x1="1" y1="2" x2="4" y2="6"/>)", R"(<polyline points="1,2 4 6"/>)", R"(<path d="M1 2L4 6"/>)",
       R"(<path d="m1,2 3,4"/>)", R"(<path d="M1 2c.75 1 1.5 2 3 4"/>)",
       R"*(<g transform="translate(1,2)"><path transform="scale(3 4)" d="M0 0l1 1"/></g>)*",
       R"*(<line transform="rotate(90 1 2)" x1="1" y1="2" x2="5" y2="-1"/>)*",
       R"*(<path transform="matrix(3 4 0 1 1 2)" d="M0 0H1"/>)*",
       R"(<defs><path d="M0 0H9"/></defs><rect width="100%" height="100%"/><g style="display:none"><line x2="3"/></g><path d="M1 2 4 6"/>)"}) {
    for (const std::string& text : test::saved_in_every_way(drawing(body))) {
      const auto traces = drawn(text).traces;
      ASSERT_EQ(traces.size(), 1) << body;
      ASSERT_EQ(traces[0].points.size(), 2) << body;
      EXPECT_LT(norm(traces[0].points[0] - Vec2{1, 6}) + norm(traces[0].points[1] - Vec2{4, 2}), 1e-12) << body;
    }
  }
}

TEST(Svg, CurvesHaveTheirLengths) {
  const auto points = [](const std::string& path) {
    return drawn(drawing("<path d=\"" + path + "\"/>")).traces.at(0).points;
  };
  // The parabola y = x² from 0 to 1, and its mirror image.
  const double parabola = std::sqrt(5) / 2 + std::asinh(2) / 4;
  EXPECT_NEAR(polyline_length(points("M0 0Q.5 0 1 1T2 2")), 2 * parabola, 1e-3);
  for (const auto& [flags, turns, centre] :
       {std::tuple{"0 1", 0.25, Vec2{0, 8}}, {"00", 0.25, {2, 6}}, {"1,0", 0.75, {0, 8}}, {"11", 0.75, {2, 6}}}) {
    const std::vector<Vec2> arc = points(std::string("M2 0A2 2 30 ") + flags + " 0 2");
    EXPECT_NEAR(polyline_length(arc), turns * 4 * pi, 3e-3) << flags;
    for (const Vec2 p : arc) EXPECT_NEAR(norm(p - centre), 2, 1e-9) << flags;
  }
  EXPECT_NEAR(polyline_length(points("M0 0a.1.1 0 0 1 4 0")), 2 * pi, 3e-3);
}

TEST(Svg, LayersOrColoursAreSets) {
  const std::string colours =
      drawing(R"(<style>.a{fill:none;stroke:#F00}</style><line class="a" x2="1"/><g stroke="blue"><line y2="1"/></g>)");
  EXPECT_THAT(drawn(colours).set_names, testing::ElementsAre("#f00", "blue"));
  const std::string layers =
      drawing(R"(<g id="joints"><line x2="1"/></g><g id="veins"><line y2="1"/><line y2="2"/></g>)");
  EXPECT_THAT(drawn(layers).set_names, testing::ElementsAre("joints", "veins"));
  EXPECT_EQ(drawn(layers, {.layer = "Veins"}).traces.size(), 2);
}

TEST(Svg, FaultsNameTheirLine) {
  EXPECT_INPUT_ERROR(drawn(drawing(R"(<path d="M0 0L1"/>)")), "map.svg:3: in <path>, expected a number");
  EXPECT_INPUT_ERROR(drawn(drawing("<g>")), "map.svg:4: not valid XML");
  std::string deep;
  for (int i = 0; i < 300; ++i) deep += "<g>";
  EXPECT_INPUT_ERROR(drawn(drawing(deep)), "nested more than 200 deep");
}

}  // namespace
}  // namespace kluft::formats
