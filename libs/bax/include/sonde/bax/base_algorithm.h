#pragma once

#include <functional>
#include <vector>

#include "sonde/core/matrix.h"

namespace sonde::bax {

// Given a function's value at every candidate, the rows of its *target set*. Values are in the output's
// units, negated if the goal minimises, so that more is always better.
using BaseAlgorithm = std::function<std::vector<Index>(const Vector& values)>;

// The rows strictly above the threshold, in order.
std::vector<Index> LevelSet(const Vector& values, double threshold);

// The k largest, best first. Ties go to the first row.
std::vector<Index> TopK(const Vector& values, Index k);

// DiscoBAX (Lyle et al. 2023): k rows, chosen greedily, with a large ExpectedBest. `disturbances` has a row
// for each candidate and a column for each scenario.
std::vector<Index> DiverseSet(const Vector& values, const Matrix& disturbances, Index k);

// The mean over the scenarios of the best disturbed value among `rows`.
double ExpectedBest(const Vector& values, const Matrix& disturbances, const std::vector<Index>& rows);

// 100 scenarios with standard deviation 1 from a Gaussian process with an RBF kernel: always the same ones.
Matrix StandardDisturbances(const Matrix& features, double length_scale);

// How alike two sets of rows are: F1 = 2|A ∩ B| / (|A| + |B|), and 1 - |A ∩ B| / |A ∪ B|. Empty sets are
// alike.
double F1Score(std::vector<Index> a, std::vector<Index> b);
double JaccardDistance(std::vector<Index> a, std::vector<Index> b);

}  // namespace sonde::bax
