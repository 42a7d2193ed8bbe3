#pragma once

#include <string>
#include <vector>

#include "formatting.h"
#include "sonde/study/internal/checked_problem.h"
#include "sonde/study/result.h"

// A result of the method go, which has groups and no model, in words.
namespace sonde::views {

std::string GoText(const study::CheckedProblem& problem, const study::Result& result);
std::string DescribeGoAnswer(const study::CheckedProblem& problem, const study::Result& result);
std::string DescribeGoEffort(const study::Result& result);
std::string DescribeGroups(const study::GoProgress& go);
Rows GroupRows(const study::GoProgress& go);

// "g is 0.4 but must be at most 0.3", for each broken constraint. The point has all outputs.
std::vector<std::string> Breaches(const study::CheckedProblem& problem, const study::Point& point);

}  // namespace sonde::views
