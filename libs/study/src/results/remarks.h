#pragma once

#include <string>
#include <vector>

#include "sonde/study/internal/access.h"

// What a user should know before acting on an answer.
namespace sonde::study {

// On readings that may be gross errors.
std::vector<std::string> SuspectRemarks(const CheckedProblem& problem, const search::Space& space,
                                        const Snapshot& snapshot,
                                        const std::vector<search::Suspect>& suspects);

// The remarks on suspects, and on whatever else about the result needs attention.
std::vector<std::string> RemarksOn(const CheckedProblem& problem, const Analysis& analysis);

}  // namespace sonde::study
