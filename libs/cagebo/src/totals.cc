#include "totals.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace sonde::cagebo {

std::optional<Totals> Totals::Of(const search::Space& pool) {
  Totals totals;
  std::map<std::string, Index> groups;
  for (const search::Variable& variable : pool.variables()) {
    if (variable.lower == variable.upper) continue;
    if (variable.kind != search::Variable::Kind::kCategorical) return std::nullopt;
    for (const std::string& label : variable.labels) {
      totals.item_of_.push_back(totals.items_);
      totals.group_of_.push_back(groups.try_emplace(label, groups.size()).first->second);
    }
    ++totals.items_;
  }
  totals.groups_ = std::ssize(groups);
  if (groups.empty() || pool.feature_count() < 3 * totals.groups_) return std::nullopt;
  const Matrix& examples = pool.candidate_features().points();
  totals.means_ = examples.colwise().mean();
  totals.spread_ =
      std::max(1.0, totals.At(examples, Vector::Ones(totals.items_)).norm() / std::sqrt(examples.rows()));
  return totals;
}

Matrix Totals::At(const Matrix& features, const Vector& weights) const {
  Matrix totals = Matrix::Zero(features.rows(), groups_);
  for (Index j = 0; j < features.cols(); ++j)
    totals.col(group_of_[j]).array() += weights[item_of_[j]] * (features.col(j).array() - means_[j]);
  return totals;
}

Matrix Totals::ByWeights(const Matrix& features, const Matrix& slopes) const {
  Matrix derivatives = Matrix::Zero(features.rows(), items_);
  for (Index j = 0; j < features.cols(); ++j)
    derivatives.col(item_of_[j]).array() +=
        slopes.col(group_of_[j]).array() * (features.col(j).array() - means_[j]);
  return derivatives;
}

}  // namespace sonde::cagebo
