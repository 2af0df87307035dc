#include "formats/catalog.hpp"

#include <fmt/format.h>

#include "support/errors.hpp"
#include "support/saved.hpp"

namespace kluft::formats {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

Catalog catalog_of(std::string_view text, const CatalogOptions& options = {}) {
  return read_catalog(Table::parse(text, "events.csv"), options);
}

TEST(Catalog, PositionsAreMetresEastNorthAndUp) {
  const auto expected = ElementsAre(Vec3{500, -250, -4000}, Vec3{0, 0, -4500});
  for (const char* text :
       {"500 -250 -4000\n0 0 -4500\n", "Mw,z,y,x\n1,-4000,-250,500\n,-4500,0,0\n",
        "time;Easting (km);Northing (km);Depth (m)\n2012-11-13 10:00:01;0,5;-0,25;4000\n2012-11-13 10:00:02;0;0;4500\n",
        "id,east,north,depth\n,m,m,km\na,500,-250,4\nb,0,0,4.5\n"}) {
    EXPECT_THAT(catalog_of(text).events, expected) << text;
  }
  EXPECT_THAT(catalog_of("x,y,depth\n500,-250,4\n0,0,4.5\n", {.depth_unit = "km"}).events, expected);
  EXPECT_THAT(catalog_of("x,y,depth\n0.5,-0.25,4\n0,0,4.5\n", {.scale = 1000}).events, expected);
}

TEST(Catalog, DegreesAreProjected) {
  const std::string text = "lat,lon,depth\n45,10,4\n45.01,10,4\n45,10.01,4\n";
  EXPECT_INPUT_ERROR(catalog_of(text), "set the option depth_unit");
  const Catalog catalog = catalog_of(text, {.depth_unit = "km"});
  // At 45°, a degree of latitude is 111.132 km long and one of longitude 78.847 km.
  EXPECT_NEAR(norm(catalog.events.at(1) - Vec3{0, 1111.32, -4000}), 0, 0.01);
  EXPECT_NEAR(catalog.events.at(2).x, 788.47, 0.01);
  EXPECT_THAT(catalog.notes, Contains(HasSubstr("longitude 10, latitude 45")));
  EXPECT_INPUT_ERROR(catalog_of("x,y,z\n10,45,4\n10.01,45,4\n"), "appear to be degrees");
}

TEST(Catalog, HeadersAreReadAsPeopleWriteThem) {
  for (const char* text :
       {"xloc,yloc,zloc\n500,-250,-4000\n", "Easting_UTM33N_m,Northing_UTM33N_m,Elevation_mASL\n500,-250,-4000\n",
        "X (ETRS89) [km],Y (ETRS89) [km],DepthKmBSL\n0.5,-0.25,4\n", "x,y,z (m below sea level)\n500,-250,4000\n",
        "x,y,z_down\n500,-250,4000\n", "N,Easting_MGA94_Z54,Northing_MGA94_Z54,RL\n7,500,-250,-4000\n",
        "x,y,Depth (m a.s.l.)\n500,-250,-4000\n", "x_err,x_min,Hypo_X,Hypo_Y,Hypo_Z\n1,2,500,-250,-4000\n"}) {
    EXPECT_THAT(catalog_of(text).events, ElementsAre(Vec3{500, -250, -4000})) << text;
  }
  EXPECT_INPUT_ERROR(catalog_of("x_utm,x_local,y,z\n1,2,3,4\n"), "choose with --column x=1");
  EXPECT_THAT(catalog_of("x,y,z,Depth_TVD,z_error\n1,2,-3,4,5\n").notes,
              Contains(HasSubstr("ignored: \"Depth_TVD\";")));
  const auto west = catalog_of("Lat (°N),Lon (°W),depth_km\n45,10,4\n45,10.01,4\n45,10,4\n").events;
  EXPECT_NEAR(west.at(1).x, -788.47, 0.01);
}

/// Events on a plane that dips 45° east, in clusters 0.1° apart whose X, Y and Z start from their own centroids.
std::string hypodd_rows(int clusters, std::string_view tail) {
  std::string rows;
  for (int cluster = 0; cluster < clusters; ++cluster) {
    for (const double x : {0.0, 100.0, -50.0, 200.0}) {
      rows += fmt::format("1 45 {:.6f} {:.3f} {} 0 {}{}\n", 10 + 0.1 * cluster + x / 78847, 3 + cluster + x / 1000, x,
                          x, tail);
    }
  }
  return rows;
}

TEST(Catalog, TheZOfHypoDdPointsDown) {
  const std::string_view rest = " 2 2 4 2024 3 1 10 0 0.000 0.5 10 10 20 20 0.005 0.030 1";
  const std::string header = "ID LAT LON DEPTH X Y Z\n";
  for (const std::string& rows :
       {hypodd_rows(1, rest), header + hypodd_rows(1, ""), header + "id deg deg - - - -\n" + hypodd_rows(1, "")}) {
    for (const std::string& text : test::saved_in_every_way(rows)) {
      for (const char* unit : {"", "km"})
        EXPECT_LT(norm(catalog_of(text, {.depth_unit = unit}).events.at(1) - Vec3{100, 0, -3100}), 1e-9);
    }
  }
  for (const std::string& text : {hypodd_rows(2, rest), header + hypodd_rows(2, "")}) {
    const auto events = catalog_of(text).events;
    EXPECT_NEAR(events.at(4).x - events.at(0).x, 7884.7, 0.1);
    EXPECT_EQ(events.at(4).z, -4000);
  }
  EXPECT_EQ(catalog_of("20240301 10000000 45 10 3.5 1.0 0.1 0.2 0.01 7\n").events.at(0).z, -3500);
  EXPECT_EQ(catalog_of("x,y,z,depth\n0,0,-10,30\n9,9,-20,40\n").events.at(1).z, -20);
}

TEST(Catalog, QuakeMlGivesEachEventsPreferredOrigin) {
  const auto origin = [](const char* id, double depth) {
    return fmt::format(
        "<origin "
        "publicID=\"{}\"><latitude><value>45</value><uncertainty>9</uncertainty></latitude>\n<longitude><value>10</"
        "value></longitude><depth><value> {} </value></depth></origin>\n",
        id, depth);
  };
  const std::string whole = "<?xml version=\"1.0\"?>\n<q:quakeml xmlns:q=\"q\"><eventParameters>\n<event>" +
                            origin("a", 1) + origin("b", 3098.5) + origin("c", 2) +
                            "<preferredOriginID>b</preferredOriginID></event><event><type>not existing</type>" +
                            origin("d", 3) + "</event><event/><event>" + origin("e", 4) +
                            "</event></eventParameters></q:quakeml>\n";
  for (const std::string& text : test::saved_in_every_way(whole)) {
    const Catalog catalog = catalog_of(text);
    EXPECT_THAT(catalog.events, ElementsAre(Vec3{0, 0, -3098.5}, Vec3{0, 0, -4}));
    EXPECT_THAT(catalog.notes, Contains(HasSubstr("\"not existing\" skipped: 1")));
    EXPECT_THAT(catalog.notes, Contains(HasSubstr("without a full position skipped: 1")));
  }
  EXPECT_INPUT_ERROR(catalog_of(whole.substr(0, 300)), "not valid XML");
}

TEST(Catalog, UnlocatedEventsAreCounted) {
  const Catalog catalog = catalog_of("x,y,z,Mw\n1,2,3,1\n,,,2\n4,5,6,1\n");
  EXPECT_THAT(catalog.lines, ElementsAre(2, 4));
  EXPECT_THAT(catalog.notes, Contains("events without a full position skipped: 1 (first at line 3)"));
  EXPECT_INPUT_ERROR(catalog_of("1,2,3,4\n"), "no header was found");
  EXPECT_INPUT_ERROR(catalog_of("x,y,Mw\n1,2,3\n"), "z, elevation");
}

}  // namespace
}  // namespace kluft::formats
