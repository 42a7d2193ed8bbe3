#pragma once

#include <memory>

#include "sonde/gp/fit.h"

namespace sonde::gp {

// Gaussian process classification of where evaluations work. They can work where a latent function is
// positive, and always fail where it is negative; and any evaluation may fail by chance, at a rate that is
// learned too. Returns the belief about that function. `options` gives the kernel and the length scales'
// prior. Needs at least one success.
std::shared_ptr<const Posterior> FitViability(const Matrix& succeeded, const Matrix& failed,
                                              const FitOptions& options);

}  // namespace sonde::gp
