#include "sonde/neural/autoencoder.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include <fmt/format.h>

#include "adam.h"
#include "backend.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/core/sampling.h"

namespace sonde::neural {
namespace {

Index ParameterCount(const AutoencoderShape& shape, int layers = kLayerCount) {
  Index count = 0;
  for (int layer = 0; layer < layers; ++layer) count += (shape.Widths(layer)[0] + 1) * shape.Widths(layer)[1];
  return count;
}

// Uniform within ±1/sqrt(inputs), as torch::nn::Linear starts.
Eigen::VectorXf FirstParameters(const AutoencoderShape& shape, Rng& rng) {
  Eigen::VectorXf parameters(ParameterCount(shape));
  for (int layer = 0; layer < kLayerCount; ++layer) {
    const double bound = 1 / std::sqrt(static_cast<double>(std::max<Index>(1, shape.Widths(layer)[0])));
    for (Index i = ParameterCount(shape, layer); i < ParameterCount(shape, layer + 1); ++i)
      parameters[i] = static_cast<float>(bound * (2 * rng.Uniform() - 1));
  }
  return parameters;
}

class TrainedAutoencoder final : public cagebo::LatentModel {
 public:
  TrainedAutoencoder(const AutoencoderShape& shape, std::vector<double> parameters)
      : shape_(shape), parameters_(std::move(parameters)) {}

  Index dimension() const override { return shape_.latent; }

  cagebo::Encodings Encode(const Matrix& points) const override {
    const Matrix heads = Apply(kHeads, Apply(kEncoderHidden, Apply(kEncoderInput, points)));
    return {heads.leftCols(shape_.latent), (heads.rightCols(shape_.latent) / 2).array().exp()};
  }

  Matrix Decode(const Matrix& latent) const override {
    return Apply(kDecoderOutput, Apply(kDecoderInput, latent));
  }

 private:
  // The condition is always 1, so its weights join the biases.
  Matrix Apply(AutoencoderLayer layer, const Matrix& inputs) const {
    const bool is_entry = layer == kEncoderInput || layer == kDecoderInput;
    const auto [from, to] = shape_.Widths(layer);
    const Index given = from - (is_entry && shape_.is_conditional ? 1 : 0);
    if (inputs.cols() != given)
      throw InputError(
          fmt::format("the autoencoder takes {} coordinates here, got {}", given, inputs.cols()));
    const auto weights = Matrix::Map(&parameters_[ParameterCount(shape_, layer)], to, from + 1);
    const Eigen::RowVectorXd biases = weights.rightCols(from + 1 - given).rowwise().sum();
    Matrix outputs = biases.replicate(inputs.rows(), 1);
    MultiplyByTranspose(inputs, weights.leftCols(given), outputs, 1, 1);
    if (is_entry) outputs = outputs.cwiseMax(kLeakySlope * outputs);
    return outputs;
  }

  AutoencoderShape shape_;
  std::vector<double> parameters_;
};

// Speaks at once, and then after pauses that grow.
class TrainingReport {
 public:
  TrainingReport(const cagebo::Autoencoder::Progress& progress, Index examples) : progress_(progress) {
    if (progress_) progress_(fmt::format("training the autoencoder on {} examples", examples));
  }

  void Update(Index epoch, Index epochs, double loss) {
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    if (!progress_ || seconds < next_) return;
    next_ = seconds + std::max(2.0, seconds / 4);
    progress_(fmt::format("epoch {} of {}: loss {:.4g} an example", epoch, epochs, loss));
  }

 private:
  const cagebo::Autoencoder::Progress& progress_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_ = 2;
};

class VariationalAutoencoder final : public cagebo::Autoencoder {
 public:
  explicit VariationalAutoencoder(const AutoencoderOptions& options) : options_(options) {}

  std::string Describe() const override {
    const auto& [conditional, latent, hidden, epochs, batch, rate, kl_weight, feasible_weight] = options_;
    return fmt::format("vae {} {} {} {} {} {} {} {}", conditional, latent, hidden, epochs.value_or(-1), batch,
                       rate, kl_weight, feasible_weight);
  }

  std::vector<double> Train(const Matrix& feasible, const Matrix& infeasible, Rng& rng,
                            const Progress& progress) const override {
    constexpr Index kUsualSteps = 3000;
    if (feasible.rows() == 0) throw InputError("an autoencoder needs at least one feasible example");
    const Index others = options_.conditional ? infeasible.rows() : 0;
    const Index count = feasible.rows() + others;
    Eigen::MatrixXf points(feasible.cols(), count);  // A column for each example.
    points.leftCols(feasible.rows()) = feasible.transpose().cast<float>();
    if (others > 0) points.rightCols(others) = infeasible.transpose().cast<float>();

    const Index batches = (count + options_.batch_size - 1) / options_.batch_size;
    const Index epochs = options_.epochs.value_or((kUsualSteps + batches - 1) / batches);
    TrainingReport report(progress, count);
    Eigen::VectorXf parameters = FirstParameters(Shape(points.rows()), rng);
    Eigen::VectorXf gradient(parameters.size());
    Adam<float> adam(parameters.size(), options_.learning_rate);
    for (Index epoch = 1; epoch <= epochs; ++epoch) {
      const std::vector<Index> order = SampleWithoutReplacement(count, count, rng);
      double loss = 0;
      for (Index first = 0; first < count; first += options_.batch_size) {
        const auto batch = std::span(order).subspan(first, std::min(options_.batch_size, count - first));
        loss += Loss(points, feasible.rows(), batch, parameters, gradient, rng);
        adam.Step(gradient, parameters);
      }
      if (!std::isfinite(loss + parameters.sum()))
        throw NumericalError("the autoencoder's training diverged; try a lower learning_rate");
      report.Update(epoch, epochs, loss / count);
    }
    return {parameters.begin(), parameters.end()};
  }

  std::unique_ptr<const cagebo::LatentModel> Load(std::vector<double> weights, Index inputs) const override {
    if (std::ssize(weights) != ParameterCount(Shape(inputs))) {
      throw InputError(fmt::format("this autoencoder has {} weights, but {} were stored for it",
                                   ParameterCount(Shape(inputs)), weights.size()));
    }
    return std::make_unique<TrainedAutoencoder>(Shape(inputs), std::move(weights));
  }

 private:
  AutoencoderShape Shape(Index inputs) const {
    return {inputs, options_.hidden_width, options_.latent_dimension, options_.conditional};
  }

  // Of these columns of `points`, whose first `feasible` are the feasible examples.
  double Loss(const Eigen::MatrixXf& points, Index feasible, std::span<const Index> columns,
              const Eigen::VectorXf& parameters, Eigen::VectorXf& gradient, Rng& rng) const {
    const Eigen::MatrixXf batch = points(Eigen::all, columns);
    const Eigen::MatrixXf noise = NormalMatrix(options_.latent_dimension, batch.cols(), rng).cast<float>();
    std::vector<float> conditions, weights;
    for (const Index column : columns) {
      conditions.push_back(column < feasible ? 1 : 0);
      weights.push_back(column < feasible && options_.conditional ? options_.feasible_weight : 1);
    }
    return LoadBackend().autoencoder_loss({Shape(points.rows()), Entries(batch), conditions, weights,
                                           Entries(noise), static_cast<float>(options_.kl_weight)},
                                          Entries(parameters), Entries(gradient));
  }

  AutoencoderOptions options_;
};

}  // namespace

std::shared_ptr<const cagebo::Autoencoder> MakeAutoencoder(const AutoencoderOptions& options) {
  RequireTorch();
  const auto require = [](const char* name, double value, double most) {
    if (value > 0 && value <= most) return;
    throw InputError(fmt::format("{} must be above 0 and at most {}, got {}", name, most, value));
  };
  require("latent_dimension", options.latent_dimension, 1000);
  require("hidden_width", options.hidden_width, 2048);
  require("epochs", options.epochs.value_or(1), 1e6);
  require("batch_size", options.batch_size, 1e4);
  require("learning_rate", options.learning_rate, 1);
  require("kl_weight", options.kl_weight, 1e6);
  require("feasible_weight", options.feasible_weight, 1e6);
  return std::make_shared<VariationalAutoencoder>(options);
}

}  // namespace sonde::neural
