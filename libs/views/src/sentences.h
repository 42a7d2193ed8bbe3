#pragma once

#include <string>

#include "formatting.h"
#include "sonde/study/internal/checked_problem.h"
#include "sonde/study/result.h"

// The parts that the text of a result and the report share.
namespace sonde::views {

std::string DescribeEffort(const study::Result& result);
std::string DescribeAnswer(const study::CheckedProblem& problem, const study::Result& result);
// The value of one of the problem's outputs at a point of the result, as the table of the answer has it.
std::string OutputText(const study::CheckedProblem& problem, const study::Result& result,
                       const study::Point& point, const std::string& output);
// Empty unless the result has an expected gain.
std::string DescribeGain(const study::Result& result);

// The best point, the nearest miss, the ranges of a region, or the members of a set or a front.
struct AnswerTable {
  Rows rows;
  // Says so if members were left out.
  std::string note;
};
AnswerTable TabulateAnswer(const study::CheckedProblem& problem, const study::Result& result,
                           std::size_t most_members);

}  // namespace sonde::views
