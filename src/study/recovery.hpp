#pragma once

#include <filesystem>

#include "store/journal.hpp"
#include "store/workspace.hpp"

namespace kluft::study {

/// That of the work that exists for a result, if there is any.
std::optional<store::Provenance> earlier_study(const store::Workspace& workspace);

/// Throws an InputError if that work is of another command, and so can neither be continued nor be meant to go.
void refuse_other_kind(const store::Workspace& workspace, const std::string& kind);

/// All the work that exists for a result. Whatever only the result file holds, since its journals were removed or
/// damaged, is first copied into a new journal. Says what was found damaged. If `now` is given, throws an InputError
/// that lists the changes unless it continues that work. The caller holds the claim on the result, or gives a `lock`
/// with which it is taken for the copy alone.
store::Journals recover_work(const store::Workspace& workspace, const store::Provenance* now,
                             store::WorkspaceLock* lock = nullptr);

/// The heading of the oldest journal before `own`, if there is one. It waits a little for a journal that is still
/// empty, so shards that start together all find the first one's, with or without locks. Throws an InputError unless
/// `now` continues it.
std::optional<store::Provenance> first_heading(const store::Workspace& workspace, const std::filesystem::path& own,
                                               const store::Provenance& now);

}  // namespace kluft::study
