#include "grafter.h"

#include <algorithm>
#include <cmath>

#include "sonde/core/sampling.h"

namespace sonde::cagebo {

Grafter::Grafter(search::Space pool)
    : pool_(std::move(pool)), examples_(pool_.candidate_features().points().transpose()) {
  const std::vector<Index>& owners = pool_.feature_owners();
  for (Index feature = 0; feature < std::ssize(owners); ++feature) {
    if (feature == 0 || owners[feature] != owners[feature - 1])
      blocks_.push_back({.first = feature, .has_labels = pool_.variables()[owners[feature]].has_labels()});
    ++blocks_.back().size;
  }
}

// Mostly an example, the nearest of 1, 2, 4 or 8. A good point adapts the steps to the region that is being
// searched, and a uniform one brings in values that no example has.
Vector Grafter::Donor(const Matrix& stock, const Vector& parent, Rng& rng) const {
  constexpr double kUniformShare = 0.05;
  constexpr double kStockShare = 0.25;
  const double kind = rng.Uniform();
  if (kind < kUniformShare)
    return pool_.Encode(pool_.FromUniform(UniformMatrix(1, pool_.dimension(), rng))).row(0);
  if (kind < kUniformShare + kStockShare) return stock.row(rng.Below(stock.rows()));
  Index nearest = 0;
  double least = HUGE_VAL;
  for (Index draws = Index{1} << rng.Below(4); draws > 0; --draws) {
    const Index example = rng.Below(examples_.cols());
    const double distance = (examples_.col(example) - parent).squaredNorm();
    if (distance < least) nearest = example;
    least = std::min(least, distance);
  }
  return examples_.col(nearest);
}

Vector Grafter::Propose(const Matrix& stock, Index parent, Rng& rng) const {
  constexpr double kOctaves = 7;
  Vector point = stock.row(parent);
  const Vector donor = Donor(stock, point, rng);
  const Vector origin = rng.Below(2) == 0 ? point : Donor(stock, point, rng);
  const double share = std::exp2(0.5 - kOctaves * rng.Uniform());

  std::vector<Block> differing;
  for (const Block& block : blocks_) {
    const Vector& other = block.has_labels ? point : origin;
    if (donor.segment(block.first, block.size) != other.segment(block.first, block.size))
      differing.push_back(block);
  }
  // One to three variables change, or all the numbers and about `share` of the labels. A number moves
  // by `share` of the way from the origin to the donor.
  const bool is_whole = rng.Below(2) == 0;
  const Index few = is_whole ? 1 : 1 + rng.Below(3);
  for (Index i = 0; i < std::ssize(differing) && (is_whole || i < few); ++i) {
    if (i < few) std::swap(differing[i], differing[i + rng.Below(std::ssize(differing) - i)]);
    const auto [first, size, has_labels] = differing[i];
    if (!has_labels) {
      point[first] += share * (donor[first] - origin[first]);
    } else if (i < few || rng.Uniform() < share) {
      point.segment(first, size) = donor.segment(first, size);
    }
  }
  return point;
}

}  // namespace sonde::cagebo
