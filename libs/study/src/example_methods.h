#pragma once

#include "sonde/study/methods.h"

// The methods for a task with examples, from their options by name.
namespace sonde::study {

using MethodMaker = std::unique_ptr<search::Strategy>(const Method& method, const search::Task& task,
                                                      const search::StrategyOptions& common);

MethodMaker CageBo, PaperCageBo, VaeBo, PoolLcb, Annealing, RandomExamples;

}  // namespace sonde::study
