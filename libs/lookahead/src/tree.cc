#include "sonde/lookahead/internal/tree.h"

#include "sonde/core/sampling.h"

namespace sonde::lookahead {
namespace {

using enum Stage::Reward;

int FirstSize(Variant variant) { return variant == Variant::kTwoTwo ? 2 : 1; }

int SecondSize(Variant variant) { return variant == Variant::kOneTwo || variant == Variant::kTwoTwo ? 2 : 1; }

Stage SecondStage(Variant variant, const Matrix& samples) {
  if (variant == Variant::kOneOneExact) return {};
  if (variant != Variant::kThreeStep)
    return {.size = SecondSize(variant), .reward = kSampledImprovement, .samples = samples};
  Stage stage;
  for (const double normal : samples.col(0))
    stage.branches.push_back({.normals = {normal, 0}, .weight = 1 / static_cast<double>(samples.rows())});
  return stage;
}

}  // namespace

Draws Draw(Variant variant, Index fantasies, Index samples, Rng& rng, bool share_samples) {
  Draws draws = {.outer = NormalMatrix(fantasies, FirstSize(variant), rng),
                 .weights = Vector::Constant(fantasies, 1 / static_cast<double>(fantasies))};
  const Index used = variant == Variant::kOneOneExact ? 0 : samples;
  for (Index i = 0; i < fantasies; ++i)
    draws.inner.push_back(share_samples && i > 0 ? draws.inner[0]
                                                 : NormalMatrix(used, SecondSize(variant), rng));
  return draws;
}

Draws Quadrature(Index nodes, double reach) {
  const Vector normals = Vector::LinSpaced(nodes, -reach, reach);
  const Vector density = (-0.5 * normals.array().square()).exp();
  return {normals, density / density.sum(), std::vector<Matrix>(nodes)};
}

Stage Grow(Variant variant, const Draws& draws, Part part) {
  Stage root;
  if (variant == Variant::kTwoTwo) root = {.size = 2, .reward = kSampledImprovement, .samples = draws.outer};
  const int copies = part == Part::kBothHalves ? 2 : 1;
  for (Index i = 0; i < draws.outer.rows(); ++i) {
    const Matrix& inner = draws.inner[i];
    const Index rows = part == Part::kWhole ? inner.rows() : inner.rows() / 2;
    for (int copy = 0; copy < copies; ++copy) {
      root.branches.push_back({.normals = {draws.outer(i, 0), draws.outer(i, root.size - 1)},
                               .weight = draws.weights[i] / copies,
                               .next = SecondStage(variant, inner.middleRows(copy * rows, rows))});
    }
  }
  return root;
}

void Graft(Stage& root, Stage other, double factor) {
  for (Branch& branch : other.branches) {
    branch.weight *= factor;
    root.branches.push_back(std::move(branch));
  }
}

}  // namespace sonde::lookahead
