#pragma once

#include "case/file.hpp"
#include "case/notes.hpp"
#include "model/model.hpp"

namespace kluft::cases {

/// Reads the tables of rock, boundary, mesh, flow and transport for the case's sections. With
/// `adapts_by_default`, a case that names no mesh size gets a tolerance. `box` is the network's, and becomes the
/// section "volume" if the case asks for that.
model::Model read_model(const CaseTable& root, std::vector<network::Section> sections, bool adapts_by_default,
                        Notes& notes, const Box3& box = {});

/// [mesh], but for its tolerance.
mesh::Settings read_mesh_settings(const CaseTable& root, double usual_size, double usual_snap);

}  // namespace kluft::cases
