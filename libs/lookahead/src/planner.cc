#include "sonde/lookahead/internal/planner.h"

#include <algorithm>
#include <cmath>

#include "rewards.h"
#include "sonde/solvers/internal/lbfgs.h"
#include "sonde/solvers/internal/starts.h"

namespace sonde::lookahead {
namespace {

// Candidates for the root. A pair joins each point to one of the first few, which should be the best.
Vector RootCandidate(const Matrix& points, int size, Index row) {
  if (size == 1) return points.row(row);
  constexpr Index kPartners = 3;
  Vector pair(2 * points.cols());
  pair << points.row(row % kPartners).transpose(), points.row((row + 1) % points.rows()).transpose();
  return pair;
}

}  // namespace

// One pass down a tree, on the planner's stack of fantasies.
class Planner::Walk {
 public:
  Walk(Planner& planner, Effort effort)
      : situation_(planner.situation_),
        options_(planner.options_),
        fantasies_(*planner.fantasies_),
        dimension_(situation_.now.points.cols()),
        effort_(effort) {}

  // The value of a stage at these points. `gradient`, unless null, gets the weighted one by them.
  double Evaluate(Stage& stage, const Vector& points, const Incumbent& incumbent, const Share& share,
                  Vector* gradient) {
    if (gradient != nullptr) gradient->resize(points.size());
    Push(points, /*is_observed=*/false);
    double value = Collect(stage, incumbent, share, fantasies_);
    Pop(stage.size, share, gradient);
    if (stage.branches.empty()) return value;

    const int first = fantasies_.size();
    Push(points, /*is_observed=*/true);
    for (Branch& branch : stage.branches) {
      Incumbent raised = incumbent;
      for (int k = first; k < fantasies_.size(); ++k) {
        fantasies_.SetNormal(k, branch.normals[k - first]);
        const double outcome = fantasies_.Mean(k);
        if (outcome > raised.value && branch.next.reward != Stage::Reward::kMean) raised = {outcome, k};
      }
      value += branch.weight *
               Decide(branch.next, raised, {share.weight * branch.weight, share.lowest}, gradient != nullptr);
    }
    Vector by_branches(points.size());
    Pop(stage.size, share, gradient != nullptr ? &by_branches : nullptr);
    if (gradient != nullptr) *gradient += by_branches;
    return value;
  }

  // Works in length scales, and in multiples of the value at the start, so that tolerances are relative.
  Maximum Climb(Stage& stage, const Maximum& start, const Incumbent& incumbent, const Region& region) {
    const double unit = std::abs(start.value);
    if (!region.is_free.any() || !(unit > 1e-200)) return start;
    const Vector lengths = fantasies_.length_scales().replicate(stage.size, 1);
    const auto bound = [&](const Vector& ends) -> Vector {
      return region.is_free.replicate(stage.size, 1)
          .select(ends.replicate(stage.size, 1), start.x)
          .cwiseQuotient(lengths);
    };
    const Share share = {.weight = 1 / unit, .lowest = fantasies_.size()};
    Vector points(start.x.size());
    const auto objective = [&](const Vector& scaled, Vector& gradient) {
      points = scaled.cwiseProduct(lengths);
      const double value = Evaluate(stage, points, incumbent, share, &gradient);
      gradient.array() *= lengths.array();
      return value / unit;
    };
    const solvers::LocalMaximum found = solvers::MaximizeInBox(
        objective, start.x.cwiseQuotient(lengths), {bound(region.box.lower), bound(region.box.upper)},
        {.max_iterations = options_.max_iterations,
         .gradient_tolerance = std::sqrt(options_.tolerance),
         .progress_tolerance = options_.tolerance,
         .first_step = 0.05,
         .max_probes = options_.max_probes});
    return {found.x.cwiseProduct(lengths), found.value * unit};
  }

 private:
  // The best value of a stage below the root.
  double Decide(Stage& stage, const Incumbent& incumbent, const Share& share, bool is_differentiated) {
    if (effort_ != Effort::kHeld) {
      Maximum best;
      best.value = Screen(stage, incumbent, fantasies_, best.x);
      if (effort_ == Effort::kScreened) return best.value;
      const Share idle = {.lowest = fantasies_.size()};
      if (!stage.branches.empty()) best.value = Evaluate(stage, best.x, incumbent, idle, nullptr);
      if (stage.choice.size() > 0) {
        const double value = Evaluate(stage, stage.choice, incumbent, idle, nullptr);
        if (value > best.value) best = {stage.choice, value};
      }
      stage.choice = Climb(stage, best, incumbent, situation_.later).x;
    }
    return Evaluate(stage, stage.choice, incumbent, share, is_differentiated ? &stage.gradient : nullptr);
  }

  void Push(const Vector& points, bool is_observed) {
    for (Index first = 0; first < points.size(); first += dimension_)
      fantasies_.Push(points.segment(first, dimension_), is_observed);
  }

  void Pop(int count, const Share& share, Vector* gradient) {
    for (int k = count - 1; k >= 0; --k) {
      if (gradient == nullptr) {
        fantasies_.Pop();
      } else {
        fantasies_.Pop(share.lowest, gradient->segment(k * dimension_, dimension_));
      }
    }
  }

  const Situation& situation_;
  const SearchOptions& options_;
  Fantasies& fantasies_;
  Index dimension_;
  Effort effort_;
};

Region Region::Line(double lower, double upper, Index count) {
  return {{Vector{{lower}}, Vector{{upper}}},
          Vector::LinSpaced(count, lower, upper),
          Eigen::ArrayX<bool>::Constant(1, true)};
}

Planner::Planner(Situation situation, const SearchOptions& options)
    : situation_(std::move(situation)),
      options_(options),
      fantasies_(std::make_unique<Fantasies>(*situation_.posterior, situation_.later)) {}

Planner::~Planner() = default;

double Planner::Value(Stage& root, const Vector& x, Effort effort, Vector* gradient) {
  return Walk(*this, effort).Evaluate(root, x, {situation_.best}, {}, gradient);
}

Maximum Planner::Climb(Stage& root, const Vector& start) {
  const bool can_move = situation_.now.is_free.any();
  const double value = Value(root, start, can_move ? Effort::kScreened : Effort::kPolished);
  return Walk(*this, Effort::kPolished).Climb(root, {start, value}, {situation_.best}, situation_.now);
}

std::vector<Maximum> Planner::LocalMaxima(Stage& root) {
  const Matrix& points = situation_.now.points;
  Vector scores(points.rows());
  for (Index row = 0; row < points.rows(); ++row)
    scores[row] = Value(root, RootCandidate(points, root.size, row), Effort::kScreened);

  constexpr double kApart = 0.25;  // In length scales.
  const Vector lengths = fantasies_->length_scales().replicate(root.size, 1);
  std::vector<Vector> starts;
  std::vector<Maximum> maxima;
  for (const Index row : solvers::Largest(scores, scores.size())) {
    const Vector start = RootCandidate(points, root.size, row);
    const auto is_near = [&](const Vector& other) {
      return (other - start).cwiseQuotient(lengths).norm() < kApart;
    };
    if (std::ranges::any_of(starts, is_near)) continue;
    starts.push_back(start);
    maxima.push_back(Climb(root, start));
    if (std::ssize(maxima) == options_.starts) break;
  }
  std::ranges::stable_sort(maxima, std::greater(), &Maximum::value);
  return maxima;
}

}  // namespace sonde::lookahead
