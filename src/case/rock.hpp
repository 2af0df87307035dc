#pragma once

#include "case/file.hpp"
#include "core/fluid.hpp"
#include "model/rock.hpp"

namespace kluft::cases {

/// [matrix], or with `inherited` one of its zones. A table that `needs_porosity` must have one if it is permeable.
Matrix read_matrix(const CaseTable& table, const Fluid& fluid, bool needs_porosity, const Matrix* inherited = nullptr);

model::FractureDefaults read_fractures(const CaseTable& table, const Fluid& fluid);

}  // namespace kluft::cases
