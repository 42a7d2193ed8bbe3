#pragma once

#include <memory>

#include "sonde/search/strategy.h"

namespace sonde::bax {

// Evaluates uniform points, and answers any goal but a bilevel one in the same way as the other methods.
std::unique_ptr<search::Strategy> MakeRandom(const search::Task& task,
                                             const search::StrategyOptions& options = {});

}  // namespace sonde::bax
