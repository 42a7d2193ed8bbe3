#pragma once

#include "sonde/search/strategy.h"

// Each throws InputError with the cause.
namespace sonde::search {

void CheckTask(const Task& task, const StrategyOptions& options);
void CheckHistory(const Task& task, const History& history);

}  // namespace sonde::search
