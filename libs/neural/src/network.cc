#include "network.h"

#include <cmath>

#include "sonde/gp/internal/data.h"

namespace sonde::neural {
namespace {

double Softplus(double raw) { return raw > 20 ? raw : std::log1p(std::exp(raw)); }

// Calls visit(weights, biases, is_last) for each layer.
template <typename Visit>
void ForEachLayer(const Network& network, Visit visit) {
  const double* next = network.parameters.data();
  for (std::size_t layer = 1; layer < network.widths.size(); ++layer) {
    const auto weights = Matrix::Map(next, network.widths[layer], network.widths[layer - 1]);
    const auto biases = Vector::Map(next + weights.size(), weights.rows());
    visit(weights, biases, layer + 1 == network.widths.size());
    next += weights.size() + biases.size();
  }
}

}  // namespace

Network Network::Random(std::vector<std::int64_t> widths, Rng& rng) {
  constexpr double kFirstNoise = 0.1;
  std::vector<double> parameters;
  for (std::size_t layer = 1; layer < widths.size(); ++layer) {
    const double bound = 1 / std::sqrt(static_cast<double>(std::max<std::int64_t>(1, widths[layer - 1])));
    for (std::int64_t i = 0; i < (widths[layer - 1] + 1) * widths[layer]; ++i)
      parameters.push_back(bound * (2 * rng.Uniform() - 1));
  }
  parameters.resize(parameters.size() + kScalarCount);
  Network network = {std::move(widths), Vector::Map(parameters.data(), std::ssize(parameters))};
  network.parameters.tail(kScalarCount)[kRawNoise] = std::log(std::expm1(kFirstNoise));
  return network;
}

Matrix Network::Features(ConstMatrixView points) const {
  gp::CheckDimension(points.cols(), widths.front());
  Matrix features(points.rows(), widths.back());
  gp::ForEachBlock(points.rows(), [&](Index first, Index rows) {
    Matrix inputs = points.middleRows(first, rows);
    ForEachLayer(*this, [&](const auto& weights, const auto& biases, bool is_last) {
      Matrix outputs = biases.transpose().replicate(rows, 1);
      MultiplyByTranspose(inputs, weights, outputs, 1, 1);
      inputs = outputs.cwiseMax((is_last ? 1 : kLeakySlope) * outputs);
    });
    features.middleRows(first, rows) = inputs;
  });
  return features;
}

Matrix Network::Jacobian(const Vector& point) const {
  // The activations in the first column, and their derivatives beside them.
  Matrix state(point.size(), 1 + point.size());
  state << point, Matrix::Identity(point.size(), point.size());
  ForEachLayer(*this, [&](const auto& weights, const auto& biases, bool is_last) {
    Matrix next(weights.rows(), state.cols());
    Multiply(weights, state, next);
    next.col(0) += biases;
    for (auto unit : next.rowwise()) unit *= is_last || unit[0] > 0 ? 1 : kLeakySlope;
    state = std::move(next);
  });
  return state.rightCols(point.size());
}

double Network::weight_variance() const {
  return Softplus(scalar(kRawOutputScale)) * Softplus(scalar(kRawWeightVariance));
}

double Network::learned_noise() const { return kNoiseFloor + Softplus(scalar(kRawNoise)); }

}  // namespace sonde::neural
