// Sinha, Malo and Deb's BLEAQ, rebuilt from the parts of their later code that concern the response. A
// response comes from the cheapest of three sources that works: a model of earlier responses, a quadratic
// model of the follower's functions, or the genetic algorithm.

#include <algorithm>
#include <optional>

#include "nested.h"
#include "response_model.h"
#include "sonde/solvers/internal/genetic_algorithm.h"

namespace sonde::go {
namespace {

// The cost of a fit grows with the sixth power of the number of variables, so larger levels go without.
constexpr Index kMaxModelledVariables = 40;

class Bleaq : public NestedSearch {
 public:
  Bleaq(Run& run, const Group& group, Rng rng)
      : NestedSearch(run, group, rng),
        model_sqp_(follower_.box(), follower_.constraints().size()),
        deviations_(follower_.size()),
        minimizer_(follower_.size()) {
    const Index n = follower_.size(), samples = QuadraticModel::NumTerms(n) + n;
    if (n <= kMaxModelledVariables && samples < run.budget.per_response) {
      follower_model_.emplace(n, 1 + follower_.constraints().size(), samples);
    }
    if (leader_.size() <= kMaxModelledVariables) response_model_.emplace(leader_.size(), n);
  }

  bool Step() override {
    AdvanceLeaders();
    const Index champion = genetic().Champion();
    SetBest(choice(champion), responses_[champion]);
    return !leader_engine_.stagnation.Record(leaders().fitness(champion)) &&
           !HasContracted(leaders(), leader_.size());
  }

 private:
  solvers::GeneticAlgorithm& genetic() const { return static_cast<solvers::GeneticAlgorithm&>(leaders()); }
  bool IsTrusted(Index slot) const { return responses_[slot].is_settled; }

  void Respond(Index slot) override {
    Response& response = responses_[slot];
    if (!PredictResponse(slot, response)) {
      FindResponse(slot, response);
      if (response.is_settled && response_model_) response_model_->Add(choice(slot), response.point);
    }
    genetic().SetTrusted(slot, response.is_settled);
  }

  bool PredictResponse(Index slot, Response& response) {
    if (!response_model_ || is_first_generation()) return false;
    const Index trusted = std::ranges::count_if(leaders().members(), [&](Index i) { return IsTrusted(i); });
    if (2 * trusted < leaders().size() || !response_model_->Predict(choice(slot), response.point, rng_)) {
      return false;
    }
    const auto x = response.point.array();
    if ((x < follower_.box().lower.array() || x > follower_.box().upper.array()).any()) return false;
    response.fitness = follower_.Evaluate(response.point);
    return response.is_settled = !response.fitness.has_failed();
  }

  void FindResponse(Index slot, Response& response) {
    const std::int64_t deadline = Deadline();
    follower_engine_.Restart();
    if (follower_model_) {
      Sample(slot, response);
      response.is_settled = MinimizeModel(response);
      if (response.is_settled) return;
      followers().Seed(response.point);
    }
    if (!is_first_generation()) {
      for (const Index member : leaders().members()) followers().Seed(responses_[member].point);
    }
    Evolve(deadline, response);
  }

  // Evaluates a point, and keeps it if it is the best so far.
  Fitness Try(ConstPointView point, Response& best) {
    const Fitness fitness = follower_.Evaluate(point);
    if (fitness <= best.fitness) {
      best.point = point;
      best.fitness = fitness;
    }
    return fitness;
  }

  // Gathers the data of the follower's model.
  void Sample(Index slot, Response& best) {
    Matrix& points = follower_model_->inputs;
    if (is_first_generation()) {
      for (auto point : points.colwise()) solvers::DrawUniformly(follower_.box(), point, rng_);
    } else {
      DrawAround(responses_[NearestTrustedParent(slot)].point, points);
    }
    best.fitness = {};
    for (Index k = 0; k < points.cols(); ++k) {
      auto values = follower_model_->outputs.col(k);
      values[0] = Try(points.col(k), best).objective;
      values.tail(values.size() - 1) = follower_.constraints();
    }
  }

  Index NearestTrustedParent(Index slot) const {
    return std::ranges::min(genetic().parents(), {}, [&](Index parent) {
      return std::pair(!IsTrusted(parent), (choice(parent) - choice(slot)).squaredNorm());
    });
  }

  // The centre, and normal points that vary as the members' responses do, reflected into the box.
  void DrawAround(const Vector& centre, Matrix& points) {
    const auto n = static_cast<double>(leaders().size());
    Vector& mean = minimizer_.setZero();
    for (const Index member : leaders().members()) mean += responses_[member].point / n;
    deviations_.setZero();
    for (const Index member : leaders().members())
      deviations_ += (responses_[member].point - mean).cwiseAbs2();
    deviations_ = (deviations_ / (n - 1)).cwiseMax(1e-6).cwiseSqrt();

    const solvers::Box& box = follower_.box();
    points.col(0) = centre;
    for (Index k = 1; k < points.cols(); ++k) {
      auto point = points.col(k);
      for (Index i = 0; i < point.size(); ++i) point[i] = centre[i] + deviations_[i] * rng_.Normal();
      point = point.cwiseMax(2 * box.lower - point).cwiseMin(2 * box.upper - point);
      box.Clip(point);
    }
  }

  // Whether the model's minimiser is feasible, and as the model predicts.
  bool MinimizeModel(Response& best) {
    if (!follower_model_->Fit()) return false;
    const auto model = [this](const Vector& x, Vector& constraints) {
      const Vector& values = follower_model_->Predict(x);
      constraints = values.tail(constraints.size());
      return values[0];
    };
    minimizer_ = best.point;
    model_sqp_.Minimize(model, minimizer_, 50 * (follower_.size() + 2));
    const Fitness fitness = Try(minimizer_, best);
    const Vector& predicted = follower_model_->Predict(minimizer_);
    const double error = std::hypot(predicted[0] - fitness.objective,
                                    (predicted.tail(predicted.size() - 1) - follower_.constraints()).norm());
    return fitness.is_feasible() && error <= 1e-6;
  }

  std::optional<ResponseModel> response_model_;
  std::optional<QuadraticModel> follower_model_;
  solvers::Sqp model_sqp_;
  Vector deviations_, minimizer_;
};

}  // namespace

std::unique_ptr<Search> MakeBleaq(Run& run, const Group& group, Rng rng) {
  return std::make_unique<Bleaq>(run, group, rng);
}

}  // namespace sonde::go
