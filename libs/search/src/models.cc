#include "sonde/search/internal/models.h"

#include <algorithm>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/stopwatch.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/gp/internal/data.h"
#include "sonde/search/internal/default_model.h"

namespace sonde::search {
namespace {

bool AreEqual(const Matrix& a, const Matrix& b) {
  return a.rows() == b.rows() && a.cols() == b.cols() &&
         (a.array() == b.array() || (a.array().isNaN() && b.array().isNaN())).all();
}

}  // namespace

Models::Models(Task task, StrategyOptions options) : task_(std::move(task)), options_(std::move(options)) {
  if (!options_.surrogate)
    options_.surrogate = gp::MakeSurrogate(DefaultFitOptions(task_.space.feature_count()));
}

void Models::Prepare(const History& history, const Memory& memory) {
  Matrix features = task_.space.Encode(history.points);
  if (!AreEqual(features, features_) || !AreEqual(history.outputs, outputs_)) {
    features_ = std::move(features);
    outputs_ = history.outputs;
    entries_.clear();
  }
  for (auto& [name, entry] : entries_) entry.is_used = false;
  memory_ = &memory;
  seconds_spent_ = 0;
}

OutputModel Models::Of(Index output) {
  std::vector<Index> rows;
  for (Index row = 0; row < outputs_.rows(); ++row) {
    if (!std::isnan(outputs_(row, output))) rows.push_back(row);
  }
  if (rows.empty()) throw InputError("there is no model yet, since nothing has been observed");
  Vector values = outputs_(rows, output);
  auto [offset, scale] =
      options_.standardize_outputs ? gp::Standardization::Of(values) : gp::Standardization();
  // Equal values give no scale but their own size.
  if (!HasSpread(Entries(values)) && offset != 0) scale = std::abs(offset);
  OutputModel model = {.offset = offset, .scale = output == 0 && task_.goal.minimize ? -scale : scale};
  for (double& value : values) value = model.ToModel(value);
  model.posterior = Fit(fmt::format("model {}", output), features_(rows, Eigen::all), values,
                        NoiseVariance(output, model.scale))
                        .posterior;
  return model;
}

std::shared_ptr<const gp::Posterior> Models::Objective() {
  const OutputModel plain = Of(0);
  const std::optional<double> plain_evidence = entries_.at("model 0").fitted.log_evidence;
  // Declared noise is constant only on the user's own scale.
  if (!options_.warp_objective || !plain_evidence || options_.noise_deviation.value_or(0) > 0)
    return plain.posterior;
  // Not centred: one huge value would round away the differences among the rest.
  const std::optional<Warp> warp = CompressBadValues(outputs_.col(0) / plain.scale);
  if (!warp) return plain.posterior;
  const auto [offset, scale] = gp::Standardization::Of(warp->values);
  const gp::FittedModel& warped =
      Fit("warped model", features_, (warp->values.array() - offset) / scale, NoiseVariance(0, 1));
  const double log_jacobian = warp->log_jacobian - static_cast<double>(outputs_.rows()) * std::log(scale);
  return warped.log_evidence > *plain_evidence - log_jacobian ? warped.posterior : plain.posterior;
}

std::optional<double> Models::NoiseVariance(Index output, double scale) const {
  const Goal& goal = task_.goal;
  const bool is_objective =
      output == 0 || (goal.kind == Goal::Kind::kBilevel && output == goal.follower_output);
  if (!options_.noise_deviation || (!is_objective && *options_.noise_deviation > 0)) return std::nullopt;
  const double deviation = *options_.noise_deviation / scale;
  return deviation * deviation;
}

const gp::FittedModel& Models::Fit(const std::string& name, const Matrix& features, const Vector& values,
                                   std::optional<double> noise_variance) {
  const auto remembered = memory_->find(name);
  const gp::FitRequest request = {
      .noise_variance = noise_variance,
      .warm_start = remembered == memory_->end() ? std::vector<double>() : remembered->second};
  Entry& entry = entries_[name];
  if (!entry.fitted.posterior || entry.warm_start != request.warm_start) {
    const CpuStopwatch stopwatch;
    entry = {.warm_start = request.warm_start,
             .fitted = options_.surrogate->Fit(features, values, request),
             .seconds = stopwatch.Seconds()};
    seconds_spent_ += entry.seconds;
  }
  entry.is_used = true;
  return entry.fitted;
}

void Models::Report(Memory& memory, Suggestion& suggestion) const {
  for (const auto& [name, entry] : entries_) {
    if (!entry.is_used) continue;
    memory[name] = entry.fitted.warm_start;
    suggestion.fit_seconds += entry.seconds;
    if (entry.fitted.remark && std::ranges::count(suggestion.remarks, *entry.fitted.remark) == 0) {
      suggestion.remarks.push_back(*entry.fitted.remark);
    }
  }
}

std::shared_ptr<const gp::Posterior> Believing(std::shared_ptr<const gp::Posterior> posterior,
                                               const Matrix& features) {
  if (features.rows() == 0) return posterior;
  return posterior->Condition(features, posterior->Mean(features));
}

}  // namespace sonde::search
