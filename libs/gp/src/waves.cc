#include "waves.h"

#include "kernel.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/gp/internal/data.h"

namespace sonde::gp {

void Waves::Angles(ConstMatrixView points, Matrix& angles) const {
  angles = phases.transpose().replicate(points.rows(), 1);
  MultiplyByTranspose(points, frequencies, angles, 1, 1);
}

Vector Waves::Values(const Matrix& points) const {
  Vector values(points.rows());
  Matrix block;
  ForEachBlock(points.rows(), [&](Index first, Index rows) {
    Angles(points.middleRows(first, rows), block);
    Cos(Entries(block), Entries(block));
    Multiply(block, amplitudes, values.segment(first, rows));
  });
  return values;
}

double Waves::ValueAndGradient(const Vector& point, Vector& gradient, Matrix* hessian) const {
  Vector sines = phases;
  Vector cosines(phases.size());
  sines.noalias() += frequencies * point;
  SinCos(Entries(sines), Entries(sines), Entries(cosines));
  sines.array() *= -amplitudes.array();
  gradient.noalias() = frequencies.transpose() * sines;
  cosines.array() *= amplitudes.array();
  if (hessian != nullptr) *hessian = -WeightedOuterProducts(frequencies, cosines);
  return cosines.sum();
}

Vector Waves::ValuesOnGrid(const Matrix& points, Index period) const {
  constexpr Index kWavesAtOnce = 64;
  const Index runs = points.rows() / period;
  const Matrix shifts = points(Eigen::seqN(0, runs, period), Eigen::all).rowwise() - points.row(0);
  Vector values = Vector::Zero(points.rows());
  Matrix fast;
  Matrix slow;
  // cos(a + b) = cos a cos b + sin a sin(-b), with the sines to the left of the cosines.
  for (Index first = 0; first < phases.size(); first += kWavesAtOnce) {
    const Index count = std::min(kWavesAtOnce, phases.size() - first);
    fast.resize(period, 2 * count);
    slow.resize(runs, 2 * count);
    fast.leftCols(count).rowwise() = phases.segment(first, count).transpose();
    MultiplyByTranspose(points.topRows(period), frequencies.middleRows(first, count), fast.leftCols(count), 1,
                        1);
    MultiplyByTranspose(shifts, frequencies.middleRows(first, count), slow.leftCols(count), -1);
    for (Matrix* part : {&fast, &slow}) {
      SinCos(Entries(part->leftCols(count)), Entries(part->leftCols(count)), Entries(part->rightCols(count)));
    }
    for (Index j = 0; j < 2 * count; ++j) slow.col(j) *= amplitudes[first + j % count];
    MultiplyByTranspose(fast, slow, Matrix::Map(values.data(), period, runs), 1, 1);
  }
  return values;
}

Index GridPeriod(const PointSet& points) {
  Index best_period = points.period();
  Index least_work = points.size() / 2;
  Index runs = 1;
  for (const PointSet::Axis& axis : points.axes()) {
    runs *= axis.values.size();
    const Index period = points.size() / runs;
    if (runs + period < least_work) {
      least_work = runs + period;
      best_period = period;
    }
  }
  return best_period;
}

}  // namespace sonde::gp
