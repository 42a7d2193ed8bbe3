#pragma once

#include <string>
#include <vector>

#include "result.h"

// What a user should know before acting on an answer.
namespace sonde::cli {

// On readings that may be gross errors.
std::vector<std::string> SuspectRemarks(const study::Problem& problem, const study::Snapshot& snapshot,
                                        const std::vector<search::Suspect>& suspects);

// Those, and what else about the result needs attention.
std::vector<std::string> RemarksOn(const study::Problem& problem, const Result& result);

}  // namespace sonde::cli
