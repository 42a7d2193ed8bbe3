#include "information_gain.h"

#include "sonde/core/sampling.h"
#include "sonde/gp/gaussian_process.h"
#include "support/numerics.h"

namespace sonde::bax {
namespace {

using Sets = std::vector<std::vector<Index>>;

class Gain : public ::testing::Test {
 protected:
  static constexpr double kNoise = 1e-3;

  // Half the log determinant of the covariance of some pool points, plus t I, by the chain rule.
  double Entropy(const gp::Posterior& posterior, const std::vector<Index>& rows, double t) const {
    const Matrix points = pool(rows, Eigen::all);
    const Matrix c =
        posterior.Covariance(points, points) + t * Matrix::Identity(points.rows(), points.rows());
    return 0.5 * std::log(rows.size() == 1 ? c(0, 0) : c(0, 0) * c(1, 1) - c(0, 1) * c(1, 0));
  }

  // Conditions the process on each set afresh.
  double Direct(const Sets& sets, const std::vector<Index>& batch, double t) const {
    double gain = Entropy(model, batch, t);
    for (const std::vector<Index>& set : sets) {
      const auto conditioned = model.Condition(pool(set, Eigen::all), Vector::Zero(std::ssize(set)));
      gain -= Entropy(*conditioned, batch, t) / static_cast<double>(sets.size());
    }
    return gain;
  }

  // The first `core` rows, and each of the next 40 by chance.
  Sets DrawSets(Index core) {
    Sets sets(5);
    for (std::vector<Index>& set : sets) {
      for (Index row = 0; row < core + 40; ++row) {
        if (row < core || rng.Uniform() < 0.4) set.push_back(row);
      }
    }
    return sets;
  }

  Rng rng{1};
  Matrix pool = UniformMatrix(200, 2, rng);
  gp::GaussianProcess model{UniformMatrix(10, 2, rng),
                            Vector::LinSpaced(10, 0, 1),
                            {.length_scales = Vector{{0.2, 0.3}}, .noise_variance = kNoise}};
};

TEST_F(Gain, EqualsDirectConditioning) {
  for (const Sets& sets : {DrawSets(25), DrawSets(0), Sets{{3, 4}, {4, 3}}, Sets{{}, {7}}}) {
    for (const double t : {0.0, kNoise}) {
      const Vector values = InformationGain(model, pool, pool, sets, {kNoise, t}).Values();
      for (Index row = 0; row < pool.rows(); row += 7) EXPECT_NEAR(values[row], Direct(sets, {row}, t), 1e-8);
    }
  }
}

TEST_F(Gain, AfterAPickItIsWhatASecondPointAddsToTheBatch) {
  const Sets sets = DrawSets(25);
  for (const double t : {0.0, kNoise}) {
    InformationGain gain(model, pool, pool, sets, {kNoise, t, true});
    gain.Pick(30);
    for (Index row = 0; row < pool.rows(); row += 7) {
      EXPECT_NEAR(gain.Values()[row], Direct(sets, {30, row}, t) - Direct(sets, {30}, t), 1e-8);
    }
  }
}

TEST_F(Gain, ForSinglePointsItIsADifferentiableFunction) {
  const PointInformationGain gain(model, pool.topRows(3), {kNoise, 0});
  const auto value = [&](const Vector& x) { return gain.Values(PointSet(x.transpose()))[0]; };
  for (Index row = 2; row < 20; ++row) {
    Vector gradient;
    EXPECT_NEAR(value(pool.row(row)), Direct({{0}, {1}, {2}}, {row}, 0), 1e-8);
    EXPECT_NEAR(gain.ValueAndGradient(pool.row(row), gradient), value(pool.row(row)), 1e-8);
    EXPECT_TRUE(testing::Near(gradient, testing::CentralDifferences(value, pool.row(row)), 1e-5));
  }
}

}  // namespace
}  // namespace sonde::bax
