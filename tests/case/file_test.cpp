#include "case/file.hpp"

#include "case/file_keys.hpp"
#include "support/errors.hpp"
#include "support/scratch.hpp"

namespace kluft::cases {
namespace {

using testing::ElementsAre;
using testing::Pair;

constexpr std::string_view two_sets = R"(seed = 1
[network]
box = { min = [0, 0.5], max = [1, 2] }

[[network.sets]]
name = "bedding"
p32 = 3.5
length = { distribution = "Exponential", rate = 9 }

[[network.sets]]
name = "joints-1"
p32 = 2
)";

CaseFile parse(const std::vector<std::string>& overrides = {}, std::string_view text = two_sets) {
  return CaseFile::parse(text, "case.toml", overrides);
}

CaseTable set(const CaseFile& file, std::size_t index) { return file.root().table("network").tables("sets").at(index); }

TEST(CaseFile, ReadsValuesAndDefaults) {
  const CaseFile file = parse();
  EXPECT_EQ(file.root().integer("seed"), 1);
  EXPECT_EQ(file.root().table("network").table("box").vec2("min"), (Vec2{0, 0.5}));
  EXPECT_EQ(set(file, 1).number("p32", positive), 2);
  EXPECT_EQ(set(file, 0).table("length").choice("distribution", {"uniform", "exponential"}), "exponential");
  EXPECT_TRUE(set(file, 1).table("length").empty());
  EXPECT_EQ(set(file, 1).table("length").number_or("rate", 4), 4);
  EXPECT_FALSE(set(file, 1).maybe_number("p21"));
}

TEST(CaseFile, ErrorsNameTheFileLineKeyAndCause) {
  const CaseFile file = parse();
  EXPECT_INPUT_ERROR(set(file, 0).number("p32", fraction),
                     "case.toml:7: network.sets.0.p32: must be at least 0 and at most 1, not 3.5");
  EXPECT_INPUT_ERROR(set(file, 0).integer("p32"), "must be a whole number");
  EXPECT_INPUT_ERROR(set(file, 0).number("name"),
                     "case.toml:6: network.sets.0.name: must be a number, not the text \"bedding\"");
  EXPECT_INPUT_ERROR(set(file, 1).number("p21"), "case.toml:10: network.sets.1.p21: this key is required");
  EXPECT_INPUT_ERROR(file.root().table("network").table("box").vec3("max"), "an array of 3 numbers, not an array of 2");
  EXPECT_INPUT_ERROR(parse({}, "seed = nan").root().number("seed"), "must be finite");
  EXPECT_INPUT_ERROR(parse({}, "\nseed = 1,5"), "case.toml:2: ");
  EXPECT_INPUT_ERROR(set(parse({"network.sets.0.name=a/b"}), 0).name_or("name", "x"), "cannot be a name");
  std::string deep;
  for (int i = 0; i < 100'000; ++i) deep += "a.";
  EXPECT_INPUT_ERROR(parse({}, deep + "a = 1"), "more than 32 parts");
}

TEST(CaseFile, AnUnknownKeyNamesTheNearest) {
  EXPECT_INPUT_ERROR(parse({}, "[network]\n\nmargn = 1"),
                     "case.toml:3: unknown key \"network.margn\"; the nearest is \"network.margin\"");
  EXPECT_INPUT_ERROR(parse({}, "[Network]"), "the nearest is \"network\"");
  EXPECT_INPUT_ERROR(parse({}, "[network]\nseed = 1"), "the nearest is \"seed\"");
  EXPECT_INPUT_ERROR(parse({}, "\"network.margin\" = 1"), "unknown key");
  EXPECT_INPUT_ERROR(parse({"network.sets.0.length.rat=1"}), "--set network.sets.0.length.rat=1: unknown key");
}

TEST(CaseFile, CodeCannotAskForAnUnlistedKey) {
  EXPECT_THROW(set(parse(), 0).number_or("p33", 1), std::logic_error);
  EXPECT_THROW(set(parse(), 0).has("p33"), std::logic_error);
}

TEST(KeyList, ExpandsTypesWithinTypes) {
  const KeyList list("a.b = outer  # a comment\n@outer.c = inner\n@inner.d\n");
  for (const char* key : {"a", "a.b", "a.b.c", "a.b.c.d"}) EXPECT_TRUE(list.contains(key)) << key;
  EXPECT_FALSE(list.contains("a.b.d"));
}

TEST(KeyList, MembersTakeTheUnitOfTheirKey) {
  const KeyList list(
      "a = law [m/s]\nb = law\n@law.mean [*]\n@law.rate [1/*]\n@law.sigma [1]  # a comment\n@law.shape\n");
  EXPECT_EQ(list.unit("a"), "m/s");
  EXPECT_EQ(list.unit("a.mean"), "m/s");
  EXPECT_EQ(list.unit("a.rate"), "s/m");
  EXPECT_EQ(list.unit("a.sigma"), "1");
  EXPECT_EQ(list.unit("a.shape"), "");
  EXPECT_EQ(list.unit("b.mean"), "*");
  EXPECT_EQ(with_unit("1/*", "kg/s/m | kg/s"), "s m/kg | s/kg");
  EXPECT_EQ(unit_of_key("network.sets.joints.aperture"), "m");
  EXPECT_EQ(unit_of_key("network.sets[0].length.rate"), "1/m");
}

TEST(CaseFile, QuantitiesTakeUnitsAndResolveToSi) {
  const CaseFile file = parse({"network.sets.0.length.rate=0.09 1/cm", "network.sets.0.p32=3/km",
                               "network.box.max=['1 km', 2]", "calibrate.wells.0.stations=[['10 ft', '100 gon', 80]]"});
  EXPECT_EQ(set(file, 0).table("length").number("rate"), 9);
  EXPECT_EQ(set(file, 0).number("p32"), 0.003);
  EXPECT_EQ(file.root().table("network").table("box").vec2("max"), (Vec2{1000, 2}));
  EXPECT_THAT(file.root().table("calibrate").tables("wells")[0].rows("stations", 3)[0], ElementsAre(3.048, 90, 80));
  EXPECT_EQ(file.resolved_values().at("network.box.max"), "[1000, 2]");
  EXPECT_THAT(file.resolved_text(), testing::HasSubstr("p32 = 0.003\n"));
  EXPECT_TRUE(file.warnings().empty());
}

TEST(CaseFile, AWrongUnitNamesTheLineAndTheRightOne) {
  const auto aperture = [](const std::string& value) {
    return parse({}, "[fractures]\naperture = " + value).root().table("fractures").number("aperture", positive);
  };
  EXPECT_INPUT_ERROR(
      aperture("'1 mD'"),
      "case.toml:2: fractures.aperture: must be in m or a unit like it (mm, km, ft), not the text \"1 mD\"");
  EXPECT_INPUT_ERROR(aperture("'1 furlong'"), "\"furlong\" is no known unit");
  EXPECT_INPUT_ERROR(aperture("'0,1 mm'"), "write a decimal point");
  EXPECT_INPUT_ERROR(aperture("'-1 mm'"), "must be above 0, not \"-1 mm\"");
  EXPECT_INPUT_ERROR(aperture("'1d-3'"), "write 1e-3");
  EXPECT_INPUT_ERROR(aperture("0.1 mm"), "write \"0.1 mm\"");
  EXPECT_INPUT_ERROR(parse({"seed=1 m"}).root().integer("seed"), "must be a number without a unit");
}

TEST(CaseFile, AReaderMayNameTheUnit) {
  const CaseTable sweep =
      parse({"connectivity.sweep.values=['1 mm', '1 cm']"}).root().table("connectivity").table("sweep");
  EXPECT_THAT(sweep.in_unit("m").numbers("values"), ElementsAre(1e-3, 1e-2));
  EXPECT_INPUT_ERROR(sweep.in_unit("s").numbers("values"), "must be in s");
  EXPECT_INPUT_ERROR(sweep.numbers("values"), "without a unit");
}

TEST(CaseFile, ASectionIsOneMetreThickAndSaysSo) {
  for (const std::string unit : {"g", "g/m"}) {
    const CaseFile file = parse({"transport.source.mass=20 " + unit});
    EXPECT_EQ(file.root().table("transport").table("source").number("mass"), 0.02);
    EXPECT_EQ(file.warnings().size(), unit == "g" ? 1U : 0U);
  }
}

TEST(CaseFile, OverridesGoByKeyIndexOrName) {
  const CaseFile file = parse({"seed=9007199254740993", "network.sets.joints-1.p32 = .5", "network.sets[0].name=007",
                               "network.sets.2={name='new', p32=1e-3}", "network.box.max.1=7", "network.sets.0.length=",
                               "network.sets.1.shape=two words", "network.sets.1.p32.0=1", "network.sets.1.p32=0.25"});
  EXPECT_EQ(file.root().integer("seed"), 9007199254740993);
  EXPECT_EQ(set(file, 0).text("name"), "007");
  EXPECT_FALSE(set(file, 0).has("length"));
  EXPECT_EQ(set(file, 1).number("p32"), 0.25);
  EXPECT_EQ(set(file, 1).text("shape"), "two words");
  EXPECT_EQ(set(file, 2).number("p32"), 1e-3);
  EXPECT_EQ(file.root().table("network").table("box").vec2("max"), (Vec2{1, 7}));
  EXPECT_EQ(set(parse({"network.sets.bedding="}), 0).text("name"), "joints-1");
  EXPECT_INPUT_ERROR(parse({"network.sets.5.p32=1"}), "sets has no element \"5\"");
  EXPECT_INPUT_ERROR(parse({"seed"}), "write key=value");
  EXPECT_INPUT_ERROR(parse({"network.margin="}), "no such key");
  EXPECT_INPUT_ERROR(parse({"network.box.min=[1,"}), "--set network.box.min=[1,: ");
  EXPECT_INPUT_ERROR(parse({"seed=x"}).root().integer("seed"), "--set seed=x: seed: must be a number");
}

TEST(CaseFile, AKeyThatNothingReadIsRefusedOnceItsTableIsOpened) {
  const CaseFile file = parse({}, "seed = 1\n[network]\nmargin = 1\nscale = 2\n[domain]\nmin = [0, 0]\n");
  file.reject_unused();
  EXPECT_EQ(file.root().table("network").number("margin"), 1);
  EXPECT_INPUT_ERROR(file.reject_unused(), "case.toml:4: network.scale: this key has no effect");
  EXPECT_EQ(file.root().table("network").number("scale"), 2);
  file.reject_unused();
}

TEST(CaseFile, TheResolvedCaseLoadsAgain) {
  const auto read = [](const CaseFile& file) {
    set(file, 1).text("name");
    set(file, 1).table("length").number_or("rate", 0.1);
    set(file, 1).number_or("p21", infinity);
    return file.resolved_values();
  };
  const CaseFile file = parse({R"(network.sets.1.name="a \"b\"\tc")"});
  EXPECT_THAT(read(file), ElementsAre(Pair("network.sets.1.length.rate", "0.1"),
                                      Pair("network.sets.1.name", R"("a \"b\"\u0009c")")));
  const CaseFile again = parse({}, file.resolved_text());
  EXPECT_TRUE(set(again, 1).table("length").has("rate"));
  EXPECT_EQ(read(again), read(file));
  EXPECT_EQ(again.resolved_text(), file.resolved_text());
}

TEST(CaseFile, FilesSavedOnWindowsWork) {
  const test::Scratch scratch;
  const auto traces = scratch.write("maps/traces.csv", "");
  const auto wall = scratch.write("maps/Wall.csv", "");
  const std::string text =
      "# H\xF6he\r\n[network]\r\ntraces = \"maps\\traces.csv\"\r\nfractures = \"MAPS\\wall.csv\"\r\n";
  std::string wide = "\xFF\xFE";
  for (const char c : text) wide += std::string{c, 0};
  for (const std::string& bytes : {text, wide, "\xEF\xBB\xBF" + text.substr(6)}) {
    const CaseFile file = CaseFile::load(scratch.write("case.toml", bytes));
    EXPECT_EQ(file.root().table("network").file("traces"), traces);
    EXPECT_EQ(file.root().table("network").file("fractures"), wall);
    EXPECT_THAT(file.inputs(), ElementsAre(Pair("network.fractures", wall), Pair("network.traces", traces)));
  }
  EXPECT_INPUT_ERROR(parse({"network.traces=none.csv"}).root().table("network").file("traces"),
                     "there is no file none.csv");
}

}  // namespace
}  // namespace kluft::cases
