#pragma once

#include <filesystem>

#include "record.h"

namespace sonde::repro {

// Replaces `showcase`/<paper> by what a code host can show of the results in `folder`: the SVG figures, a
// README with the tables and claims, and the record. Then rewrites the scoreboard, `showcase`/README.md.
// Throws InputError, and changes nothing, if a claim was not assessed or a trial is missing.
void Publish(const Record& record, const std::filesystem::path& folder,
             const std::filesystem::path& showcase);

}  // namespace sonde::repro
