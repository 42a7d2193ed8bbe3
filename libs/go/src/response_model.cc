#include "response_model.h"

#include <algorithm>

namespace sonde::go {

ResponseModel::ResponseModel(Index num_leader_variables, Index num_follower_variables)
    : num_held_out_(num_leader_variables),
      num_neighbours_(QuadraticModel::NumTerms(num_leader_variables) + 3 * num_leader_variables),
      quadratic_(num_leader_variables, num_follower_variables, num_neighbours_ - num_held_out_),
      choices_(num_leader_variables, 10 * num_neighbours_),
      responses_(num_follower_variables, choices_.cols()),
      by_distance_(choices_.cols()) {}

void ResponseModel::Add(solvers::ConstPointView choice, const Vector& response) {
  const Index column = count_++ % choices_.cols();
  choices_.col(column) = choice;
  responses_.col(column) = response;
}

bool ResponseModel::Predict(solvers::ConstPointView choice, Vector& response, Rng& rng) {
  if (count_ < num_neighbours_) return false;
  const Index size = std::min(count_, choices_.cols());
  for (Index k = 0; k < size; ++k) by_distance_[k] = {(choices_.col(k) - choice).squaredNorm(), k};
  std::partial_sort(by_distance_.begin(), by_distance_.begin() + num_neighbours_,
                    by_distance_.begin() + size);
  for (Index k = 0; k < num_held_out_; ++k) {
    std::swap(by_distance_[k], by_distance_[k + rng.Below(num_neighbours_ - k)]);
  }
  for (Index k = 0; k < quadratic_.inputs.cols(); ++k) {
    const Index column = by_distance_[num_held_out_ + k].second;
    quadratic_.inputs.col(k) = choices_.col(column);
    quadratic_.outputs.col(k) = responses_.col(column);
  }
  for (Index i = 0; i < choice.size(); ++i) {
    const auto seen = quadratic_.inputs.row(i);
    if (choice[i] < seen.minCoeff() || choice[i] > seen.maxCoeff()) return false;
  }
  if (!quadratic_.Fit()) return false;

  double error = 0;
  for (Index k = 0; k < num_held_out_; ++k) {
    const Index column = by_distance_[k].second;
    error += (quadratic_.Predict(choices_.col(column)) - responses_.col(column)).array().square().mean();
  }
  if (!(error < 1e-4 * static_cast<double>(num_held_out_))) return false;
  response = quadratic_.Predict(choice);
  return true;
}

}  // namespace sonde::go
