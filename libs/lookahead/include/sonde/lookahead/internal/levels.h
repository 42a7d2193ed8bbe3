#pragma once

#include <vector>

#include "sonde/lookahead/lookahead.h"

namespace sonde::lookahead {

// N and M of one level.
struct Sizes {
  Index fantasies = 0;
  Index samples = 0;
};

// From the coarsest up. The nested estimator has one level, and so has a variant without inner samples.
std::vector<Sizes> Allocate(const LookaheadOptions& options);

// Σ N M, the paper's measure of cost.
double SampleCost(const std::vector<Sizes>& levels);

// Throws InputError for options that make no sense, or that cost too much in this many dimensions.
void CheckOptions(const LookaheadOptions& options, Index dimension);

}  // namespace sonde::lookahead
