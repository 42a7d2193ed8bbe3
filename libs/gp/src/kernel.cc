#include "kernel.h"

#include <algorithm>
#include <cmath>

#include "sonde/core/internal/vector_math.h"
#include "sonde/core/sampling.h"

namespace sonde::gp {
namespace {

// Kernels level off at exp(-80): anything smaller would only breed slow, subnormal numbers.
constexpr double kLargestExponent = 80;

// Whole vectors only, padded at the end, because Eigen would finish a ragged array with scalar calls.
constexpr std::size_t kChunkSize = 32;
using Chunk = Eigen::Array<double, kChunkSize, 1>;

template <Kernel kKernel, bool kWithSlopes>
void ApplyToChunk(double output_scale, double* values, double* slopes) {
  Eigen::Map<Chunk> value(values);
  if constexpr (kKernel == Kernel::kRbf) {
    value = output_scale * (-(0.5 * value).min(kLargestExponent)).exp();
    if constexpr (kWithSlopes) Chunk::Map(slopes) = value;
  } else {
    const Chunk root = (5 * value).min(kLargestExponent * kLargestExponent).sqrt();
    const Chunk decay = output_scale * (-root).exp();
    value = (1 + root * (1 + root * (1.0 / 3))) * decay;
    if constexpr (kWithSlopes) Chunk::Map(slopes) = 5.0 / 3 * (1 + root) * decay;
  }
}

template <Kernel kKernel, bool kWithSlopes>
void ApplyToAll(double output_scale, std::span<double> values, std::span<double> slopes) {
  std::size_t first = 0;
  for (; first + kChunkSize <= values.size(); first += kChunkSize) {
    ApplyToChunk<kKernel, kWithSlopes>(output_scale, &values[first], kWithSlopes ? &slopes[first] : nullptr);
  }
  const std::size_t rest = values.size() - first;
  if (rest == 0) return;
  Chunk last_values = Chunk::Zero();
  Chunk last_slopes;
  std::copy_n(&values[first], rest, last_values.data());
  ApplyToChunk<kKernel, kWithSlopes>(output_scale, last_values.data(), last_slopes.data());
  std::copy_n(last_values.data(), rest, &values[first]);
  if constexpr (kWithSlopes) std::copy_n(last_slopes.data(), rest, &slopes[first]);
}

template <Kernel kKernel>
auto ChooseLoop(bool with_slopes) {
  return with_slopes ? ApplyToAll<kKernel, true> : ApplyToAll<kKernel, false>;
}

}  // namespace

void ApplyKernel(Kernel kernel, double output_scale, std::span<double> values, std::span<double> slopes) {
  const auto loop = kernel == Kernel::kRbf ? ChooseLoop<Kernel::kRbf>(!slopes.empty())
                                           : ChooseLoop<Kernel::kMatern52>(!slopes.empty());
  loop(output_scale, values, slopes);
}

void KernelMatrix(Kernel kernel, double output_scale, ConstMatrixView a, ConstMatrixView b,
                  Matrix& covariance) {
  covariance.resize(a.rows(), b.rows());
  // A panel of distances is still in the cache when the kernel reaches it.
  const Index panel = std::max<Index>(8, 32768 / std::max<Index>(1, a.rows()));
  for (Index first = 0; first < b.rows(); first += panel) {
    auto columns = covariance.middleCols(first, std::min(panel, b.rows() - first));
    SquaredDistances(a, b.middleRows(first, columns.cols()), columns);
    ApplyKernel(kernel, output_scale, Entries(columns));
  }
}

KernelRow::KernelRow(Kernel kernel, double output_scale, const Matrix& centers, Vector point)
    : kernel_(kernel),
      centers_(centers),
      point_(std::move(point)),
      values_(centers.rows()),
      slopes_(centers.rows()) {
  SquaredDistances(centers, Matrix::Map(point_.data(), 1, point_.size()), values_);
  ApplyKernel(kernel, output_scale, Entries(values_), Entries(slopes_));
}

Vector KernelRow::Gradient(const Vector& weights) const {
  Vector gradient(point_.size());
  for (Index j = 0; j < point_.size(); ++j) {
    gradient[j] = (weights.array() * slopes_.array() * (centers_.col(j).array() - point_[j])).sum();
  }
  return gradient;
}

Matrix KernelRow::Jacobian() const {
  return (centers_.transpose().colwise() - point_) * slopes_.asDiagonal();
}

// With δ = x - x', each term's Hessian is -g I - (g'(r) / r) δ δᵀ.
Matrix KernelRow::Hessian(const Vector& weights) const {
  const Matrix offsets = centers_.rowwise() - point_.transpose();
  const Vector weighted_slopes = weights.cwiseProduct(slopes_);
  Vector bends = weighted_slopes;
  if (kernel_ == Kernel::kMatern52)
    bends.array() *= 5 / (1 + (5 * offsets.rowwise().squaredNorm().array()).sqrt());
  Matrix hessian = WeightedOuterProducts(offsets, bends);
  hessian.diagonal().array() -= weighted_slopes.sum();
  return hessian;
}

Matrix WeightedOuterProducts(const Matrix& rows, const Vector& weights) {
  Matrix sum(rows.cols(), rows.cols());
  for (Index j = 0; j < sum.cols(); ++j) {
    for (Index i = j; i < sum.rows(); ++i)
      sum(i, j) = sum(j, i) = (rows.col(i).array() * rows.col(j).array() * weights.array()).sum();
  }
  return sum;
}

Matrix DrawFrequencies(Kernel kernel, Index count, Index dimension, Rng& rng) {
  Matrix frequencies = NormalMatrix(count, dimension, rng);
  if (kernel == Kernel::kMatern52) {  // A multivariate t with 5 degrees of freedom: one divisor a row.
    for (auto row : frequencies.rowwise()) row /= std::sqrt(rng.Gamma(2.5, 2.5));
  }
  return frequencies;
}

}  // namespace sonde::gp
