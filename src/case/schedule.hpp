#pragma once

#include "anneal/schedule.hpp"
#include "case/file.hpp"

namespace kluft::cases {

/// Reads the `schedule` table inside [anneal], [elastic] or [seismic], which is `model`. Each has its own defaults.
anneal::Schedule read_schedule(const CaseTable& model, const anneal::Schedule& defaults);

}  // namespace kluft::cases
