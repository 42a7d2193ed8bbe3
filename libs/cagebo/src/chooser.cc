#include "chooser.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/stopwatch.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/search/internal/rule.h"

namespace sonde::cagebo {
namespace {

class ChoosingStrategy final : public search::Strategy {
 public:
  ChoosingStrategy(Setting setting, std::unique_ptr<Chooser> chooser)
      : setting_(std::move(setting)),
        chooser_(std::move(chooser)),
        unaware_(search::MakeRuleStrategy({setting_.task.space, setting_.task.goal, setting_.task.outputs},
                                          setting_.options, search::MakeRandomRule(),
                                          search::MakeOptimumEstimator([this](const Vector& point) {
                                            return setting_.Verdict(point) == false;
                                          }))) {
    if (setting_.options.predict_optimum) throw InputError("predict_optimum does not allow examples");
  }

  search::Suggestion Suggest(const search::History& history, Index count, const Rng& rng) override {
    if (count < 0) throw InputError(fmt::format("cannot suggest {} points", count));
    const CpuStopwatch stopwatch;
    unaware_->Suggest(history, 0, rng);  // Checks the history.
    search::Memory memory = memory_;
    Round round(setting_, history, memory, count, rng);
    search::Suggestion& suggestion = round.suggestion();
    const Index lacking = setting_.initial_points() - history.observed();
    const bool can_model =
        history.observed() > 0 && lacking <= history.observed() && HasSpread(Entries(history.outputs.col(0)));
    round.TakeAtRandom(can_model ? lacking - history.pending.rows() : count);
    if (chooser_ && round.missing() > 0 && history.observed() > 0) {
      try {
        chooser_->Choose(setting_, round);
      } catch (const NumericalError& error) {
        suggestion.remarks.push_back(
            fmt::format("the model failed ({}), so random examples stand in", error.what()));
      }
    }
    round.ReportModels();
    round.TakeAtRandom(round.missing());
    if (round.missing() > 0) {
      suggestion.remarks.push_back(
          fmt::format("space exhausted: {} of the {} points asked for are both new and known to be feasible",
                      round.chosen().rows(), count));
    }
    suggestion.points = round.chosen();
    suggestion.choice_seconds = stopwatch.Seconds() - suggestion.fit_seconds;
    memory_ = std::move(memory);
    return suggestion;
  }

  search::Answer CurrentAnswer(const search::History& history, const Rng& rng,
                               search::Detail detail) override {
    return unaware_->CurrentAnswer(history, rng, detail);
  }
  search::Prediction Predict(const search::History& history, const Matrix& points) override {
    return unaware_->Predict(history, points);
  }
  search::Diagnosis Diagnose(const search::History& history, Index output) override {
    return unaware_->Diagnose(history, output);
  }
  search::Intervals PredictIntervals(const search::History& history, const Matrix& points) override {
    return unaware_->PredictIntervals(history, points);
  }
  search::Intervals HeldOutIntervals(const search::History& history, Index output) override {
    return unaware_->HeldOutIntervals(history, output);
  }
  std::vector<search::Suspect> FindSuspects(const search::History& history) override {
    return unaware_->FindSuspects(history);
  }

  const search::Memory& memory() const override { return memory_; }
  void Restore(search::Memory memory) override { memory_ = std::move(memory); }

 private:
  Setting setting_;
  std::unique_ptr<Chooser> chooser_;
  // For the same task, with the rules only to set aside earlier data that breaks them. It answers questions,
  // and suggests nothing.
  std::unique_ptr<search::Strategy> unaware_;
  search::Memory memory_;
};

}  // namespace

std::unique_ptr<search::Strategy> MakeChoosingStrategy(Setting setting, std::unique_ptr<Chooser> chooser) {
  return std::make_unique<ChoosingStrategy>(std::move(setting), std::move(chooser));
}

void RequireAtLeast(std::string_view name, double value, double least) {
  if (value >= least && std::isfinite(value)) return;
  throw InputError(fmt::format("{} must be at least {}, got {}", name, least, value));
}

}  // namespace sonde::cagebo
