#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "record.h"

namespace sonde::repro {

inline constexpr const char* kClaimsLegend =
    "The paper's number of trials is in brackets. Each ± is a 95% confidence interval, and differences "
    "are paired by trial. A claim is reproduced if it holds for the whole interval, and contradicted "
    "if it holds for none of it.";

report::Table ProvenanceTable(const Provenance& run);

// "3 reproduced, 1 inconclusive".
std::string CountVerdicts(const std::vector<ClaimRecord>& claims);

// The index.html of one paper, whose figures are in the folder.
void WritePaperPage(const Record& record, const std::filesystem::path& folder);

// The index.html of a profile, with every paper that has a record in a subfolder.
void WriteOverview(const std::string& profile, const std::filesystem::path& folder);

}  // namespace sonde::repro
