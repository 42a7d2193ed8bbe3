#include "sonde/study/internal/model_check.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "sonde/tables/internal/text.h"

namespace sonde::study {
namespace {

// A model is overconfident if its intervals cover under 90% of the readings, and chance cannot explain the
// shortfall from 95%.
ModelCheck::Outcome OutcomeOf(const ModelCheck& check) {
  constexpr double kFewestToJudge = 10;
  constexpr double kLeastRSquared = 0.2;
  using enum ModelCheck::Outcome;
  const auto count = static_cast<double>(check.rows.size());
  if (count < kFewestToJudge) return kTooFewResults;
  if (check.r_squared.value_or(1) < kLeastRSquared) return kLearnedLittle;
  const double fewest_covered = std::min(0.9 * count, 0.95 * count - 3 * std::sqrt(0.95 * 0.05 * count));
  return double(check.covered) < fewest_covered ? kOverconfident : kPasses;
}

}  // namespace

ModelCheck CheckModel(search::Strategy& strategy, const search::History& history,
                      const std::vector<search::Suspect>& suspects, Index output) {
  const search::Diagnosis diagnosis = strategy.Diagnose(history, output);
  ModelCheck check{.output = output, .importance = diagnosis.importance};
  std::set<Index> set_aside;
  for (const search::Suspect& suspect : suspects) {
    if (suspect.output == output) set_aside.insert(suspect.observation);
  }
  const std::vector<Index> rows = history.RowsWith({output});
  std::vector<Index> kept;
  for (Index i = 0; i < std::ssize(rows); ++i) {
    if (set_aside.contains(rows[i])) continue;
    kept.push_back(i);
    check.rows.push_back(rows[i]);
  }
  const search::Intervals intervals = strategy.HeldOutIntervals(history, output);
  check.measured = history.outputs(check.rows, output);
  check.predicted = diagnosis.held_out_mean(kept);
  check.lower = intervals.lower(kept, 0);
  check.upper = intervals.upper(kept, 0);
  const Eigen::ArrayXd measured = check.measured;
  check.covered = (measured >= check.lower.array() && measured <= check.upper.array()).count();
  if (measured.minCoeff() < measured.maxCoeff()) {
    const double size = measured.abs().maxCoeff();  // Keeps the squares from overflowing.
    check.r_squared = 1 - (measured / size - check.predicted.array() / size).square().sum() /
                              (measured / size - (measured / size).mean()).square().sum();
  }
  check.outcome = OutcomeOf(check);
  return check;
}

std::string DescribeFailure(const ModelCheck& check, const std::string& name) {
  return fmt::format(
      "the model of {} fails its check: {}", tables::Quoted(name),
      check.outcome == ModelCheck::Outcome::kLearnedLittle
          ? "it hardly predicts results that it has not seen"
          : fmt::format("its 95% intervals cover only {} of {} results", check.covered, check.rows.size()));
}

}  // namespace sonde::study
