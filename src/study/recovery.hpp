#pragma once

#include <filesystem>

#include "store/journal.hpp"
#include "store/workspace.hpp"
#include "study/options.hpp"

namespace kluft::study {

/// That of the work that exists for a result, or else the current one.
int earlier_edition(const store::Workspace& workspace);

/// All the work that exists for a result. Whatever only the result file holds, since its journals were removed or
/// damaged, is first copied into a new journal. Says what was found damaged. If `now` is given, throws an InputError
/// that lists the changes unless it continues that work. The caller holds the claim on the result.
store::Journals recover_work(const store::Workspace& workspace, const store::Provenance* now);

/// Enters as failed the realizations of `shard` that crashed an earlier job, which they would do again. True if any
/// did.
bool enter_crashes(const store::Workspace& workspace, const store::Journals& earlier, Shard shard);

}  // namespace kluft::study
