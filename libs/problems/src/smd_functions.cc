#include <cmath>
#include <numbers>

#include "pack_math.h"
#include "sizes.h"
#include "smd.h"
#include "sonde/core/internal/vector_math.h"

namespace sonde::problems {
namespace {

using Part = Eigen::Map<const Eigen::ArrayXd>;
using Scratch = Eigen::Map<Eigen::ArrayXd>;

struct Parts {
  Part a, b, y, w, z;
};

[[gnu::always_inline]] inline Parts Split(const Smd& smd, const Vector& point) {
  CheckSize(point, smd.num_variables(), "variables");
  const double* a = point.data();
  const double* y = a + smd.p + smd.r;
  return {Part(a, smd.p), Part(a + smd.p, smd.r), Part(y, smd.q), Part(y + smd.q, smd.s),
          Part(y + smd.q + smd.s, smd.r)};
}

// Valid until this thread's next call.
Scratch Borrow(Index size) {
  thread_local Vector storage;
  if (storage.size() < size) storage.resize(size);
  return {storage.data(), size};
}

template <typename Angles>
Scratch Cosines(const Angles& angles) {
  Scratch cosines = Borrow(angles.size());
  cosines = angles;
  Cos(Entries(cosines), Entries(cosines));
  return cosines;
}

// Calls use(gap), where gap(b, z) gives the terms d that tie each b to its z. The follower wants them small.
template <typename Use>
auto WithGap(int number, Use use) {
  using P = DoublePack;
  switch (number) {
    case 1:
    case 10:
    case 12:
      return use([](P b, P z) { return b - pack::Tan(z); });
    case 3:
      return use([](P b, P z) { return b * b - pack::Tan(z); });
    case 4:
      return use([](P b, P z) { return pack::Abs(b) - pack::Log(1 + z); });
    case 5:
      return use([](P b, P z) { return pack::Abs(b) - z * z; });
    case 6:
      return use([](P b, P z) { return b - z; });
    case 8:
      return use([](P b, P z) { return b - z * z * z; });
    case 9:
      return use([](P b, P z) { return b - pack::Log(1 + z); });
    default:
      return use([](P b, P z) { return b - pack::Log(z); });
  }
}

DoublePack Squared(DoublePack x) { return x * x; }

[[gnu::flatten]] double SquaredGaps(int number, const Part& b, const Part& z) {
  return WithGap(number, [&](auto gap) {
    return pack::Sum(
        b.size(), [=](DoublePack u, DoublePack v) { return Squared(gap(u, v)); }, b.data(), z.data());
  });
}

Scratch Gaps(int number, const Part& b, const Part& z) {
  const Index size = PaddedToPacks(b.size());
  Scratch padded = Borrow(2 * size).setOnes();
  padded.head(b.size()) = b;
  padded.segment(size, z.size()) = z;
  WithGap(number, [&](auto gap) {
    for (Index i = 0; i < size; i += kPackSize)
      StoreTo(&padded[i], gap(LoadFrom(&padded[i]), LoadFrom(&padded[size + i])));
  });
  return {padded.data(), b.size()};
}

template <typename Term>
[[gnu::always_inline]] inline double SumOver(const Part& v, Term term) {
  return pack::Sum(v.size(), term, v.data());
}

[[gnu::always_inline]] inline double Squares(const Part& v, double centre = 0) {
  return SumOver(v, [=](DoublePack x) { return Squared(x - centre); });
}

double Cubes(const Part& v) {
  return SumOver(v, [](DoublePack x) { return x * x * x; });
}

// The suite's forms of the next two lack the usual factors of 10 and 100.
double Ripples(const Part& y) {
  return SumOver(y, [](DoublePack x) { return x * x + pack::Versine(x); });
}

double Valley(const Part& y) {
  const auto term = [](DoublePack x, DoublePack next) { return Squared(next - x * x) + Squared(x - 1); };
  return pack::Sum(y.size() - 1, term, y.data(), y.data() + 1);
}

double SmdGriewank(const Part& a) {
  const auto ranks = Eigen::ArrayXd::LinSpaced(a.size(), 1, static_cast<double>(a.size()));
  return 1 + Squares(a) / 400 - Cosines(a / ranks.sqrt()).prod();
}

double SmdAckley(const Part& a) {
  return 20 + std::numbers::e - 20 * std::exp(-0.2 * std::sqrt(a.square().mean())) -
         std::exp(Cosines(2 * std::numbers::pi * a).mean());
}

double PairGaps(const Part& w) {
  double sum = 0;
  for (Index i = 1; i < w.size(); i += 2) sum += (w[i] - w[i - 1]) * (w[i] - w[i - 1]);
  return sum;
}

double AbsoluteTangents(const Part& z) {
  return SumOver(z, [](DoublePack x) { return pack::Tan(pack::Abs(x)); });
}

double Ring(double squared_radius) { return std::floor(squared_radius + 0.5) - squared_radius; }

// Each entry of v must be at least the sum of the cubes of the others.
void WriteCubeConstraints(const Part& v, Vector& constraints) {
  constraints.head(v.size()) = Cubes(v) - v.cube() - v;
}

}  // namespace

Index Smd::num_leader_constraints() const {
  return number < 9 ? 0 : number == 9 ? 1 : number == 10 ? p + r : number == 11 ? r : p + 2 * r;
}

Index Smd::num_follower_constraints() const {
  return number < 9 ? 0 : number == 10 ? q : number == 12 ? q + 1 : 1;
}

double Smd::Leader(const Vector& point, Vector& constraints) const {
  const auto [a, b, y, w, z] = Split(*this, point);
  CheckSize(constraints, num_leader_constraints(), "constraints of the leader");
  const Part ab(point.data(), p + r);
  const double gaps = SquaredGaps(number, b, z);

  if (number == 9) constraints[0] = Ring(Squares(ab));
  if (number == 10 || number == 12) WriteCubeConstraints(ab, constraints);
  if (number == 11) constraints = 1 / std::sqrt(static_cast<double>(r)) - Gaps(number, b, z);
  if (number == 12) constraints.tail(r) = -Gaps(number, b, z);

  switch (number) {
    case 1:
    case 3:
      return Squares(ab) + Squares(y) + gaps;
    case 5:
      return Squares(ab) - Valley(y) - gaps;
    case 7:
      return SmdGriewank(a) - Squares(y) + Squares(b) - gaps;
    case 8:
      return SmdAckley(a) - Valley(y) + Squares(b) - gaps;
    case 10:
      return Squares(ab, 2) + Squares(y) - gaps;
    case 12:
      return Squares(ab, 2) + Squares(y) + AbsoluteTangents(z) - gaps;
    default:
      return Squares(ab) - Squares(y) + Squares(w) - gaps;
  }
}

double Smd::Follower(const Vector& point, Vector& constraints) const {
  const auto [a, b, y, w, z] = Split(*this, point);
  CheckSize(constraints, num_follower_constraints(), "constraints of the follower");
  const double gaps = SquaredGaps(number, b, z);

  if (number == 9) constraints[0] = Ring(Squares(y) + Squares(z));
  if (number == 10 || number == 12) WriteCubeConstraints(y, constraints);
  if (number == 11 || number == 12) constraints[constraints.size() - 1] = 1 - gaps;

  switch (number) {
    case 3:
    case 4:
      return Squares(a) + Ripples(y) + gaps;
    case 5:
      return Squares(a) + Valley(y) + gaps;
    case 7:
      return Cubes(a) + Squares(y) + gaps;
    case 8:
      return SumOver(a, [](DoublePack x) { return pack::Abs(x); }) + Valley(y) + gaps;
    case 10:
    case 12:
      return Squares(a) + Squares(y, 2) + gaps;
    default:
      return Squares(a) + Squares(y) + PairGaps(w) + gaps;
  }
}

}  // namespace sonde::problems
