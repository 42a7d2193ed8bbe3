#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sonde/study/internal/study.h"

namespace sonde::cli {

// A study's current answer.
struct Result {
  study::Snapshot snapshot;
  search::Answer answer;
  // The answer's points in the user's terms. A best point that was measured is its trial.
  std::vector<study::Trial> members;
  // The model's belief about the best point.
  std::optional<search::Prediction> belief;
  std::optional<std::string> stop_reason;
};

Result CurrentResult(study::Study& study);

std::string ResultJson(const study::Study& study, const Result& result);
std::string ResultText(const study::Study& study, const Result& result);
std::string ResultCsv(const study::Problem& problem, const Result& result);
std::string BestJson(const study::Problem& problem, const Result& result);

// The parts that the text and the report share.

inline bool SeeksLevelSet(const study::Problem& problem) {
  return problem.goal.kind == search::Goal::Kind::kLevelSet;
}
// "the highest yield with cost at most 5"
std::string DescribeGoal(const study::Problem& problem);
std::string DescribeEffort(const study::Study& study, const Result& result);
std::string DescribeAnswer(const study::Study& study, const Result& result);

struct AnswerTable {
  // The first is the header.
  std::vector<std::vector<std::string>> rows;
  // Says so if members were left out.
  std::string note;
};
AnswerTable TabulateAnswer(const study::Problem& problem, const Result& result, std::size_t most_members);

}  // namespace sonde::cli
