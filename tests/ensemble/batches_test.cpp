#include "ensemble/batches.hpp"

#include <gtest/gtest.h>

namespace kluft::ensemble {
namespace {

TEST(Batches, KeepTheRateOfRequestsAndShrinkToOneAtTheEnd) {
  EXPECT_EQ(batch_size(64, 1, 1'000'000), 1U);
  EXPECT_EQ(batch_size(10'000, 1, 1'000'000), 5U);
  EXPECT_EQ(batch_size(10'000, 0.1, 10'000'000), 50U);
  EXPECT_EQ(batch_size(10'000, 0.1, 10'000), 1U);
  EXPECT_EQ(batch_size(10'000, 0, 1'000'000), 1U);  // nothing is known yet
}

TEST(Agenda, ReportsABatchAtOnceAndGivesBackTheRestAtAStop) {
  std::vector<Report> reports;
  Agenda agenda(10'000, [&](const Report& report) {
    reports.push_back(decode_report(encode(report)));
    return report.stop ? Batch() : reports.size() == 1 ? Batch{0, 1} : Batch{2, 3, 4};
  });
  EXPECT_EQ(agenda.next({}, {}), 0U);
  EXPECT_EQ(agenda.next({0, Status::completed, "zero"}, {}), 1U);
  EXPECT_EQ(agenda.next({1, Status::failed, "one"}, {}), 2U);
  EXPECT_EQ(agenda.next({2, Status::completed, "two"}, {Fault::Kind::interrupted, "SIGTERM"}), std::nullopt);

  ASSERT_EQ(reports.size(), 3U);
  ASSERT_EQ(reports[1].outcomes.size(), 2U);
  EXPECT_EQ(reports[1].outcomes[1].content, "one");
  EXPECT_EQ(reports[2].outcomes.at(0).content, "two");
  EXPECT_EQ(reports[2].unstarted, (Batch{3, 4}));
  EXPECT_EQ(reports[2].stop.message, "SIGTERM");
}

}  // namespace
}  // namespace kluft::ensemble
