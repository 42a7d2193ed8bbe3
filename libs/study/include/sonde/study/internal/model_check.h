#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sonde/search/strategy.h"

// What the model of an output has learned, and how well it predicts results that it has not seen.
namespace sonde::study {

// Only the first outputs are checked, to bound the time.
inline constexpr Index kMostCheckedOutputs = 12;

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

// Leave-one-out cross-validation of an output that is measured.
ModelCheck CheckModel(search::Strategy& strategy, const search::History& history,
                      const std::vector<search::Suspect>& suspects, Index output);

// What is wrong with a model that fails its check, as a remark. `name` is that of its output.
std::string DescribeFailure(const ModelCheck& check, const std::string& name);

}  // namespace sonde::study
