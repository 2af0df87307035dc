#pragma once

#include "case/file.hpp"
#include "case/notes.hpp"
#include "model/model.hpp"

namespace kluft::cases {

/// [transport], but for the times of its curves. `sampling_goal` holds unless the number of particles is given.
transport::Settings read_transport(const CaseTable& table, double sampling_goal, Notes& notes);
model::TimeAxis read_time_axis(const CaseTable& table, const transport::Settings& settings);

}  // namespace kluft::cases
