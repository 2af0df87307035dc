#pragma once

#include "case/file.hpp"
#include "case/notes.hpp"
#include "model/model.hpp"

namespace kluft::cases {

/// Reads the tables of rock, boundary, mesh, flow and transport for the case's sections. With
/// `adapts_by_default`, a case that names no mesh size gets a tolerance.
model::Model read_model(const CaseTable& root, std::vector<network::Section> sections, bool adapts_by_default,
                        Notes& notes);

}  // namespace kluft::cases
