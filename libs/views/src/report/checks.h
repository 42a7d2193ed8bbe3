#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formatting.h"
#include "report/json.h"
#include "report/subject.h"

// What the model of each output has learned, and how well it predicts results that it has not seen.
namespace sonde::views {

struct ModelCheck {
  enum class Outcome { kTooFewResults, kPasses, kLearnedLittle, kOverconfident };

  bool fails() const { return outcome == Outcome::kLearnedLittle || outcome == Outcome::kOverconfident; }

  Index output = 0;
  // For each variable, its total Sobol index.
  Vector importance;
  // The observations that were checked: all that have this output, but for its suspects. Empty for an output
  // that is known beforehand.
  std::vector<Index> rows;
  // For each of those: the reading, its prediction from all the others, and the ends of the 95% interval.
  Vector measured;
  Vector predicted;
  Vector lower;
  Vector upper;
  // The number of intervals that cover their readings.
  Index covered = 0;
  // Unset if all the readings are equal.
  std::optional<double> r_squared;
  Outcome outcome = Outcome::kTooFewResults;
};

// One for each of the first outputs, as many as a bounded effort allows.
std::vector<ModelCheck> CheckModels(const Subject& subject);

// The variables that can vary, the most important for the goal first.
std::vector<Index> RankVariables(const Subject& subject, const std::vector<ModelCheck>& checks);

// What is wrong with a model that fails its check, as a sentence.
std::string DescribeFailure(const Subject& subject, const ModelCheck& check);
// Empty unless some outputs were not checked.
std::string NoteOnUnchecked(const Subject& subject, const std::vector<ModelCheck>& checks);

Rows CheckRows(const Subject& subject, const std::vector<ModelCheck>& checks);
Rows ImportanceRows(const Subject& subject, const std::vector<ModelCheck>& checks);
OrderedJson ChecksJson(const Subject& subject, const std::vector<ModelCheck>& checks);

}  // namespace sonde::views
