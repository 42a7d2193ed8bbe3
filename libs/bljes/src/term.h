#pragma once

#include <cmath>

// One level's term for one sample: theorem 3.1 of the paper. Its function h is observed, as y, at the query
// q. The sample says that h is `Known::value` at the optimum o, and at most that at the truncation point t:
//
//   term = log p(y | h(t) ≤ h(o) = value) - log p(y) = gauss + log Φ(z_after) - log Φ(z_before).
//
// A constraint is the same with no covariance with o, and its threshold for the value. The templates take
// doubles, or numbers that carry derivatives.
namespace sonde::bljes {

template <typename Number>
struct Moments {
  Number mean_q, variance_q, mean_t, variance_t, covariance_qt, covariance_qo, covariance_to, y;
};

struct Known {
  double value = 0;
  double mean_o = 0;
  double variance_o = 1;
  double noise_variance = 0;
  double smallest_variance = 1e-12;
};

// The means and variances of: y (0); y given o (3); h(t) given o (2); and h(t) given o and y (1).
template <typename Number>
struct Conditionals {
  Number m0, v0, m1, v1, m2, v2, m3, v3;
};

template <typename Number>
Number AtLeast(const Number& x, double floor) {
  return x > floor ? x : Number(floor);
}

// Two rank-one updates: on h(o) without noise, and then on y.
template <typename Number>
inline Conditionals<Number> Condition(const Moments<Number>& at, const Known& known) {
  const double precision = 1 / AtLeast(known.variance_o, known.smallest_variance);
  const double shift = (known.value - known.mean_o) * precision;
  Conditionals<Number> c;
  c.m0 = at.mean_q;
  c.v0 = AtLeast(at.variance_q, 0) + known.noise_variance;
  c.m3 = at.mean_q + at.covariance_qo * shift;
  c.v3 = AtLeast<Number>(at.variance_q - at.covariance_qo * at.covariance_qo * precision, 0) +
         known.noise_variance;
  c.m2 = at.mean_t + at.covariance_to * shift;
  c.v2 = AtLeast<Number>(at.variance_t - at.covariance_to * at.covariance_to * precision,
                         known.smallest_variance);
  const Number covariance = at.covariance_qt - at.covariance_to * at.covariance_qo * precision;
  const Number weight = covariance / c.v3;
  c.m1 = c.m2 + weight * (at.y - c.m3);
  c.v1 = AtLeast<Number>(c.v2 - weight * covariance, known.smallest_variance);
  return c;
}

// gauss = ½ log(variance_ratio) + surprise. The logarithms are left to the caller, who can vectorise them.
template <typename Number>
struct TermParts {
  Number variance_ratio, surprise, z_before, z_after;
};

template <typename Number>
inline TermParts<Number> PartsOf(const Moments<Number>& at, const Known& known) {
  using std::sqrt;
  const auto [m0, v0, m1, v1, m2, v2, m3, v3] = Condition(at, known);
  const Number ratio = v0 / v3;
  return {.variance_ratio = ratio,
          .surprise = 0.5 * ((at.y - m0) * (at.y - m0) - (at.y - m3) * (at.y - m3) * ratio) / v0,
          .z_before = (known.value - m2) / sqrt(v2),
          .z_after = (known.value - m1) / sqrt(v1)};
}

}  // namespace sonde::bljes
