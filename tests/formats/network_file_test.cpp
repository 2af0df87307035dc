#include "formats/network_file.hpp"

#include <fmt/format.h>

#include "core/polygon.hpp"
#include "support/data.hpp"
#include "support/errors.hpp"
#include "support/scratch.hpp"

namespace kluft::formats {
namespace {

using testing::Contains;
using testing::ElementsAre;

NetworkFile read(std::string_view text, const NetworkFileOptions& options = {}) {
  const test::Scratch scratch;
  return read_network_file(scratch.write("map", text), options);
}

Region read_area(std::string_view text, const NetworkFileOptions& options = {}) {
  const test::Scratch scratch;
  return read_area_file(scratch.write("area", text), options);
}

std::string collection(std::string_view features, std::string_view crs = "EPSG::3067") {
  const std::string named =
      fmt::format(R"(, "crs": {{"type": "name", "properties": {{"name": "urn:ogc:def:crs:{}"}}}})", crs);
  return fmt::format(R"({{"type": "FeatureCollection", "features": [{}]{}}})", features, crs.empty() ? "" : named);
}

std::string feature(std::string_view type, std::string_view coordinates, std::string_view properties = "null") {
  return fmt::format(R"({{"type": "Feature", "properties": {}, "geometry": {{"type": "{}", "coordinates": {}}}}})",
                     properties, type, coordinates);
}

std::size_t segments(const NetworkFile& file) {
  std::size_t count = 0;
  for (const auto& trace : file.network.traces) count += trace.points.size() - 1;
  return count;
}

TEST(NetworkFile, EveryFormatGivesTheSameTraces) {
  const std::vector<std::pair<std::string, std::string>> files{
      {"segments", "id,x0,y0,x1,y1\n1,0,0,1,0.5\n1,1,0.5,2,0\n2,500000.123456789,3,4,5\n"},
      {"segments", "# FID, START_X, START_Y, END_X, END_Y\na,0,0,1,0.5\na,1,0.5,2,0\nb,500000.123456789,3,4,5\n"},
      {"segments", "X1;X2;Y1;Y2;ID\n0;1;0;0,5;1\n1;2;0,5;0;1\n500000,123456789;4;3;5;2\n"},
      {"segments", "id,E1,N1,E2,N2\n1,0,0,1,0.5\n1,1,0.5,2,0\n2,500000.123456789,3,4,5\n"},
      {"segments", "1 0 0 1 0.5\n1 1 0.5 2 0\n2 500000.123456789 3 4 5\n"},
      {"vertices", "#FID, PT_X, PT_Y\n1,0,0\n1,1,0.5\n2,500000.123456789,3\n2,4,5\n1,2,0\n"},
      {"vertices", "1,0,0\n1,1,0.5\n1,2,0\n2,500000.123456789,3\n2,4,5\n"},
      {"fracpaq", "0\t0\t1\t0.5\t1\t0.5\t2\t0\r500000.123456789\t3\t4\t5\t\t\tNaN\tNaN\r"},
      {"geojson", collection(feature("MultiLineString", "[[[0,0],[1,0.5]],[[1,0.5],[2,0]]]") + "," +
                             feature("LineString", "[[500000.123456789,3,9],[4,5,9]]") +
                             R"(,{"type":"Feature","geometry":null})")},
  };
  for (const auto& [format, text] : files) {
    SCOPED_TRACE(text);
    const NetworkFile file = read(text);
    EXPECT_EQ(file.format, format);
    ASSERT_EQ(file.network.traces.size(), 2);
    EXPECT_THAT(file.network.traces[0].points, ElementsAre(Vec2{0, 0}, Vec2{1, 0.5}, Vec2{2, 0}));
    EXPECT_THAT(file.network.traces[1].points, ElementsAre(Vec2{500000.123456789, 3}, Vec2{4, 5}));
    EXPECT_EQ(file.network.traces[1].id, 2);
    EXPECT_EQ(read(text, {.scale = 0.5}).network.traces[0].points[2], (Vec2{1, 0}));
  }
}

TEST(NetworkFile, TracesKeepTheirSetsAndProperties) {
  const std::string table =
      "x0,y0,x1,y1,set,aperture_mm,permeability (mD)\n0,0,1,1,North,2,1000\n0,1,1,0,,,\n1,1,2,2,NORTH,,\n";
  const std::string json = collection(
      feature("LineString", "[[0,0],[1,1]]", R"({"Set": "North", "aperture_mm": "2", "permeability_mD": 1000})") + "," +
      feature("LineString", "[[0,1],[1,0]]", R"({"aperture_mm": null})") + "," +
      feature("LineString", "[[1,1],[2,2]]", R"({"Set": "NORTH"})"));
  for (const std::string& text : {table, json}) {
    const network::Network network = read(text).network;
    EXPECT_THAT(network.set_names, ElementsAre("North"));
    EXPECT_EQ(network.traces.at(0).properties.aperture, 2e-3);
    EXPECT_DOUBLE_EQ(network.traces.at(0).properties.permeability.value_or(0), 9.869233e-13);
    EXPECT_EQ(network.traces.at(1).set, -1);
    EXPECT_FALSE(network.traces.at(1).properties.aperture);
    EXPECT_EQ(network.traces.at(2).set, 0);
  }
  EXPECT_INPUT_ERROR(read("x0,y0,x1,y1,aperture\n0,0,1,1,-1\n"), "map:2: aperture must be above 0");
  EXPECT_INPUT_ERROR(read("id,x,y,aperture\n1,0,0,1\n1,1,1,2\n"), "map:3: the properties differ");
}

TEST(NetworkFile, SaysWhatItSkips) {
  EXPECT_THAT(read("x0,y0,x1,y1\n0,0,1,1\n0.5,0.5,0.5,0.5\n").notes,
              Contains("traces of zero length skipped: 1 (first at line 3)"));
  EXPECT_THAT(read(collection(feature("LineString", "[[0,0],[1,1]]") + "," + feature("Point", "[0,0]"))).notes,
              Contains("features without a line skipped: 1 (first at feature 2)"));
  EXPECT_TRUE(read("x0,y0,x1,y1\n").network.traces.empty());
}

TEST(NetworkFile, AmbiguousTablesAreRefused) {
  const std::string six = "0,0,1,1,2,2\n0,0,1,2,2,2\n0,0,1,3,2,2\n0,0,1,4,2,2\n0,0,1,5,2,2\n";
  EXPECT_INPUT_ERROR(read(six), "set the option format");
  EXPECT_EQ(segments(read(six, {.format = "fracpaq"})), 10);
  EXPECT_INPUT_ERROR(read("a,b,c,d\n0,0,1,1\n"), "rename the columns");
  EXPECT_EQ(segments(read("a,b,c,d\n0,0,1,1\n", {.format = "segments"})), 1);
  EXPECT_INPUT_ERROR(read("x0,y0,x1\n0,0,1\n"), "no column is named one of: y1");
  EXPECT_INPUT_ERROR(read("0 0 1 1\n0 0 1 1 2\n"), "map:2: 5 numbers");
  EXPECT_INPUT_ERROR(read("x0,y0,x1,y1\n0,0,1,1e300\n"), "beyond the limit");
}

TEST(NetworkFile, DegreesAreNeverReadAsMetres) {
  const std::string line = feature("LineString", "[[27,45],[27,45.01]]");
  for (const std::string& text : {collection(line, ""), collection(line, "EPSG::4258"),
                                  std::string("id,lon,lat\n1,27,45\n1,27°E,45°0'36\"N\n")}) {
    const NetworkFile file = read(text);
    EXPECT_EQ(file.system, "EPSG:32635");
    // The meridian arc to 45° on WGS 84 is 4,984,944.378 m.
    EXPECT_NEAR(norm(file.network.traces.at(0).points[0] - Vec2{500000, 0.9996 * 4984944.378}), 0, 0.01) << text;
  }
  EXPECT_INPUT_ERROR(read(collection(line, "OGC:1.3:CRS84"), {.scale = 1}), "are degrees");
  EXPECT_INPUT_ERROR(read("26.38,60.35,26.381,60.351\n"), "appear to be degrees");
  EXPECT_INPUT_ERROR(read(collection(feature("LineString", "[[0,0],[9,9]]"), "")), "set the option crs");
  EXPECT_EQ(segments(read(collection(line, ""), {.scale = 1})), 1);
  EXPECT_EQ(segments(read(collection(feature("LineString", "[[5e5,7e6],[5e5,7.1e6]]"), ""))), 1);
}

constexpr std::string_view fab = R"(BEGIN FORMAT
  Format = Ascii
  Length_Unit = Meter
END FORMAT
BEGIN PROPERTIES
  Prop1 = (Real*4) "Aperture"
  Prop2 = (Real*4) "Storativity"
  Prop3 = (Real*4) "Transmissivity"
END PROPERTIES
BEGIN SETS
  Set1 = "main joints"
END SETS
BEGIN FRACTURE
  0 4 1 1e-4 5 9.81e-7
  1 0 0 0
  2 2 0 0
  3 2 1 1
  4 0 1 1
  0 0 0 0
END FRACTURE
)";

TEST(NetworkFile, EveryFormatGivesTheSamePolygon) {
  const std::vector<std::pair<std::string, std::string_view>> files{
      {"fab", fab},
      {"dfnworks", "nPolygons: 1\n4 {0, 0, 0} {2, 0, 0} {2, 1, 1} {0, 1, 1} \n"},
      {"porepy3d", "-2,-1,-1,2,1,1\n0,0,0,2,0,0,2,1,1,0,1,1\n"},
      {"porepy3d", "-2,-1,-1,2,1,1\n0,0,0,2,1,1,2,0,0,0,1,1\n"}};
  for (const auto& [format, text] : files) {
    const NetworkFile file = read(text);
    EXPECT_EQ(file.format, format);
    EXPECT_EQ(file.network.dimension, 3);
    EXPECT_DOUBLE_EQ(area(file.network.fractures.at(0).corners), 2 * std::sqrt(2));
    EXPECT_EQ(file.box.value_or(Box3{{-2, -1, -1}}).min, (Vec3{-2, -1, -1}));
  }
  EXPECT_INPUT_ERROR(read("nPolygons: 2\n3 {0,0,0} {1,0,0} {0,1,0}\n"), "ends where polygon 2 of 2");
  EXPECT_INPUT_ERROR(read("nPolygons: 1\n4 {0,0,0} {1,0,0} {1,1,0.5} {0,1,0}\n"), "map:2: the polygon is not planar");
  EXPECT_INPUT_ERROR(read("nPolygons: 1\n4 {0,0,0} {4,0,0} {1,1,0} {0,4,0}\n"), "map:2: the polygon is not convex");
  EXPECT_INPUT_ERROR(read(fab.substr(0, fab.find("  4 0 1 1"))), "ends where a vertex");
}

TEST(NetworkFile, FracManPropertiesKeepTheTransmissivity) {
  const network::Network network = read(fab).network;
  EXPECT_THAT(network.set_names, ElementsAre("main joints"));
  EXPECT_EQ(network.fractures.at(0).properties.aperture, 1e-4);
  EXPECT_DOUBLE_EQ(network.fractures.at(0).properties.permeability.value_or(0), 1e-9);

  const std::string tessellated =
      "BEGIN TESSFRACTURE\n1 4 2 1\n1 0 0 0\n2 1 0 0\n3 1 1 1\n4 0 1 0\n"
      "1 1 2 3 0 2e-4 5 1e-6\n2 1 3 4 0 3e-4 5 1e-6\nEND TESSFRACTURE\n";
  const auto fractures = read(std::string(fab) + tessellated).network.fractures;
  ASSERT_EQ(fractures.size(), 3);
  EXPECT_EQ(fractures[2].properties.aperture, 3e-4);
  EXPECT_NE(fractures[1].id, fractures[2].id);
}

std::string fab_of(std::string_view property, std::string_view first, std::string_view second) {
  const char* corners = "1 0 0 0\n2 1 0 0\n3 0 1 1\n0 0 0 1\n";
  return fmt::format(
      "BEGIN PROPERTIES\nProp1 = \"{0}\"\nEND PROPERTIES\nBEGIN FRACTURE\n1 3 1 {1}\n{3}2 3 1 {2}\n{3}END FRACTURE\n",
      property, first, second, corners);
}

TEST(NetworkFile, AFracManFileHasOneUnitOfPermeability) {
  constexpr double millidarcy = 9.869233e-16;
  const auto permeability = [](const std::string& text, int index) {
    return read(text).network.fractures.at(index).properties.permeability;
  };
  EXPECT_DOUBLE_EQ(permeability(fab_of("Permeability", "5000", "5e-5"), 1).value_or(0), 5e-5 * millidarcy);
  EXPECT_DOUBLE_EQ(permeability(fab_of("Permeability", "5e-5", "5000"), 0).value_or(0), 5e-5 * millidarcy);
  EXPECT_EQ(permeability(fab_of("Permeability", "1e-9", "1e-10"), 0), 1e-9);
  EXPECT_EQ(permeability(fab_of("Permeability (m2)", "1", "1e-10"), 0), 1);
  EXPECT_FALSE(permeability(fab_of("Transmissivity", "", ""), 0));
}

TEST(NetworkFile, NineNumbersThatEndInACountAreAnEllipse) {
  for (const char* rows :
       {"5,5,5,3,2,0,0,1.0472,16\n4,6,5,2,2,0,1.5708,0.7854,16\n", "5,5,5,3,2,0,0,60,16\n4,6,5,2,2,0,90,45,16\n",
        "5,5,5,3,2,0,0,1.0472\n4,6,5,2,2,0,1.5708,0.7854\n"}) {
    const NetworkFile file = read(std::string("0,0,0,10,10,10\n") + rows);
    EXPECT_EQ(file.format, "ellipses");
    const auto& corners = file.network.fractures.at(0).corners;
    EXPECT_NEAR(area(corners), 3 * 2 * 8 * std::sin(pi / 8), 1e-9);
    EXPECT_NEAR(norm(corners.at(4) - Vec3{5, 6, 5 + std::sqrt(3)}), 0, 1e-4);
    // Its major axis starts along x, and is tilted about y.
    EXPECT_NEAR(norm(file.network.fractures.at(1).corners[0] - Vec3{4 + std::sqrt(2), 6, 5 - std::sqrt(2)}), 0, 1e-4);
  }
  for (const char* triangles : {"0,0,0,10,10,10\n1,1,0,9,1,0,5,5,10\n1,2,0,9,2,0,5,6,10\n", "1,1,1,9,1,1,5,5,9\n"}) {
    EXPECT_EQ(read(triangles).format, "porepy3d") << triangles;
  }
}

TEST(NetworkFile, DiscsKeepTheirAreaAndOrientation) {
  for (const char* text : {"x,y,z,dip,dip_direction,radius\n4,6,-5,60,90,2\n",
                           "Easting;Northing;Depth;Strike;Dip;Diameter_mm\n4;6;5;N0E;60E;4000\n",
                           "xc yc zc nx ny nz r\n4 6 -5 1.7320508 0 1 2\n"}) {
    const std::vector<Vec3> corners = read(text).network.fractures.at(0).corners;
    EXPECT_NEAR(area(corners), 4 * pi, 1e-9) << text;
    EXPECT_NEAR(norm(centroid(corners) - Vec3{4, 6, -5}), 0, 1e-9) << text;
    EXPECT_NEAR(norm(cross(normalized(area_vector(corners)), {std::sqrt(3), 0, 1})), 0, 1e-6) << text;
  }
  EXPECT_INPUT_ERROR(read("x,y,z,dip,dip_direction\n4,6,5,60,90\n"), "discs need a radius");
}

TEST(NetworkFile, ColumnsAreUsedOrNamed) {
  const NetworkFile file =
      read("Start_Easting_UTM33N_m,Start_Northing,End_Easting,End_Northing,Dip,Opening (mm)\n0,0,3,4,80,2\n");
  EXPECT_THAT(file.network.traces.at(0).points, ElementsAre(Vec2{0, 0}, Vec2{3, 4}));
  EXPECT_THAT(file.notes, Contains(testing::HasSubstr(R"*(ignored: "Dip", "Opening (mm)")*")));
  const std::string json = collection(feature("LineString", "[[0,0],[1,1]]", R"({"Opening_mm": 2, "aperture": 1})"));
  EXPECT_EQ(read(json, {.table = {.columns = {"aperture=opening_mm"}}}).network.traces.at(0).properties.aperture, 2e-3);
  EXPECT_INPUT_ERROR(read(json, {.table = {.columns = {"aperture=width"}}}), "no field \"width\"");
  EXPECT_INPUT_ERROR(read("x0,y0,x1,y1,w\n0,0,1,1,2\n", {.table = {.columns = {"apperture=w"}}}), "no role");
}

TEST(NetworkFile, AFileThatCannotBeReadIsNamedForWhatItIs) {
  using namespace std::string_view_literals;
  for (const auto& [bytes, kind] : {std::pair{"%PDF-1.7\n1 0 obj\n"sv, "a PDF"},
                                    {"\x89PNG\r\n\x1A\n\0"sv, "a PNG image"},
                                    {"AC1027\0\0"sv, "a DWG"},
                                    {"LASF\0\0"sv, "point cloud"},
                                    {"PK\3\4\0"sv, "zip archive"},
                                    {"<!DOCTYPE html>\n<html></html>"sv, "a web page"},
                                    {"<?xml version='1.0'?><!-- <a> --><b:c/>"sv, "XML of the kind \"c\""},
                                    {"# vtk DataFile Version 3.0\n1 2 3 4\n"sv, "a VTK mesh"},
                                    {"~Version\n~A\n1 2 3 4\n"sv, "a LAS well log"},
                                    {"version https://git-lfs.github.com/spec/v1\n"sv, "Git LFS"}}) {
    const std::string_view content = bytes;
    EXPECT_INPUT_ERROR(read(content), kind);
  }
}

TEST(AreaFile, ReadsPolygonsWithTheirHoles) {
  const std::string rings = "[[[0,0],[4,0],[4,4],[0,4],[0,0]],[[1,1],[2,1],[2,2],[1,2],[1,1]]]";
  EXPECT_EQ(read_area(collection(feature("Polygon", rings))).area(), 15);
  EXPECT_EQ(read_area(collection(feature("MultiPolygon", "[" + rings + "]")), {.scale = 2}).area(), 60);
  EXPECT_EQ(read_area("ring,x,y\nh,1,1\nh,2,1\nh,2,2\no,0,0\no,4,0\no,4,4\no,0,4\n").area(), 15.5);
  EXPECT_EQ(read_area("0 0\n4 0\n4 4\n").area(), 8);
  const Region parts =
      read_area(collection(feature("Polygon", "[[[9,0],[10,0],[10,1]]]") + "," + feature("Polygon", rings)));
  EXPECT_EQ(parts.parts(), 2);
  EXPECT_EQ(parts.shifted({1, 1}).area(), 15.5);
  EXPECT_EQ(read_area("id,x,y\n1,0,0\n2,4,0\n3,4,4\n").area(), 8);
  EXPECT_INPUT_ERROR(read_area(collection(feature("Polygon", rings) + "," + feature("Polygon", rings))),
                     "touches or crosses");
  EXPECT_INPUT_ERROR(read_area("0 0\n4 0\n0 4\n5 5\n"), "area: the polygon touches or crosses itself");
  EXPECT_INPUT_ERROR(read(collection(feature("Polygon", rings))), "traces are lines");
}

TEST(NetworkFile, PublishedMapsHaveTheirPublishedCounts) {
  SKIP_WITHOUT_VALIDATION_DATA();
  const auto file = [](const char* name) { return read_network_file(test::validation_file(name)); };
  const NetworkFile kb11 = file("fractopo_kb11/KB11_traces.geojson");
  EXPECT_EQ(kb11.network.traces.size(), 707);
  EXPECT_EQ(segments(kb11), 5780);
  const NetworkFile getaberget = file("fractopo_getaberget/Getaberget_20m_1_traces.gpkg");
  EXPECT_EQ(getaberget.network.traces.size(), 5140);
  EXPECT_EQ(segments(getaberget), 26866);
  EXPECT_EQ(file("fractopo_kb11/shp/KB11_traces.shp").network.traces.size(), 708);
  EXPECT_EQ(file("fracture_graphs/SW3.shp").network.traces.size(), 6975);
  EXPECT_EQ(file("fracpaq/Souter_All.txt").network.traces.size(), 2792);
  EXPECT_EQ(file("fracpaq/Souter_Red.txt").network.traces.size(), 54);
  EXPECT_EQ(file("apodi_geodfn/Apodi.txt").network.traces.size(), 715);
  EXPECT_EQ(file("porepy_outcrops/Algeroyna_1to10.csv").network.traces.size(), 108);
  EXPECT_EQ(file("flemisch2018/network.csv").network.traces.size(), 63);
  EXPECT_EQ(file("fab/pl_min_30_1000_1.fab").network.fractures.size(), 1000);
  EXPECT_EQ(file("dfnworks/polygons.dat").network.fractures.size(), 9);
  for (const char* name : {"fractopo_kb11/KB11_area.geojson", "fractopo_kb11/shp/KB11_tulkinta_alue.shp"}) {
    EXPECT_NEAR(read_area_file(test::validation_file(name)).area(), 1237.9, 0.05) << name;
  }
  EXPECT_EQ(read_area_file(test::validation_file("fractopo_getaberget/Getaberget_20m_1_1_area.gpkg")).rings()[0].size(),
            36);
}

}  // namespace
}  // namespace kluft::formats
