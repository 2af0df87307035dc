#pragma once

#include "anneal/elastic.hpp"
#include "case/file.hpp"
#include "case/notes.hpp"

namespace kluft::cases {

/// Reads [elastic], apart from its schedule. Notes on the logs that it names go into `notes`.
anneal::ElasticSettings read_elastic(const CaseTable& table, Notes& notes);

}  // namespace kluft::cases
