#pragma once

#include "network/network.hpp"

namespace kluft::analysis {

/// Makes one trace of those that go on where another ends, within `snap` (m) and turning by less than 45°. Maps that
/// were digitised branch by branch would otherwise seem to hold only short fractures. The straightest pairs join first.
std::vector<network::Trace> join_traces(const std::vector<network::Trace>& traces, double snap);

}  // namespace kluft::analysis
