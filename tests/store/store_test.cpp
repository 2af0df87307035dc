#include <fcntl.h>
#include <gtest/gtest.h>

#include "core/random.hpp"
#include "core/vec.hpp"
#include "formats/text.hpp"
#include "store/journal.hpp"
#include "store/result_file.hpp"
#include "store/result_writer.hpp"
#include "store/transposer.hpp"
#include "store/workspace.hpp"
#include "support/errors.hpp"
#include "support/scratch.hpp"

namespace kluft::store {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Outcome done(std::uint64_t realization) {
  return {realization, Status::completed, "result " + std::to_string(realization)};
}

std::filesystem::path write_journal(const std::filesystem::path& path, const std::vector<Outcome>& outcomes,
                                    const std::string& seed = "1") {
  JournalWriter journal(File(path, O_WRONLY | O_CREAT), {.kind = "run", .values = {{"seed", seed}}});
  for (const Outcome& outcome : outcomes) journal.append(outcome);
  return path;
}

/// The realizations that survive, each of which must be unharmed.
std::size_t survivors(const std::filesystem::path& path) {
  const Journals journals({path});
  std::size_t count = 0;
  for (std::uint64_t realization = 0; realization < journals.end(); ++realization) {
    if (journals.status(realization) == Status::pending) continue;
    EXPECT_EQ(journals.read(realization).content, done(realization).content);
    ++count;
  }
  return count;
}

TEST(Journal, KeepsEveryWholeEntryWhereverItIsCutOrDamaged) {
  const test::Scratch scratch;
  const std::size_t heading = formats::read_bytes(write_journal(scratch / "empty", {})).size();
  const std::string bytes = formats::read_bytes(write_journal(scratch / "whole", {done(0), done(1), done(2)}));
  const std::size_t entry = (bytes.size() - heading) / 3;
  for (std::size_t place = 0; place < bytes.size(); ++place) {
    EXPECT_EQ(survivors(scratch.write("cut", bytes.substr(0, place))), place < heading ? 0 : (place - heading) / entry);
    std::string damaged = bytes;
    damaged[place] ^= 0x40;
    EXPECT_EQ(survivors(scratch.write("damaged", damaged)), place < heading ? 0U : 2U) << place;
  }
}

TEST(Journal, PrefersCompletionAndThenTheLatestFailure) {
  const test::Scratch scratch;
  const Journals journals(
      {write_journal(scratch / "1", {done(0), {1, Status::failed, "old"}, {2, Status::failed, "old"}}),
       write_journal(scratch / "2", {{0, Status::failed, "new"}, done(1), {2, Status::failed, "new"}})});
  EXPECT_EQ(journals.read(0).content, "result 0");
  EXPECT_EQ(journals.read(1).content, "result 1");
  EXPECT_EQ(journals.read(2).content, "new");
  EXPECT_EQ(journals.status(3), Status::pending);
}

TEST(Journal, RefusesToMixStudies) {
  const test::Scratch scratch;
  const std::vector paths{write_journal(scratch / "1", {}), write_journal(scratch / "2", {}, "2")};
  EXPECT_INPUT_ERROR(Journals{paths}, "seed was 1 and is now 2");
}

TEST(Provenance, LetsAFileMoveButNotChange) {
  const test::Scratch scratch;
  const auto with_file = [&](const char* name, const char* text, const char* realizations) {
    Provenance provenance{.values = {{"network.traces", name}, {"realizations", realizations}}};
    provenance.add_inputs({{"network.traces", scratch.write(name, text)}});
    return provenance;
  };
  const Provenance before = with_file("a.csv", "abc", "1");
  // The first test vector of FIPS 180.
  EXPECT_EQ(before.checksums.at("network.traces"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  EXPECT_THAT(differences(before, with_file("b.csv", "abc", "2")), ElementsAre());
  EXPECT_THAT(differences(before, with_file("a.csv", "abd", "1")), ElementsAre(HasSubstr("a.csv have changed")));
}

TEST(Workspace, ShardsExcludeOnlyThemselvesAndTheWhole) {
  const test::Scratch scratch;
  const Workspace workspace(scratch / "result.h5");
  {
    WorkspaceLock first(workspace), second(workspace), third(workspace);
    EXPECT_TRUE(first.claim(0, 0));
    EXPECT_TRUE(second.claim(1, 0));
    EXPECT_FALSE(third.claim(1, 0));
    EXPECT_FALSE(third.claim(std::nullopt, 0));
    third.claim_result();
  }
  EXPECT_FALSE(std::filesystem::exists(workspace.folder()));
}

TEST(Workspace, IgnoresADamagedCheckpoint) {
  const test::Scratch scratch;
  const Workspace workspace(scratch / "result.h5");
  std::filesystem::create_directory(workspace.folder());
  workspace.save_checkpoint(3, "a chain's state");
  EXPECT_EQ(workspace.load_checkpoint(3), "a chain's state");
  std::filesystem::resize_file(workspace.folder() / "checkpoint-3", 20);
  EXPECT_EQ(workspace.load_checkpoint(3), std::nullopt);
}

TEST(Transposer, GivesTheColumnsWhateverItsBudget) {
  const test::Scratch scratch;
  constexpr std::size_t rows = 23, columns = 7;
  for (const std::size_t budget : {2, 14, 30, 100, 322, 1000}) {
    Transposer table(columns, scratch.path(), budget);
    for (std::size_t row = 0; row < rows; ++row) {
      std::vector<double> values(columns);
      for (std::size_t column = 0; column < columns; ++column) values[column] = static_cast<double>(100 * column + row);
      table.add(values);
    }
    std::size_t seen = 0;
    table.for_each_column([&](std::size_t column, std::span<double> values) {
      ASSERT_EQ(column, seen++);
      ASSERT_EQ(values.size(), rows);
      for (std::size_t row = 0; row < rows; ++row) ASSERT_EQ(values[row], static_cast<double>(100 * column + row));
    });
    EXPECT_EQ(seen, columns);
    EXPECT_TRUE(std::filesystem::is_empty(scratch.path()));
  }
}

Outcome random_outcome(std::uint64_t realization) {
  Random random(1, realization, "test");
  const auto sometimes = [&] { return random.uniform() < 0.7; };
  if (!sometimes()) return sometimes() ? Outcome{realization, Status::failed, "why"} : Outcome{realization};
  Record record;
  if (sometimes()) record.set("a/scalar", sometimes() ? random.normal() : not_a_number, "m");
  if (sometimes()) record.set("a/grid", std::vector(600, random.normal()), "s", {{"x", 20}, {"y", 30}});
  if (sometimes()) record.set("a/other_x", std::vector(3, random.normal()), "s", {{"x", 3}});
  if (sometimes()) record.set_rows("a/b/table", std::vector(3 * random.below(4), random.normal()), "m", 3);
  if (sometimes()) record.texts["a/note"] = "Kluft №" + std::to_string(realization);
  if (sometimes()) record.warnings = {"one", "two"};
  return {realization, Status::completed, serialize(record)};
}

TEST(ResultFile, GivesBackWhatWasWritten) {
  const test::Scratch scratch;
  Ensemble ensemble{5, 1500, {}, random_outcome};  // more than one buffer and one block
  for (std::uint64_t realization = 5; realization < 1505; ++realization) {
    const Outcome outcome = random_outcome(realization);
    if (outcome.status == Status::completed) ensemble.layout.add(deserialize_record(outcome.content));
  }
  Record shared{.texts = {{"title", "text"}}, .warnings = {"mind"}};
  shared.set("a/x", std::vector(20, 1.0), "m", {{"x", 20}});
  shared.set("a/total", 2, "m");
  const Provenance provenance{.kind = "run", .case_path = "/case.toml", .case_text = "seed = 1", .common = shared};
  write_result_file(scratch / "result.h5", scratch.path(), provenance, shared, ensemble);

  const ResultFile file(scratch / "result.h5");
  EXPECT_EQ(serialize(file.provenance()), serialize(provenance));
  EXPECT_EQ(serialize(file.shared()), serialize(shared));
  std::uint64_t next = 5;
  file.for_each([&](const Outcome& outcome) {
    const Outcome expected = random_outcome(next++);
    ASSERT_EQ(outcome.realization, expected.realization);
    ASSERT_EQ(outcome.status, expected.status);
    ASSERT_EQ(outcome.content, expected.content);
  });
  EXPECT_EQ(next, 1505U);
  EXPECT_EQ(file.read("a/grid").values.size(), 1500U * 600);
  EXPECT_INPUT_ERROR(file.record(4), "does not hold realization 4");
  EXPECT_INPUT_ERROR(file.read("a/none"), "no numbers at a/none");
}

TEST(ResultFile, RefusesOtherFiles) {
  const test::Scratch scratch;
  EXPECT_INPUT_ERROR(ResultFile{scratch / "missing.h5"}, "there is no result file");
  EXPECT_INPUT_ERROR(ResultFile{scratch.write("text.h5", "not HDF5")}, "cannot be read as a result");
}

}  // namespace
}  // namespace kluft::store
