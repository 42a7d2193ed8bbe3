#pragma once

#include <memory>
#include <vector>

#include "sonde/gp/internal/adaptive.h"

namespace sonde::gp {

// A fitted model together with others that the data allow as well. What is said about confidence comes from
// all of them, and so allows for doubt about the hyperparameters.
class Ensemble {
 public:
  // With no doubt: for a surrogate whose hyperparameters are not ours to vary.
  explicit Ensemble(std::shared_ptr<const Posterior> posterior)
      : center_(posterior), members_{std::move(posterior)} {}
  explicit Ensemble(const AdaptiveFit& fit);
  explicit Ensemble(const RefinedFit& fit);

  // The fitted model's mean, and the members' mean squared distance of f from it.
  Marginals Predict(const Matrix& points) const;

  // The members take turns, so any number will do.
  const Posterior& member(Index number) const { return *members_[number % std::ssize(members_)]; }

 private:
  std::shared_ptr<const Posterior> center_;
  std::vector<std::shared_ptr<const Posterior>> members_;
};

}  // namespace sonde::gp
