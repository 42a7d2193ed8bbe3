// The problems on which stated confidence is judged. None of them informed the model's constants.

#include "problems.h"

#include <cmath>
#include <numbers>

namespace sonde::calibration {
namespace {

using std::numbers::pi;

double Square(double x) { return x * x; }

// The squared distance from a point that lies off the centre, and differently so in each variable.
double Bowl(const Vector& x) { return (x - Vector::LinSpaced(x.size(), 0.37, 0.71)).squaredNorm(); }

double McCormick(const Vector& x) {
  const double a = -1.5 + 5.5 * x[0];
  const double b = -3 + 7 * x[1];
  return std::sin(a + b) + Square(a - b) - 1.5 * a + 2.5 * b + 1;
}

// Franke (1979), negated.
double Franke(const Vector& x) {
  const double a = 9 * x[0];
  const double b = 9 * x[1];
  return 0.2 * std::exp(-Square(a - 4) - Square(b - 7)) -
         0.75 * std::exp(-(Square(a - 2) + Square(b - 2)) / 4) -
         0.75 * std::exp(-Square(a + 1) / 49 - (b + 1) / 10) -
         0.5 * std::exp(-(Square(a - 7) + Square(b - 3)) / 4);
}

// Friedman (1991).
double Friedman(const Vector& x) {
  return 10 * std::sin(pi * x[0] * x[1]) + 20 * Square(x[2] - 0.5) + 10 * x[3] + 5 * x[4];
}

double Trid(const Vector& x) {
  const Vector y = 32 * x.array() - 16;
  return (y.array() - 1).square().sum() - y.head(3).dot(y.tail(3));
}

double Beale(const Vector& x) {
  const double a = 6 * x[0] - 2;
  const double b = 3 * x[1] - 1.5;
  return Square(1.5 - a + a * b) + Square(2.25 - a + a * b * b) + Square(2.625 - a + a * b * b * b);
}

double Zakharov(const Vector& x) {
  const Vector y = 6 * x.array() - 2;
  const double sum = y.dot(Vector::LinSpaced(3, 0.5, 1.5));
  return y.squaredNorm() + Square(sum) + Square(Square(sum));
}

// The yield of the intermediate of two first-order reactions, negated, by temperature and time.
double Intermediate(const Vector& x) {
  const double first = std::exp(3 * x[0] - 1);
  const double second = 0.1 * std::exp(5 * x[0] - 1);
  const double time = 0.1 + 4 * x[1];
  return -100 * first / (first - second) * (std::exp(-second * time) - std::exp(-first * time));
}

}  // namespace

std::vector<Problem> Problems() {
  return {
      {"McCormick", "smooth", 2, McCormick},
      {"Franke", "smooth", 2, Franke},
      {"intermediate", "smooth", 2, Intermediate},
      {"Trid", "smooth", 4, Trid},
      {"Friedman", "smooth", 5, Friedman},
      {"Beale", "skewed", 2, Beale},
      {"Zakharov", "skewed", 3, Zakharov},
      {"exponential wave", "skewed", 2,
       [](const Vector& x) { return std::exp(2 * std::sin(5 * x[0]) + 2 * std::cos(4 * x[1])); }},
      {"resonance", "skewed", 3, [](const Vector& x) { return -1 / (0.03 + Bowl(x)); }},
      {"cone", "kinked", 3, [](const Vector& x) { return std::sqrt(Bowl(x)); }},
      {"worst of three", "kinked", 2,
       [](const Vector& x) {
         return std::max({1.2 - 2 * x[0], x[0] + x[1] - 0.6, 0.9 - 1.5 * x[1] + x[0] * x[0]});
       }},
      {"folded valley", "kinked", 2,
       [](const Vector& x) { return std::abs(x[1] - 0.2 - x[0] * x[0]) + Square(x[0] - 0.6); }},
      {"hinges", "kinked", 4,
       [](const Vector& x) { return (x.array() - 0.65).max(0).sum() * 4 + Square(2.8 - x.sum()) / 4; }},
  };
}

}  // namespace sonde::calibration
