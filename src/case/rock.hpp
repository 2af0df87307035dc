#pragma once

#include "case/file.hpp"
#include "kluft/rock.hpp"

namespace kluft::cases {

/// [matrix], or with `inherited` one of its zones. A table that `needs_porosity` must have one if it is permeable.
Matrix read_matrix(const CaseTable& table, bool needs_porosity, const Matrix* inherited = nullptr);

Fractures read_fractures(const CaseTable& table);

}  // namespace kluft::cases
