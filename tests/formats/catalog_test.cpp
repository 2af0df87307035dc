#include "formats/catalog.hpp"

#include "support/errors.hpp"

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

TEST(Catalog, UnlocatedEventsAreCounted) {
  const Catalog catalog = catalog_of("x,y,z,Mw\n1,2,3,1\n,,,2\n4,5,6,1\n");
  EXPECT_THAT(catalog.lines, ElementsAre(2, 4));
  EXPECT_THAT(catalog.notes, Contains("events without a full position skipped: 1 (first at line 3)"));
  EXPECT_INPUT_ERROR(catalog_of("1,2,3,4\n"), "no header was found");
  EXPECT_INPUT_ERROR(catalog_of("x,y,Mw\n1,2,3\n"), "z, elevation");
}

}  // namespace
}  // namespace kluft::formats
