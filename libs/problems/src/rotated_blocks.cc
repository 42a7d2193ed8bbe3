#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>

#include "sizes.h"
#include "sonde/core/sampling.h"
#include "sonde/problems/internal/bilevel_families.h"

namespace sonde::problems {
namespace {

constexpr Index kLargestBlock = 16;
using BlockVector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::ColMajor, kLargestBlock>;

double AckleyHeight(const BlockVector& v) {
  double ripples = 0;
  for (const double x : v) ripples += std::cos(2 * std::numbers::pi * x) / static_cast<double>(v.size());
  return 20 * (1 - std::exp(-0.2 * std::sqrt(v.array().square().mean()))) + std::numbers::e -
         std::exp(ripples);
}

double Height(Shape shape, const BlockVector& v) {
  if (shape == Shape::kAckley) return AckleyHeight(v);
  const Index n = v.size();
  double sum = 0;
  for (Index i = 0; i < n; ++i) {
    const double square = v[i] * v[i];
    if (shape == Shape::kEllipsoid) {
      const double stretch = 1 + 9 * static_cast<double>(i) / static_cast<double>(std::max<Index>(1, n - 1));
      sum += stretch * stretch * square;
    } else if (shape == Shape::kRosenbrock) {
      const double gap = i + 1 < n ? v[i + 1] - square - 2 * v[i] : 0;
      sum += 100 * gap * gap + square;
    } else if (shape == Shape::kRastrigin) {
      sum += square + 10 * (1 - std::cos(2 * std::numbers::pi * v[i]));
    } else if (shape == Shape::kWells) {
      sum += square * ((v[i] - 2) * (v[i] - 2) + 0.1);
    } else {
      sum += std::abs(v[i]);
    }
  }
  return sum;
}

struct RotatedBlock {
  BlockVector Shift(const Vector& point) const {
    BlockVector shift = -best_x;
    for (Index i = 0; i < shift.size(); ++i) shift[i] += point[xs[i]];
    return shift;
  }

  // It stays within 2 of `best_y`, and so inside the bounds.
  BlockVector Response(const BlockVector& shift) const {
    const BlockVector u = coupling.lazyProduct(shift);
    return best_y.array() + 2 * u.array() / (4 + u.array().square()).sqrt();
  }

  BlockVector Miss(const Vector& point, const BlockVector& shift) const {
    BlockVector miss = -Response(shift);
    for (Index i = 0; i < miss.size(); ++i) miss[i] += point[ys[i]];
    return miss;
  }

  std::vector<Index> xs, ys;
  Vector best_x, best_y, stakes;
  Matrix leader_rotation, follower_rotation, coupling;
};

}  // namespace

Matrix RandomRotation(Index size, Rng& rng) {
  Matrix rotation = NormalMatrix(size, size, rng);
  for (Index j = 0; j < size; ++j) {
    for (Index k = 0; k < j; ++k) rotation.col(j) -= rotation.col(k).dot(rotation.col(j)) * rotation.col(k);
    rotation.col(j).normalize();
  }
  return rotation;
}

BilevelBenchmark MakeRotatedBlocks(const RotatedBlocks& options, Rng rng) {
  const Index size = options.block_size, n = options.num_blocks * size;
  if (options.num_blocks < 1 || size < 1 || size > kLargestBlock) {
    throw InputError(fmt::format("need at least one block, of 1 to {} variables, got {} of {}", kLargestBlock,
                                 options.num_blocks, size));
  }
  BilevelBenchmark benchmark = {.problem = {Vector::Constant(2 * n, -5), Vector::Constant(2 * n, 5), n},
                                .optimum = Vector(2 * n)};
  const std::vector<Index> xs = SampleWithoutReplacement(n, n, rng), ys = SampleWithoutReplacement(n, n, rng);
  const auto within = [&](double radius) -> Vector {
    return radius * (2 * UniformMatrix(size, 1, rng).array() - 1);
  };
  const auto blocks = std::make_shared<std::vector<RotatedBlock>>();
  for (Index first = 0; first < n; first += size) {
    RotatedBlock block = {.best_x = within(3),
                          .best_y = within(2.5),
                          .stakes = within(1),
                          .leader_rotation = RandomRotation(size, rng),
                          .follower_rotation = RandomRotation(size, rng),
                          .coupling = RandomRotation(size, rng)};
    std::vector<Index>& group = benchmark.groups.emplace_back();
    for (Index i = 0; i < size; ++i) {
      benchmark.optimum[block.xs.emplace_back(xs[first + i])] = block.best_x[i];
      benchmark.optimum[block.ys.emplace_back(n + ys[first + i])] = block.best_y[i];
      group.insert(group.end(), {block.xs[i], block.ys[i]});
    }
    std::ranges::sort(group);
    blocks->push_back(std::move(block));
  }
  std::ranges::sort(benchmark.groups);

  const auto sum_of = [=](auto term) {
    return [=](const Vector& point, Vector& /*constraints*/) {
      CheckSize(point, 2 * n, "variables");
      double sum = 0;
      for (const RotatedBlock& block : *blocks) {
        const BlockVector shift = block.Shift(point);
        sum += term(block, shift, block.Miss(point, shift));
      }
      return sum;
    };
  };
  benchmark.problem.leader.evaluate =
      sum_of([=](const RotatedBlock& block, const BlockVector& shift, const BlockVector& miss) {
        return Height(options.leader, block.leader_rotation.lazyProduct(shift)) + block.stakes.dot(miss);
      });
  benchmark.problem.follower.evaluate =
      sum_of([=](const RotatedBlock& block, const BlockVector& shift, const BlockVector& miss) {
        return Height(options.follower, block.follower_rotation.lazyProduct(miss)) + shift.squaredNorm();
      });
  benchmark.response = [=](const Vector& choice) {
    CheckSize(choice, n, "variables of the leader");
    Vector response(n);
    for (const RotatedBlock& block : *blocks) {
      const BlockVector part = block.Response(block.Shift(choice));
      for (Index i = 0; i < size; ++i) response[block.ys[i] - n] = part[i];
    }
    return response;
  };
  return benchmark;
}

}  // namespace sonde::problems
