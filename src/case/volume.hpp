#pragma once

#include "case/file.hpp"
#include "case/notes.hpp"
#include "model/model.hpp"

namespace kluft::cases {

/// Whether the case asks for flow in the 3D network itself.
bool solves_volume(const CaseTable& root);

/// Whether an item of "wells" or "points" is the volume's rather than a section's: it has three coordinates, or says
/// so.
bool lies_in_volume(const CaseTable& root, std::string_view key, const CaseTable& item);

/// The section "volume", for the rock in `box`. `model` holds the case's other sections, and all that they share.
model::Section read_volume(const CaseTable& root, const Box3& box, const model::Model& model, Notes& notes);

}  // namespace kluft::cases
