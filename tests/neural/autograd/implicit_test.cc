#include <ATen/ATen.h>
#include <gtest/gtest.h>

#include "sonde/neural/implicit_autograd.h"

namespace sonde::neural {
namespace {

at::Tensor Numbers(const std::vector<double>& values) { return at::tensor(values, at::kDouble); }

void ExpectNumbers(const at::Tensor& actual, const std::vector<double>& expected) {
  EXPECT_TRUE(at::allclose(actual, Numbers(expected), 0, 1e-10)) << actual;
}

// At the prices (2, 2) the consumer buys (1, 2), and the reply's Jacobian is -[[3, 1], [1, 3]] / 4.
TEST(ImplicitAutograd, MatchesAMarketSolvedByHand) {
  const auto surplus = [](const at::Tensor& price, const at::Tensor& energy) {
    return 8 * energy.sum().log1p() - 0.5 * (energy[1] - energy[0] - 1).square() - price.dot(energy);
  };
  const auto profit = [](const at::Tensor& price, const at::Tensor& energy) {
    return (price - Numbers({0.1, 0.3}) - Numbers({0.05, 0.1}) * energy).dot(energy);
  };
  const at::Tensor price = Numbers({2, 2});
  const at::Tensor energy = Numbers({1, 2});
  ExpectNumbers(BilevelGradient(profit, surplus, price, energy), {-0.675, 0.575});
  ExpectNumbers(AttachReply(surplus, price.clone().requires_grad_(), energy).detach(), {1, 2});
}

at::Tensor SumOfReply(const at::Tensor& /*choice*/, const at::Tensor& reply) { return reply.sum(); }

TEST(ImplicitAutograd, ACoordinateAtABoundStaysOnlyIfItPressesOnIt) {
  // Unbounded, the reply is (x₁, x₁ + x₂).
  const auto follower = [](const at::Tensor& x, const at::Tensor& y) {
    return -(y[0] - x[0]).square() - (y[1] - y[0] - x[1]).square();
  };
  const at::Tensor choice = Numbers({1, 1});
  ExpectNumbers(BilevelGradient(SumOfReply, follower, choice, Numbers({1, 2}), {.upper = Numbers({9, 9})}),
                {2, 1});
  // With y₂ held at 1, y₁ = (x₁ + 1 - x₂) / 2.
  ExpectNumbers(BilevelGradient(SumOfReply, follower, choice, Numbers({0.5, 1}), {.upper = Numbers({9, 1})}),
                {0.5, -0.5});
  ExpectNumbers(BilevelGradient(SumOfReply, follower, choice, Numbers({5, 9}), {.lower = Numbers({5, 9})}),
                {0, 0});
}

TEST(ImplicitAutograd, AFlatDirectionContributesNothing) {
  const auto valley = [](const at::Tensor& x, const at::Tensor& y) {
    return -(y.sum() - x[0]).square() - 1e-12 * (y[0] - y[1] - x[1]).square();
  };
  const auto first = [](const at::Tensor&, const at::Tensor& y) { return y[0]; };
  ExpectNumbers(BilevelGradient(first, valley, Numbers({2, 0}), Numbers({1, 1})), {0.5, 0});
  const auto linear = [](const at::Tensor&, const at::Tensor& y) { return y.sum(); };
  ExpectNumbers(BilevelGradient(first, linear, Numbers({2, 0}), Numbers({1, 1}), {.upper = Numbers({1, 1})}),
                {0, 0});
}

}  // namespace
}  // namespace sonde::neural
