#include "formats/units.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "core/random.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

std::optional<double> in(std::string_view unit, std::string_view text) {
  const auto amount = split_amount(text);
  return amount ? convert(*amount, unit) : std::nullopt;
}

TEST(Units, GiveTheLiteralInSi) {
  EXPECT_EQ(in("m", "0.1 mm"), 1e-4);
  EXPECT_EQ(in("m", "12.5ft"), 3.81);
  EXPECT_EQ(in("m", "50 µm"), 5e-5);
  EXPECT_EQ(in("s", "24_000 y"), 757382400000);
  EXPECT_EQ(in("s", "1d"), 86400);
  EXPECT_EQ(in("s", "0.1 Ma"), 3.15576e12);
  EXPECT_EQ(in("m3/s", "6 L/min"), 1e-4);
  EXPECT_EQ(in("m2/s", "\u22126 L/min/m"), -1e-4);
  EXPECT_EQ(in("m2", "5 mD"), 4.9346165e-15);
  EXPECT_EQ(in("Pa s", "1 cP"), 1e-3);
  EXPECT_EQ(in("Pa", "2 MPa"), 2e6);
  EXPECT_EQ(in("deg", "30°"), 30);
  EXPECT_EQ(in("kg/m3", "2.65 g/cm3"), 2650);
  EXPECT_EQ(in("kg/m3", "3 mg/L"), 3e-3);
  EXPECT_EQ(in("m3/kg", "7 mL/g"), 7e-3);
  EXPECT_EQ(in("1", "0.7 %"), 0.007);
  EXPECT_EQ(in("1/s", "8.64 1/d"), 1e-4);
  EXPECT_EQ(in("1/s", "8.64 per day"), 1e-4);
}

// NIST Special Publication 811, appendix B.
TEST(Units, AgreeWithPublishedFactors) {
  EXPECT_NEAR(in("Pa", "1 psi").value_or(0), 6.894757e3, 1e-3);
  EXPECT_NEAR(in("m3/s", "1 gpm").value_or(0), 6.309020e-5, 1e-11);
  EXPECT_NEAR(in("m3", "1 bbl").value_or(0), 1.589873e-1, 1e-7);
  EXPECT_NEAR(in("kg/m3", "1 lb/ft3").value_or(0), 1.601846e1, 1e-5);
  EXPECT_NEAR(in("deg", "1 rad").value_or(0), 57.29578, 1e-5);
}

TEST(Units, AnyDecimalNumberKeepsItsDigits) {
  Random random(1, 0, "units");
  for (int i = 0; i < 300; ++i) {
    const auto digits = static_cast<long long>(random.uniform() * 1e10);
    const int power = static_cast<int>(random.uniform() * 40) - 30;
    EXPECT_EQ(in("m", fmt::format("{}e{} mm", digits, power)), parse_number(fmt::format("{}e{}", digits, power - 3)));
    EXPECT_EQ(in("m/s", fmt::format("{}e{} ft/d", 864 * digits, power)),
              parse_number(fmt::format("{}e{}", 3048 * digits, power - 6)));
  }
}

TEST(Units, HaveManySpellings) {
  for (const char* text : {"m2/s", "m²/s", "m^2/s", "m**2 / s", "m2 s-1", "m²·s⁻¹", "m^2*s^-1", "M2/S", "m3/(s m)"}) {
    EXPECT_EQ(in("m2/s", fmt::format("1e-9 {}", text)), 1e-9) << text;
  }
  for (const char* text : {"1 mPa s", "1 mPa.s", "1 cp", "1 g/m/s"}) EXPECT_EQ(in("Pa s", text), 1e-3) << text;
  EXPECT_EQ(in("m2", "5 md"), in("m2", "5 mD"));
}

TEST(Units, RefuseWhatIsWrongOrInDoubt) {
  for (const char* text :
       {"1 s", "1 m2", "1 m3/d", "1 m/", "1/2 m", "24 000 m", "2 1 m", "1 m0", "1 m1.5", "m", "1", "1e308 km"}) {
    EXPECT_FALSE(in("m", text)) << text;
  }
  EXPECT_FALSE(in("1", "30 deg"));
  EXPECT_FALSE(in("Pa", "2 mpa"));
  EXPECT_THAT(fault_of_unit("mpa", "Pa"), testing::HasSubstr("milli"));
}

}  // namespace
}  // namespace kluft::formats
