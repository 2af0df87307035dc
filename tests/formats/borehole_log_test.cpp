#include "formats/borehole_log.hpp"

#include "core/orientation.hpp"
#include "formats/survey.hpp"
#include "support/errors.hpp"
#include "support/saved.hpp"
#include "support/scratch.hpp"

namespace kluft::formats {
namespace {

BoreholeLog logged(const std::string& text, BoreholeOptions options = {}) {
  const test::Scratch scratch;
  options.from = 0;
  options.to = 100;
  return read_borehole_log(scratch.write("log", text), options);
}

/// The log must hold one fracture, at 10 m, that dips 60° towards 120°.
void expect_the_fracture(const std::string& text, const BoreholeOptions& options = {}) {
  SCOPED_TRACE(text);
  const auto fractures = logged(text, options).intervals.at(0).fractures;
  ASSERT_EQ(fractures.size(), 1);
  EXPECT_NEAR(fractures[0].depth, 10, 1e-4);
  EXPECT_NEAR(std::abs(dot(fractures[0].pole.value_or(Vec3{}), pole_of_plane(120, 60))), 1, 1e-9);
}

TEST(BoreholeLog, AnglesAreTakenAsLoggersRecordThem) {
  for (const char* text :
       {"depth_m,azn_deg,dip_deg\n10,120,60\n", "DepthMD_ft,TrueDipDeg,Dip_Azimuth_TN\n32.8084,60,120\n",
        "depth,dip,dipdir\n10,60°,120°0'\n", "depth,strike,dip\n10,030,60\n",
        "Length,Depth_mKB,Dip (0-90),Dip Dir (0-360°)\n3,10,60,120\n", "depth,strike,dip\n10,210,60SE\n",
        "depth,strike,dip\n10,N30E,60 SE\n", "depth;strike;dip;dip dir\n10;S30W;60;E\n",
        "depth,strike,dip,quadrant\n10,N210,60,SE\n", "depth,Strike (LHR),dip\n10,210,60\n",
        "depth,dip,dip_direction\n10,-60,120\n", "depth,dip dir/dip\n10,120/60\n", "depth,Dip/DipDir\n10,60/120\n",
        "depth strike/dip\n10 N30E/60SE\n", "depth,dip,dip_direction (gon)\n10,60,133.333333\n"}) {
    expect_the_fracture(text);
  }
  expect_the_fracture("depth,dip,dip_direction_mag\n10,60,113\n", {.conventions = {.declination = 7}});
  expect_the_fracture("depth,dip,dip_direction_true\n10,60,120\n", {.conventions = {.declination = 7}});
  expect_the_fracture("depth,dip,strike\n10,60,210\n", {.conventions = {.left_hand = true}});
  expect_the_fracture("depth,dip,azimuth\n10,60,30\n", {.table = {.columns = {"strike=azimuth"}}});
  EXPECT_INPUT_ERROR(logged("depth,strike,dip\n10,N30E,60\n"), "log:2: a strike by quadrant needs the side");
  for (const char* text : {"top,dip,dip_direction\n10,1.05,2.1\n", "depth,alpha\n10,0.5\n"}) {
    EXPECT_THAT(logged(text).notes, testing::Contains(testing::HasSubstr("for radians")));
  }
  EXPECT_INPUT_ERROR(logged("depth,strike,dip\n10,45,60NE\n"), "along the strike");
  EXPECT_INPUT_ERROR(logged("depth,azimuth,dip\n10,30,60SE\n"), "if that is a strike");
  EXPECT_INPUT_ERROR(logged("depth,apparent_dip,dip_direction\n10,60,120\n"), "needs the columns");
  EXPECT_THAT(logged("depth,alpha,Beta_raw\n10,60,120\n").notes,
              testing::Contains(testing::HasSubstr("ignored: \"Beta_raw\"")));
}

std::string las(const std::string& version, const std::string& step, const std::string& data) {
  return "# a log\n~Version\nVERS. 2.0 : CWLS\n" + version + "~Well\nSTRT.F 0 :\nSTEP.F " + step +
         " :\nNULL. -999.25 : none\n" +
         "~Curve\nDEPT. : depth\nGR .GAPI 07 310 : gamma\nDPTR.DEG : dip\nDPAZ.DEG : its azimuth\n~Other\nAny "
         "text.\n~A DEPT GR\n" +
         data;
}

TEST(BoreholeLog, LasIsReadInEveryLayout) {
  for (const std::string& layout :
       {las("WRAP. NO :\n", "0", " 32.8084  5.0\t60.0 120.0\n"), las("WRAP. YES :\n", "0", "32.8084\n5 60\n120\n"),
        las("DLM. COMMA :\n", "0", "32.8084,,60,120\n"), las("", "0", "32,8084;5;60,0;120\n"),
        las("", "1.0", "31.8084 7 -999.25 -999.2500\n# note\n32.8084 -999.25 60 120\n")}) {
    for (const std::string& text : test::saved_in_every_way(layout)) expect_the_fracture(text);
  }
  const std::string two =
      "~V\nVERS. 3.0 :\n~Log_Definition\nMD.M :\nGR. :\n~Log_Data | Log_Definition\n1 2\n"
      "~Dip_Definition\nMD.M :\nDIP.DEG :\nAZI.DEG :\n~Dip_Data | Dip_Definition\n10 60 120\n";
  expect_the_fracture(two, {.table = {.sheet = "Dip_Data"}});
  EXPECT_INPUT_ERROR(logged(two), "the option sheet takes one of \"log_data, dip_data\"");
  EXPECT_INPUT_ERROR(logged(las("", "0", "1 2 3 4\n\n2 3 4\n")), "log:18: the row has 3 values, but the log has 4");
}

TEST(BoreholeLog, LasBeyondItsLimitsIsRefused) {
  EXPECT_INPUT_ERROR(logged("~V\n~A\n" + std::string(5'000'000, '\n')), "limit of 5000000 lines");
  std::string curves = "~V\n~C\n";
  for (int i = 0; i <= 10'000; ++i) curves += "A.M :\n";
  EXPECT_INPUT_ERROR(logged(curves), "limit of 10000 curves");
}

TEST(Survey, AnInRunAndAnOutRunAreAveraged) {
  std::vector<std::string> notes;
  const auto paths =
      read_survey(Table::parse("depth,dip,azimuth\n0,-30,359\n50,-31,0\n50,-29,0\n0,-30,1\n", "survey"), "", notes);
  EXPECT_NEAR(norm(paths.at("").direction(0) - line_direction(0, 30)), 0, 1e-4);
  EXPECT_NEAR(norm(paths.at("").direction(50) - line_direction(0, 30)), 0, 1e-9);
  EXPECT_THAT(notes, testing::ElementsAre(testing::HasSubstr("2 rows at repeated stations")));
  EXPECT_INPUT_ERROR(read_survey(Table::parse("depth,dip,azimuth\n0,-30,0\n0,-30,90\n", "survey"), "", notes),
                     "survey:3: an earlier row");
  // A code for no data has no sign.
  EXPECT_LT(
      read_survey(Table::parse("depth,dip,azimuth\n0,60,0\n9,-999.25,0\n", "survey"), "", notes).at("").direction(0).z,
      0);
}

}  // namespace
}  // namespace kluft::formats
