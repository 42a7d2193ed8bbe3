#pragma once

#include "sonde/gp/surrogate.h"
#include "sonde/search/task.h"

namespace sonde::search {

std::shared_ptr<const gp::Surrogate> DefaultSurrogate(const Task& task);

struct Warp {
  Vector values;
  // The sum of the logarithms of the warp's slopes, which makes likelihoods comparable.
  double log_jacobian = 0;
};

// -log(knee + best - z): keeps the detail among good values and shrinks the differences among bad ones. The
// knee is the gap from the best value down to the lower of the best quarter. Nothing if that gap is 0.
std::optional<Warp> CompressBadValues(const Vector& values);

}  // namespace sonde::search
