#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "record.h"

namespace sonde::repro {

// "3 reproduced, 1 inconclusive".
std::string CountVerdicts(const std::vector<ClaimRecord>& claims);

// The index.html of one paper, whose figures are in the folder.
void WritePaperPage(const Record& record, const std::filesystem::path& folder);

// The index.html of a profile, with every paper that has a record in a subfolder.
void WriteOverview(const std::string& profile, const std::filesystem::path& folder);

}  // namespace sonde::repro
