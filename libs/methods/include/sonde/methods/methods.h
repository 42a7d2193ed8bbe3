#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "sonde/search/strategy.h"

// Every method by name, for the `sonde` program and the experiments alike.
namespace sonde::methods {

struct Method {
  std::string name;
  // Such as {"samples", 30.0}. docs/options.md lists each method's.
  std::map<std::string, std::variant<bool, double, std::string>> options;
};

// All that MakeStrategy knows. The method go is not a strategy, and so not among them: see sonde/go/go.h.
std::vector<std::string> MethodNames();

// The methods that serve the task. The first is the default.
std::vector<std::string> MethodsFor(const search::Task& task);

// Cheap: nothing is fitted yet. Throws InputError for an unknown name or option, an option's bad value, or
// a task that the method does not serve, naming what would do.
std::unique_ptr<search::Strategy> MakeStrategy(const Method& method, const search::Task& task,
                                               const search::StrategyOptions& options = {});

// A value for StrategyOptions::surrogate: "deep-kernel", or "gp", the default, which gives null. Cheap:
// nothing is loaded yet. Throws InputError for another name, or for a model that this build lacks.
std::shared_ptr<const gp::Surrogate> MakeModel(std::string_view name);

}  // namespace sonde::methods
