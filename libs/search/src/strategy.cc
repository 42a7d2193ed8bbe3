#include "sonde/search/strategy.h"

#include "sonde/core/internal/normal.h"

namespace sonde::search {
namespace {

Intervals NormalIntervals(const Matrix& mean, const Matrix& deviation) {
  const Matrix reach = NormalQuantile(0.975) * deviation;
  return {mean - reach, mean + reach};
}

}  // namespace

Intervals Strategy::PredictIntervals(const History& history, const Matrix& points) {
  const auto [mean, deviation] = Predict(history, points);
  return NormalIntervals(mean, deviation);
}

Intervals Strategy::HeldOutIntervals(const History& history, Index output) {
  const Diagnosis diagnosis = Diagnose(history, output);
  return NormalIntervals(diagnosis.held_out_mean, diagnosis.held_out_deviation);
}

}  // namespace sonde::search
