#pragma once

#include <vector>

#include "sonde/core/matrix.h"

namespace sonde::gp {

// What one call of FitAdaptively hands to the next, as its warm start. With few observations that is
// `trusting` alone.
struct InquiryMemory {
  // Checks everything, since the numbers may come from a file. The data now have `size` observations.
  static InquiryMemory Read(const std::vector<double>& stored, Index size);
  std::vector<double> Write() const;

  // The warm starts of the fit that trusts every reading, and of the one without the nominees for gross
  // errors.
  std::vector<double> trusting;
  std::vector<double> wary;
  // For a large process: how many observations have been screened, and the rows that stood out.
  Index screened = 0;
  std::vector<Index> nominees;
};

}  // namespace sonde::gp
