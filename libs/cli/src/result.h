#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sonde/study/internal/study.h"

namespace sonde::cli {

// A study's current answer.
struct Result {
  // The trial of a row of the history.
  const study::Trial& TrialOf(Index observation) const {
    return snapshot.trials[snapshot.observed[observation]];
  }

  study::Snapshot snapshot;
  search::Answer answer;
  // The answer's points in the user's terms. A best point that was evaluated is its trial, with the answer's
  // outputs.
  std::vector<study::Trial> members;
  // Whether the best point's outputs are readings, rather than the model's estimates.
  bool is_measured = true;
  // The model's belief about the best point, if it has one.
  std::optional<search::Prediction> belief;
  search::Intervals intervals;
  // The answer's left_out in the user's terms.
  std::vector<study::Trial> left_out;
  std::vector<search::Suspect> suspects;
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
// Empty unless the answer has an expected gain.
std::string DescribeGain(const study::Study& study, const Result& result);

// The best point, the nearest miss, or the members of the set.
struct AnswerTable {
  // The first is the header.
  std::vector<std::vector<std::string>> rows;
  // Says so if members were left out.
  std::string note;
};
AnswerTable TabulateAnswer(const study::Problem& problem, const Result& result, std::size_t most_members);

}  // namespace sonde::cli
