#include "formats/table.hpp"

#include <fmt/format.h>

#include "core/random.hpp"
#include "formats/text.hpp"
#include "support/errors.hpp"
#include "support/scratch.hpp"

namespace kluft::formats {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

std::vector<double> column(const Table& table, std::string_view name, Quantity quantity = Quantity::length) {
  const Column found = table.require({name}, quantity);
  std::vector<double> values(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) values[row] = table.number(row, found);
  return values;
}

std::vector<double> depths(std::string_view text, const TableOptions& options = {}) {
  return column(Table::parse(text, "log.csv", options), "depth");
}

std::string utf16(std::string_view ascii, bool little) {
  std::string bytes;
  for (const char c : ascii) bytes += little ? std::string{c, 0} : std::string{0, c};
  return bytes;
}

TEST(Table, ReadsEveryOrdinaryWayOfSavingOneFile) {
  const std::string clean = "depth,dip\n1200.5,30\n-2.25,45\n";
  const std::vector<std::string> files{
      clean,
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + utf16(clean, true),
      "\xFE\xFF" + utf16(clean, false),
      utf16(clean, true),
      "depth,dip\r\n1200.5,30\r\n-2.25,45\r\n\x1A",
      "depth,dip\r1200.5,30\r-2.25,45",
      "DEPTH;Dip\n1200,5;30\n-2,25;45\n;\n",
      "depth\tdip\t\n1200,5\t30\t\n-2,25\t45\t\n",
      "  depth (m)   dip\n 1200.5 \t 30\n  -2.25    45\n",
      "depth dip\n1200,5 30\n-2,25 45\n",
      "depth, dip\n1200.5, 30\n\u22122.25,\u00A045\n",
      "\"depth\",\"dip\"\n\"1200,5\",\"30\"\n\"-2,25\",\"45\"\n",
      "depth,dip\n\"1,200.5\",30\n-2.25,45\n",
      "depth;dip\n1.200,5;30\n-2,25;45\n",
      "depth;dip\n1 200,5;30\n-2,25;45\n",
      "sep=;\ndepth;dip\n1200.5;30\n-2.25;45\n",
      "Hole 7, logged in 2019\nCollar,120\n\n" + clean,
      "Hole 7 of 2019 at 3 sites\ndepth dip\n1200.5 30\n-2.25 45\n",
      "# from the field book\n#depth, dip\n1200.5,30\n# checked\n-2.25,45\n",
      "# depth dip\n1200.5,30\n-2.25,45\n",
      "depth,dip\n[m],\xB0\n1200.5,30\n\n-2.25,45\nTotal,75\n",
      "| depth | dip |\n|---|---|\n| 1200.5 | 30 |\n| -2.25 | 45 |\n",
      "remark,depth,dip\n\"open, \"\"wet\"\"\n3,4\",1.2005D3,30\n2\" vein,-2.25,+45\n",
      "set\tdepth\tdip\nSet 1\t1200.5\t30\nSet 2\t-2.25\t45\n",
  };
  for (const std::string& file : files) {
    SCOPED_TRACE(file);
    const Table table = Table::parse(file, "log.csv");
    EXPECT_THAT(column(table, "depth"), ElementsAre(1200.5, -2.25));
    EXPECT_THAT(column(table, "dip", Quantity::angle), ElementsAre(30, 45));
  }
}

TEST(Table, RandomNumbersSurviveEveryDialectExactly) {
  Random random(1, 0, "table");
  for (int trial = 0; trial < 300; ++trial) {
    const char separator = ",;\t |"[random.below(5)];
    const bool decimal_comma = separator != ',' && random.below(2) == 0;
    const std::size_t columns = 2 + random.below(5);
    std::vector<double> values(columns * (1 + random.below(20)));
    std::string text = random.below(2) == 0 ? "Survey of the north wall, 12 May 2020\n" : "";
    for (std::size_t i = 0; i < columns; ++i) text += fmt::format("c{}{}", i, i + 1 < columns ? separator : '\n');
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = random.normal() * std::pow(10, random.uniform(-8, 8));
      std::string cell = fmt::format("{}", values[i]);
      if (decimal_comma) std::replace(cell.begin(), cell.end(), '.', ',');
      text += cell + ((i + 1) % columns == 0 ? '\n' : separator);
    }
    SCOPED_TRACE(text);
    const Table table = Table::parse(text, "t");
    ASSERT_EQ(table.header().size(), columns);
    ASSERT_EQ(table.rows() * columns, values.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      EXPECT_EQ(table.number(i / columns, Table::column(i % columns)), values[i]);
  }
}

TEST(Table, ConvertsUnitsFromTheHeaderOrTheRowBeneath) {
  for (const char* text : {"Depth (ft),a\n10,1\n", "DEPTH_FT,a\n10,1\n", "depth in feet,a\n10,1\n",
                           "depth,a\nft,-\n10,1\n", "depth [ft below collar],a\n10,1\n"}) {
    EXPECT_THAT(depths(text), ElementsAre(testing::DoubleEq(3.048))) << text;
  }
  const Table log = Table::parse("DT (\xB5s/ft);RHOB_g/cm3;Dip Dir.;phi %\n100;2,5;10;20\n", "log");
  EXPECT_DOUBLE_EQ(column(log, "dt", Quantity::slowness)[0], 100e-6 / 0.3048);
  EXPECT_DOUBLE_EQ(column(log, "rhob", Quantity::density)[0], 2500);
  EXPECT_DOUBLE_EQ(column(log, "phi", Quantity::fraction)[0], 0.2);
  EXPECT_EQ(log.require({"azimuth", "dip_dir"}, Quantity::angle).alias, "dip_dir");
  EXPECT_FALSE(log.find({"dip"}, Quantity::angle));
  EXPECT_THAT(log.notes(), Contains(HasSubstr("Windows-1252")));
  EXPECT_INPUT_ERROR(depths("depth (fathom),a\n1,2\n"), "log.csv:1: \"depth (fathom)\" has the unit \"fathom\"");
}

TEST(Table, EmptyCellsHaveNoValue) {
  const Table table = Table::parse("a,b,c\n1,,3\n\n4,N/A\n", "t");
  EXPECT_FALSE(table.maybe_number(0, Table::column(1)));
  EXPECT_FALSE(table.maybe_number(1, Table::column(1)));
  EXPECT_FALSE(table.maybe_number(1, Table::column(2)));
  EXPECT_EQ(table.line(1), 4);
  EXPECT_EQ(table.cells(1), 2);
}

TEST(Table, AmbiguityNamesTheOptionThatSettlesIt) {
  const std::string text = "depth\tdip\n1,250\t30\n";
  EXPECT_INPUT_ERROR(depths(text),
                     "log.csv:2: \"1,250\" may have a decimal mark or a thousands mark; set the option decimal");
  EXPECT_THAT(depths(text, {.decimal = "comma"}), ElementsAre(1.25));
  EXPECT_THAT(depths(text, {.decimal = "."}), ElementsAre(1250));
  EXPECT_INPUT_ERROR(depths("depth;a\n0.5;1\n2.5;1\n1,250;2\n"), "log.csv:4");
  EXPECT_INPUT_ERROR(depths(text, {.separator = "colon"}), "comma, semicolon, tab");
  EXPECT_EQ(Table::parse("a,b,c\n\xE8,1,2\n", "t", {.encoding = "windows-1250"}).text(0, Table::column(0)), "č");
}

TEST(Table, ADamagedRowIsReportedAndNeverSkipped) {
  EXPECT_INPUT_ERROR(depths("depth,dip\nx,30\n2,45\n3,50\n"), "log.csv:2: \"x\" in column \"depth\"");
  EXPECT_INPUT_ERROR(depths("depth,dip\n1,30\n#VALUE!,45\n"), "log.csv:3");
  EXPECT_INPUT_ERROR(depths("depth,dip\n1,30\ninf,45\n"), "log.csv:3");
  EXPECT_INPUT_ERROR(depths("depth,dip\n1,30\n,45\n"), "log.csv:3: column \"depth\" has no value");
  EXPECT_INPUT_ERROR(depths("depth,dip,a\n1,5,30,1\n2,5,45,1\n"), "log.csv:2: the row has 4 cells");
  EXPECT_INPUT_ERROR(depths("depth,Depth\n1,2\n"), "both give depth");
  EXPECT_INPUT_ERROR(depths("md,dip\n1,2\n"), "the header is \"md, dip\"");
  EXPECT_EQ(Table::parse("1,x,3,4\n1,2,3,4\n1,2,3,4\n", "t").rows(), 3);
}

TEST(Table, RefusesWhatIsNotATable) {
  EXPECT_INPUT_ERROR(depths("\n \n"), "the file is empty");
  EXPECT_INPUT_ERROR(depths("PK\3\4"), "save it as CSV");
  EXPECT_INPUT_ERROR(depths(std::string("depth,dip\n1,\0\n", 14)), "log.csv:2: a zero byte");
  EXPECT_INPUT_ERROR(depths(std::string(5'000'001, '\n'), {.separator = ","}), "limit of 5000000 lines");
  const test::Scratch scratch;
  EXPECT_INPUT_ERROR(Table::read(scratch / "none.csv"), "none.csv: No such file");
  EXPECT_INPUT_ERROR(Table::read(scratch.path()), "a directory");
  std::filesystem::resize_file(scratch.write("sparse.csv", ""), max_file_bytes + 1);
  EXPECT_INPUT_ERROR(Table::read(scratch / "sparse.csv"), "limit of 1024 MiB");
}

}  // namespace
}  // namespace kluft::formats
