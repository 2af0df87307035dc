#pragma once

#include <functional>

#include "core/vec.hpp"
#include "linalg/solver.hpp"

namespace kluft::linalg {

/// Collective. Runs `calls`, which may use the ranks' communicator directly. It first waits for all
/// ranks through their team, which throws if one has left. If `calls` throws on any rank, it throws on all.
///
/// A rank that throws out of the middle of a collective call leaves the others in it for good. If they do not come
/// within `patience` seconds, it calls the handler of set_deadlock_handler.
void in_lockstep(const Ranks& ranks, const std::function<void()>& calls, double patience = infinity);

}  // namespace kluft::linalg
