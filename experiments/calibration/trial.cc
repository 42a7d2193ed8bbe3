#include "trial.h"

#include <algorithm>

#include "sonde/bax/base_algorithm.h"
#include "sonde/bax/fewest_errors.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/sampling.h"
#include "sonde/search/internal/stopping.h"
#include "sonde/search/loop.h"
#include "sonde/search/optimizers.h"

namespace sonde::calibration {
namespace {

using search::Goal;
using search::History;
using search::Strategy;

// By a random search whose steps shrink, from the best of many points.
double Minimum(const Problem& problem, const Matrix& points, const Vector& values) {
  Index row = 0;
  double least = values.minCoeff(&row);
  Vector best = points.row(row);
  Rng rng(0);
  for (int step = 0; step < 20000; ++step) {
    const Vector next =
        (best + 0.2 * std::pow(0.9995, step) * NormalMatrix(best.size(), 1, rng)).cwiseMax(0).cwiseMin(1);
    if (const double value = problem.function(next); value < least)
      std::tie(least, best) = std::pair(value, next);
  }
  return least;
}

class Trial {
 public:
  Trial(const Problem& problem, bool is_noisy, int seed)
      : problem_(problem),
        box_(search::Space::Box(Vector::Zero(problem.dimension), Vector::Ones(problem.dimension))),
        rng_(Rng(seed).Stream(problem.name)) {
    Rng stream = rng_.Stream("pool");
    pool_ = SobolPoints(2048, problem.dimension, stream);
    truth_.resize(pool_.rows());
    for (Index row = 0; row < pool_.rows(); ++row) truth_[row] = problem.function(pool_.row(row));
    minimum_ = Minimum(problem, pool_, truth_);
    spread_ = Median({truth_.begin(), truth_.end()}) - minimum_;
    noise_ = is_noisy ? kNoise * spread_ : 0;
  }

  std::vector<Case> Run() {
    Optimize();
    const double threshold = Quantile({truth_.begin(), truth_.end()}, 0.2);
    FindSet("level set", {.kind = Goal::Kind::kLevelSet, .minimize = true, .threshold = threshold},
            bax::LevelSet(-truth_, -threshold));
    FindSet("top k", {.kind = Goal::Kind::kTopK, .minimize = true, .k = 20}, bax::TopK(-truth_, 20));
    return cases_;
  }

 private:
  // Evaluates up to each of the three budgets in turn. Calls `each` after every evaluation and `at_budget` at
  // the budgets, and judges the intervals and the suspects.
  void Search(const std::string& goal, Strategy& strategy, const std::function<void(const History&)>& each,
              const std::function<void(const History&, int step)>& at_budget) {
    Rng noise = rng_.Stream("noise");
    const auto black_box = [&](const Vector& x) {
      return Vector{{problem_.function(x) + noise_ * noise.Normal()}};
    };
    History history;
    for (int step = 0; step < 3; ++step) {
      const Index budget = (10 + 5 * problem_.dimension) * (step + 1);
      search::RunLoop(strategy, black_box,
                      {budget, 1, [&](const History& so_far, const search::Suggestion&) { each(so_far); }},
                      rng_, history);
      at_budget(history, step);
      cases_.push_back({"suspect", step, strategy.FindSuspects(history).empty() ? 0.0 : 1.0});
      JudgeIntervals(goal, strategy, history, step);
    }
  }

  void JudgeIntervals(const std::string& goal, Strategy& strategy, const History& history, int step) {
    Rng stream = rng_.Stream("test points");
    const Matrix points = UniformMatrix(200, problem_.dimension, stream);
    Eigen::ArrayXd truth(points.rows());
    for (Index row = 0; row < points.rows(); ++row) truth[row] = problem_.function(points.row(row));
    const auto [lower, upper] = strategy.PredictIntervals(history, points);
    const auto [mean, deviation] = strategy.Predict(history, points);
    cases_.push_back(
        {"covered, " + goal, step, (truth >= lower.array() && truth <= upper.array()).cast<double>().mean()});
    cases_.push_back({"within 1.96 sd, " + goal, step,
                      ((truth - mean.array()).abs() <= 1.96 * deviation.array()).cast<double>().mean()});
  }

  void Optimize() {
    const auto strategy = search::MakeGlobalLocal({box_, {.minimize = true}});
    std::size_t stops = 0;
    const auto check = [&](const History& history) {
      if (stops == kGains.size()) return;
      const std::optional<search::Answer> answer = search::AnswerToStopOn(*strategy, box_, history, rng_);
      for (; answer && answer->expected_gain && stops < kGains.size() &&
             *answer->expected_gain <= kGains[stops] * spread_;
           ++stops) {
        const double regret = problem_.function(answer->points.row(0)) - minimum_;
        cases_.push_back({"stopped within 2G", static_cast<int>(stops),
                          regret <= 2 * kGains[stops] * spread_ ? 1.0 : 0.0});
      }
    };
    Search("optimum", *strategy, check, [](const History&, int) {});
    for (std::size_t i = 0; i < kGains.size(); ++i)
      cases_.push_back({"stopped", static_cast<int>(i), i < stops ? 1.0 : 0.0});
  }

  void FindSet(const std::string& name, const Goal& goal, const std::vector<Index>& true_set) {
    const auto strategy = bax::MakeFewestErrors({search::Space(box_.variables(), pool_), goal});
    const auto judge = [&](const History& history, int step) {
      const search::Answer answer = strategy->CurrentAnswer(history, rng_, search::Detail::kConfidence);
      const double accuracy = bax::F1Score(answer.candidate_rows, true_set);
      cases_.push_back({"F1, " + name, step, accuracy});
      cases_.push_back({"expected F1, " + name, step, *answer.expected_accuracy});
      cases_.push_back(
          {"F1 overstated by 0.15, " + name, step, *answer.expected_accuracy > accuracy + 0.15 ? 1.0 : 0.0});
    };
    Search(name, *strategy, [](const History&) {}, judge);
  }

  const Problem& problem_;
  search::Space box_;
  Rng rng_;
  Matrix pool_;
  Vector truth_;
  double minimum_ = 0;
  double spread_ = 0;
  double noise_ = 0;
  std::vector<Case> cases_;
};

}  // namespace

std::vector<Case> RunTrial(const Problem& problem, bool is_noisy, int seed) {
  return Trial(problem, is_noisy, seed).Run();
}

}  // namespace sonde::calibration
