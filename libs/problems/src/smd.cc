#include "smd.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "sizes.h"
#include "sonde/problems/bilevel.h"

namespace sonde::problems {
namespace {

Smd Lay(int number, Index leader, Index follower) {
  if (number < 1 || number > 12) throw InputError(fmt::format("there is no SMD{}: need 1 to 12", number));
  const Index r = leader / 2;
  if (leader < 2 || follower <= r) {
    throw InputError(
        fmt::format("SMD needs at least 2 variables for the leader and more than half as many for the "
                    "follower, got {}+{}",
                    leader, follower));
  }
  const Index rest = follower - r;
  const Index q = number != 6 ? rest : rest == 2 ? 0 : rest / 2;
  return {.number = number, .p = leader - r, .q = q, .r = r, .s = rest - q};
}

// The point whose a, b, y and z are constant, with w = 0.
Vector Assemble(const Smd& smd, double a, double b, double y, double z) {
  Vector point = Vector::Zero(smd.num_variables());
  point.head(smd.p).fill(a);
  point.segment(smd.p, smd.r).fill(b);
  point.segment(smd.p + smd.r, smd.q).fill(y);
  point.tail(smd.r).fill(z);
  return point;
}

void SetBounds(const Smd& smd, BilevelProblem& problem) {
  constexpr double kE = std::numbers::e;
  constexpr double kInset = 1e-5;  // Closes the ends at which a tangent or a logarithm is infinite.
  constexpr double kRight = std::numbers::pi / 2 - kInset;
  constexpr double kHalfRight = std::numbers::pi / 4 - kInset;
  // The ranges of b and of z in SMD1, SMD2, ...
  constexpr std::array<std::array<double, 4>, 12> kRanges = {{{-5, 10, -kRight, kRight},
                                                              {-5, 1, kInset, kE},
                                                              {-5, 10, -kRight, kRight},
                                                              {-1, 1, 0, kE},
                                                              {-5, 10, -5, 10},
                                                              {-5, 10, -5, 10},
                                                              {-5, 1, kInset, kE},
                                                              {-5, 10, -5, 10},
                                                              {-5, 1, -1 + kInset, kE - 1},
                                                              {-5, 10, -kRight, kRight},
                                                              {-1, 1, 1 / kE, kE},
                                                              {-1, 1, -kHalfRight, kHalfRight}}};
  const auto [b_min, b_max, z_min, z_max] = kRanges[smd.number - 1];
  problem.lower = Vector::Constant(smd.num_variables(), -5);
  problem.upper = Vector::Constant(smd.num_variables(), 10);
  problem.lower.segment(smd.p, smd.r).fill(b_min);
  problem.upper.segment(smd.p, smd.r).fill(b_max);
  problem.lower.tail(smd.r).fill(z_min);
  problem.upper.tail(smd.r).fill(z_max);
}

double InverseRoot(Index n) { return 1 / std::sqrt(static_cast<double>(n)); }

double BestY(const Smd& smd) {
  if (smd.number == 10 || smd.number == 12) return smd.q == 1 ? 2 : InverseRoot(smd.q - 1);
  return smd.number == 5 || smd.number == 8 ? 1 : 0;
}

// Makes the gap d zero or, in SMD11 and SMD12, 1 / sqrt(r).
double BestZ(const Smd& smd, double b) {
  switch (smd.number) {
    case 1:
    case 10:
      return std::atan(b);
    case 3:
      return std::atan(b * b);
    case 4:
      return std::expm1(std::abs(b));
    case 5:
      return std::sqrt(std::abs(b));
    case 6:
      return b;
    case 8:
      return std::cbrt(b);
    case 9:
      return std::expm1(b);
    case 11:
      return std::exp(b - InverseRoot(smd.r));
    case 12:
      return std::atan(b - InverseRoot(smd.r));
    default:
      return std::exp(b);
  }
}

std::optional<Vector> Respond(const Smd& smd, const Vector& lower, const Vector& upper,
                              const Vector& leader) {
  CheckSize(leader, smd.num_leader_variables(), "variables of the leader");
  if (smd.number == 12 && smd.r > 1) return std::nullopt;  // Equal gaps are not the best for the leader.
  Vector point = Assemble(smd, 0, 0, BestY(smd), 0);
  point.head(leader.size()) = leader;
  auto z = point.tail(smd.r).array();
  z = leader.tail(smd.r).unaryExpr([&](double b) { return BestZ(smd, b); });
  if (smd.number > 10 && (z < lower.tail(smd.r).array() || z > upper.tail(smd.r).array()).any()) {
    return std::nullopt;
  }
  if (smd.number == 9) {
    Vector ring(1);
    smd.Follower(point, ring);
    if (ring[0] > 0) return std::nullopt;
  }
  return point.tail(point.size() - leader.size());
}

void SetOptimum(const Smd& smd, BilevelBenchmark& benchmark) {
  const double x = smd.number == 10 || smd.number == 12 ? InverseRoot(smd.num_leader_variables() - 1) : 0;
  benchmark.optimum = Assemble(smd, x, x, BestY(smd), BestZ(smd, x));
  Vector leader_constraints(smd.num_leader_constraints());
  Vector follower_constraints(smd.num_follower_constraints());
  benchmark.leader_optimum = smd.Leader(benchmark.optimum, leader_constraints);
  benchmark.follower_optimum = smd.Follower(benchmark.optimum, follower_constraints);

  Vector best = benchmark.optimum;
  if (smd.number == 12) {
    // The follower minds only that the gaps have length 1. The leader pays less if a single z makes it up.
    best.tail(smd.r).setZero();
    best[best.size() - 1] = std::atan(x - std::sqrt(1 - static_cast<double>(smd.r - 1) * x * x));
  }
  benchmark.best_known_leader_value = smd.Leader(best, leader_constraints);
}

std::vector<std::vector<Index>> TrueGroups(const Smd& smd) {
  const Index b = smd.p, y = b + smd.r, w = y + smd.q, z = w + smd.s;
  const auto is = [&](auto... numbers) { return ((smd.number == numbers) || ...); };
  // Each variable is labelled with the first of its group.
  std::vector<Index> first(smd.num_variables());
  std::iota(first.begin(), first.end(), 0);
  const auto join = [&](Index begin, Index end, Index label) {
    std::fill(first.begin() + begin, first.begin() + end, label);
  };
  if (is(7, 8)) join(0, b, 0);
  if (is(10, 12)) join(0, y, 0);
  if (is(11)) join(b, y, b);
  if (is(5, 8, 10, 12)) join(y, w, y);
  for (Index i = w + 1; i < z; i += 2) first[i] = i - 1;
  for (Index i = 0; i < smd.r; ++i) first[z + i] = first[b + i];
  if (is(9)) join(0, smd.num_variables(), 0);

  std::vector<std::vector<Index>> groups(first.size());
  for (Index i = 0; i < std::ssize(first); ++i) groups[first[i]].push_back(i);
  std::erase(groups, std::vector<Index>());
  return groups;
}

}  // namespace

BilevelBenchmark MakeSmd(int number, Index num_leader_variables, Index num_follower_variables) {
  const Smd smd = Lay(number, num_leader_variables, num_follower_variables);
  BilevelBenchmark benchmark;
  BilevelProblem& problem = benchmark.problem;
  problem.num_leader_variables = num_leader_variables;
  problem.leader = {smd.num_leader_constraints(), std::bind_front(&Smd::Leader, smd)};
  problem.follower = {smd.num_follower_constraints(), std::bind_front(&Smd::Follower, smd)};
  SetBounds(smd, problem);
  SetOptimum(smd, benchmark);
  benchmark.response = std::bind_front(Respond, smd, problem.lower, problem.upper);
  benchmark.groups = TrueGroups(smd);
  return benchmark;
}

}  // namespace sonde::problems
