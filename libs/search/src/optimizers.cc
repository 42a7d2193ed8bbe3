#include "sonde/search/optimizers.h"

#include <cmath>

#include <fmt/format.h>

#include "outlook.h"
#include "sonde/core/errors.h"
#include "sonde/search/internal/maximize.h"

namespace sonde::search {
namespace {

class AcquisitionRule final : public Rule {
 public:
  explicit AcquisitionRule(const OptimizerOptions& options) : options_(options) {}

  void Choose(const Evidence& evidence, Batch& batch, Memory& /*memory*/, Rng& rng) const override {
    Outlook outlook(evidence, options_, batch);
    ChooseGlobally(evidence, outlook, batch, rng);
  }

 private:
  OptimizerOptions options_;
};

}  // namespace

std::unique_ptr<Strategy> MakeOptimizer(const Task& task, const StrategyOptions& strategy_options,
                                        const OptimizerOptions& options) {
  if (task.goal.kind != Goal::Kind::kOptimum) throw InputError("an optimiser's goal must be an optimum");
  if (options.criterion == OptimizerOptions::Criterion::kUcb && !task.goal.constraints.empty()) {
    throw InputError("the upper confidence bound cannot be combined with constraints");
  }
  if (!(options.beta >= 0 && options.margin >= 0 && std::isfinite(options.beta + options.margin))) {
    throw InputError(
        fmt::format("beta and margin must be at least 0, got {} and {}", options.beta, options.margin));
  }
  CheckStarts(options.starts, options.raw_samples);
  return MakeRuleStrategy(task, strategy_options, std::make_unique<AcquisitionRule>(options),
                          MakeOptimumEstimator());
}

}  // namespace sonde::search
