#include "sonde/neural/autoencoder.h"

#include "backend.h"
#include "sonde/cagebo/internal/latent_space.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/core/sampling.h"
#include "sonde/neural/deep_kernel.h"
#include "sonde/problems/internal/districting.h"
#include "support/contiguity.h"
#include "support/errors.h"
#include "support/numerics.h"

namespace sonde::neural {
namespace {

class Autoencoders : public ::testing::Test {
 protected:
  void SetUp() override {
    if (const auto reason = Unavailable()) GTEST_SKIP() << *reason;
  }

  // One input, one hidden unit and one latent coordinate. Each layer's weights, then its biases.
  const std::vector<float> by_hand = {1,   2,   -1,      // h = leaky(x + 2c - 1)
                                      0.5, 0.5,          // g = h/2 + 1/2
                                      1,   2,   -1, -4,  // m = g - 1, v = 2g - 4
                                      2,   -1,  0,       // k = leaky(2z - c)
                                      1.5, 0.25};        // decoded = 1.5k + 1/4
};

TEST_F(Autoencoders, TheLossMatchesACaseWorkedByHand) {
  // x = 2, c = 1, e = 0.5: h = 3, g = 2, m = 1, v = 0, z = 1.5, k = 2, decoded = 3.25.
  const double feasible = 2 * 1.25 * 1.25 + 0.1 * 0.5 * (1 + 1 - 1 - 0);
  // x = -99, c = 0, e = 1: h = -1, g = 0, m = -1, v = -4, z = e⁻² - 1, k = 0.02z, decoded = 0.03z + 0.25.
  const double error = 99.25 + 0.03 * (std::exp(-2) - 1);
  const double infeasible = error * error / 1024 + 0.1 * 0.5 * (1 + std::exp(-4) - 1 + 4);
  const std::vector<float> points = {2, -99}, conditions = {1, 0}, weights = {2, 1.0F / 1024},
                           noise = {0.5, 1};
  std::vector<float> gradient(by_hand.size());
  EXPECT_NEAR(LoadBackend().autoencoder_loss({{1, 1, 1, true}, points, conditions, weights, noise, 0.1F},
                                             by_hand, gradient),
              feasible + infeasible, 1e-5);
  EXPECT_NEAR(gradient.back(), 2 * 2 * 1.25 + 2 * error / 1024, 1e-5);
}

TEST_F(Autoencoders, TheTrainedModelMatchesTheSameCase) {
  const auto model =
      MakeAutoencoder({.latent_dimension = 1, .hidden_width = 1})->Load({by_hand.begin(), by_hand.end()}, 1);
  const auto [mean, deviation] = model->Encode(Vector{{2, -101}});
  EXPECT_TRUE(testing::Near(mean, Vector{{1, -1}}, 1e-12));
  EXPECT_TRUE(testing::Near(deviation, Vector{{1, std::exp(-2)}}, 1e-12));
  EXPECT_TRUE(testing::Near(model->Decode(Vector{{1.5, 0}}), Vector{{3.25, 0.235}}, 1e-12));
  EXPECT_REFUSED(MakeAutoencoder()->Load({1, 2}, 1), "but 2 were stored");
}

// With layers of unequal widths, which would show a transposed one.
TEST_F(Autoencoders, TheLossAgreesWithTheModelAndItsGradientWithDifferences) {
  for (const bool conditional : {true, false}) {
    Rng rng(1);
    const auto autoencoder =
        MakeAutoencoder({.conditional = conditional, .latent_dimension = 2, .hidden_width = 5, .epochs = 1});
    const Matrix points = NormalMatrix(4, 3, rng), noise = NormalMatrix(4, 2, rng);
    const std::vector<double> weights = autoencoder->Train(points, {}, rng, nullptr);
    const auto loss = [&](const Vector& at) {
      const auto model = autoencoder->Load({at.begin(), at.end()}, 3);
      const auto [mean, deviation] = model->Encode(points);
      const Eigen::ArrayXXd variance = deviation.array().square();
      return (model->Decode(mean + deviation.cwiseProduct(noise)) - points).squaredNorm() +
             0.35 * (mean.array().square() + variance - 1 - variance.log()).sum();
    };
    const Vector at = Vector::Map(weights.data(), std::ssize(weights));
    const Eigen::MatrixXf columns = points.transpose().cast<float>(), draws = noise.transpose().cast<float>();
    const Eigen::VectorXf parameters = at.cast<float>();
    Eigen::VectorXf gradient(at.size());
    const std::vector<float> ones(4, 1);
    EXPECT_NEAR(LoadBackend().autoencoder_loss(
                    {{3, 5, 2, conditional}, Entries(columns), ones, ones, Entries(draws), 0.7F},
                    Entries(parameters), Entries(gradient)),
                loss(at), 1e-4);
    EXPECT_TRUE(testing::Near(gradient.cast<double>(), testing::CentralDifferences(loss, at), 1e-4));
  }
}

TEST_F(Autoencoders, TheSeedDecidesTheWeightsAndOnlyTheConditionalOneSeesInfeasibleExamples) {
  Rng data(1);
  const Matrix feasible = NormalMatrix(30, 3, data), infeasible = NormalMatrix(30, 3, data);
  std::vector<std::string> news;
  const auto train = [&](bool conditional, const Matrix& others, int seed) {
    Rng rng(seed);
    return MakeAutoencoder({.conditional = conditional, .hidden_width = 8, .epochs = 3})
        ->Train(feasible, others, rng, [&](const std::string& line) { news.push_back(line); });
  };
  EXPECT_EQ(train(true, infeasible, 1), train(true, infeasible, 1));
  EXPECT_EQ(news.at(0), "training the autoencoder on 60 examples");
  EXPECT_NE(train(true, infeasible, 1), train(true, infeasible, 2));
  EXPECT_NE(train(true, infeasible, 1), train(true, -infeasible, 1));
  EXPECT_EQ(train(false, infeasible, 1), train(false, -infeasible, 1));
  EXPECT_THROW(MakeAutoencoder({.epochs = 3})->Train(1e30 * feasible, {}, data, nullptr), NumericalError);
  EXPECT_REFUSED(MakeAutoencoder({.epochs = 0}), "epochs must be above 0");
}

TEST_F(Autoencoders, PosteriorDrawsOnTheGridDecodeToFeasiblePlans) {
  const problems::Districting grid(problems::GridTerritory(6, Vector::Ones(36)));
  std::vector<search::Variable> cells;
  for (int cell = 0; cell < 36; ++cell)
    cells.push_back(search::Variable::Categorical(std::to_string(cell), {"a", "b", "c", "d"}));
  Rng rng(1);
  const auto [feasible, infeasible] = grid.Label(1000, 30, rng);
  search::Examples examples = {Matrix(1000, 36), Matrix(1000, 36)};
  for (Index row = 0; row < 1000; ++row) {
    std::ranges::copy(feasible[row], examples.feasible.row(row).begin());
    std::ranges::copy(infeasible[row], examples.infeasible.row(row).begin());
  }
  const cagebo::LatentSpace latent({.space = search::Space(cells), .examples = examples}, {},
                                   {.autoencoder = MakeAutoencoder({.latent_dimension = 25})});
  const Matrix plans = latent.Decode(cagebo::LatentSpace::Draw(latent.Encode(examples.feasible), 1000, rng));
  std::set<problems::Plan> different;
  int contiguous = 0;
  for (const auto row : plans.rowwise()) {
    const problems::Plan plan(row.begin(), row.end());
    contiguous += testing::IsInOnePiecePerZone(plan, grid.territory().neighbors, 4) ? 1 : 0;
    different.insert(plan);
  }
  EXPECT_GE(contiguous, 950);
  EXPECT_GE(different.size(), 500U);  // A model that always gave the base plan would pass the line above.
  RecordProperty("contiguous", contiguous);
}

}  // namespace
}  // namespace sonde::neural
