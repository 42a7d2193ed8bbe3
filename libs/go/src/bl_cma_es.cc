// He, Zhou and Chen (2019). The leader's CMA-ES models choices and responses jointly, and each search for a
// response starts from its marginal.

#include <algorithm>
#include <tuple>

#include "nested.h"
#include "sonde/solvers/internal/cma_es.h"

namespace sonde::go {
namespace {

// The change of a series over a window, as the authors' stopping rules measure it.
class Drift {
 public:
  Drift(std::int64_t window, const solvers::Evolution& evolution)
      : values_((window + evolution.size() - 1) / evolution.size()) {}

  void Clear() { count_ = 0; }

  // The absolute and the relative change, which are infinite until the series is longer than the window.
  std::pair<double, double> Record(double value) {
    const Index size = std::ssize(values_);
    if (count_ == 0) first_ = value;
    values_[count_++ % size] = value;
    const double change = count_ > size ? std::abs(value - values_[count_ % size]) : HUGE_VAL;
    return {change, change / (std::abs(first_) + std::abs(value))};
  }

 private:
  std::vector<double> values_;  // A ring.
  Index count_ = 0;
  double first_ = 0;
};

class BlCmaEs : public NestedSearch {
 public:
  BlCmaEs(Run& run, const Group& group, Rng rng)
      : NestedSearch(run, group, rng),
        marginal_(follower_.size()),
        second_opinion_(responses_[0]),
        elite_{leader_.box().lower, responses_[0]},
        original_(run.options.original_stopping),
        leader_drift_(original_.value_or(OriginalStopping()).leader_window, leaders()),
        follower_drift_(original_.value_or(OriginalStopping()).follower_window, followers()) {}

  bool Step() override {
    marginal_.SetToMarginal(AsCmaEs(leaders()).distribution());
    const solvers::Evolution::Slots children = leaders().Ask(rng_);
    for (const Index slot : children) leaders().fitness(slot) = Develop(slot);

    const Index candidate = std::ranges::min(children, {}, [&](Index slot) {
      return std::tuple(!responses_[slot].is_settled, leaders().fitness(slot));
    });
    Fitness& fitness = leaders().fitness(candidate);
    if (fitness <= elite_.fitness || rng_.Uniform() < 0.5) {
      Refine(choice(candidate), responses_[candidate], fitness);
      if (fitness <= elite_.fitness) MakeElite(candidate);
    } else {
      Refine(elite_.choice, elite_.response, elite_.fitness);
    }
    if (IsAtKnownOptimum(fitness)) MakeElite(candidate);
    SetBest(elite_.choice, elite_.response);

    for (const Index slot : children) leaders().point(slot).tail(follower_.size()) = responses_[slot].point;
    leaders().Tell(rng_);
    if (!original_) return !leader_engine_.HasConverged(leader_.size());
    const auto [change, relative_change] = leader_drift_.Record(elite_.fitness.objective);
    return !IsAtKnownOptimum(elite_.fitness) && !(change < 1e-6 && relative_change < 1e-6);
  }

 private:
  struct Elite {
    Vector choice;
    Response response;
    Fitness fitness;
  };

  static solvers::CmaEs& AsCmaEs(solvers::Evolution& evolution) {
    return static_cast<solvers::CmaEs&>(evolution);
  }

  void Respond(Index slot) override { FindResponse(responses_[slot]); }

  void FindResponse(Response& response) {
    solvers::CmaEs& cma_es = AsCmaEs(followers());
    cma_es.RestartFrom(marginal_);
    if (!original_) {
      follower_engine_.stagnation.Clear();
      return Evolve(Deadline(), response);
    }
    follower_drift_.Clear();
    Evolve(Deadline(), response, [&] {
      const auto [change, relative_change] = follower_drift_.Record(cma_es.fitness(cma_es.best()).objective);
      const double sigma = cma_es.distribution().step_size;
      return relative_change < 1e-4 || change < 1e-5 || sigma < 1e-2 || sigma > 1e2;
    });
  }

  // A poor response can flatter the leader, so promising choices are put to the follower again.
  void Refine(ConstPointView leader_variables, Response& response, Fitness& fitness) {
    leader_.Place(leader_variables);
    FindResponse(second_opinion_);
    if (response.fitness < second_opinion_.fitness) return;
    std::swap(response, second_opinion_);
    fitness = Judge(response);
  }

  void MakeElite(Index slot) {
    elite_.choice = choice(slot);
    elite_.response = responses_[slot];
    elite_.fitness = leaders().fitness(slot);
  }

  bool IsAtKnownOptimum(const Fitness& fitness) const {
    return original_ && original_->known_optimum &&
           std::abs(fitness.objective - *original_->known_optimum) < 1e-6;
  }

  solvers::SearchDistribution marginal_;
  Response second_opinion_;
  Elite elite_;
  std::optional<OriginalStopping> original_;
  Drift leader_drift_, follower_drift_;
};

}  // namespace

std::unique_ptr<Search> MakeBlCmaEs(Run& run, const Group& group, Rng rng) {
  return std::make_unique<BlCmaEs>(run, group, rng);
}

}  // namespace sonde::go
