#include "sonde/study/methods.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "listing.h"
#include "method_fields.h"
#include "sonde/bax/random.h"
#include "sonde/bljes/baselines.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/names.h"
#include "sonde/neural/deep_kernel.h"

namespace sonde::study {
namespace {

using GoalKind = search::Goal::Kind;
using search::StrategyOptions;
using search::Task;

auto Random(const Method& method, const Task& task, const StrategyOptions& given) {
  StrategyOptions common = given;
  const bool is_bilevel = task.goal.kind == GoalKind::kBilevel;
  Assign(method, is_bilevel ? Fields{{"decoupled", &common.decoupled}} : Fields{});
  return is_bilevel ? bljes::MakeRandom(task, common) : bax::MakeRandom(task, common);
}

// In order of preference: a task's default is the first that serves it.
const std::vector<Listing>& Listings() {
  static const std::vector<Listing> listings = [] {
    using enum GoalKind;
    const Listing random = {.name = "random",
                            .make = Random,
                            .goals = {kOptimum, kLevelSet, kTopK, kDiverseSet, kBilevel},
                            .takes_constraints = true};
    std::vector<Listing> all;
    for (const auto& family : {OptimumMethods(), SetMethods(), BilevelMethods(), {random}, ExampleMethods()})
      all.insert(all.end(), family.begin(), family.end());
    return all;
  }();
  return listings;
}

bool Serves(const Listing& listing, const Task& task) {
  return std::ranges::count(listing.goals, task.goal.kind) > 0 &&
         (listing.takes_constraints || task.goal.constraints.empty()) &&
         listing.takes_examples == task.examples.has_value();
}

}  // namespace

std::vector<std::string> MethodNames() {
  std::vector<std::string> names;
  for (const Listing& listing : Listings()) {
    if (std::ranges::count(names, listing.name) == 0) names.push_back(listing.name);
  }
  return names;
}

std::vector<std::string> MethodsFor(const Task& task) {
  std::vector<std::string> names;
  for (const Listing& listing : Listings()) {
    if (Serves(listing, task)) names.push_back(listing.name);
  }
  return names;
}

std::unique_ptr<search::Strategy> MakeStrategy(const Method& method, const Task& task,
                                               const StrategyOptions& options) {
  if (std::ranges::count(Listings(), method.name, &Listing::name) == 0)
    throw InputError(UnknownNameMessage("method", method.name, MethodNames()));
  if (!task.goal.constraints.empty() && task.goal.kind != GoalKind::kOptimum &&
      task.goal.kind != GoalKind::kBilevel) {
    throw InputError("constraints go only with the goals minimize, maximize and bilevel");
  }
  for (const Listing& listing : Listings()) {
    if (listing.name == method.name && Serves(listing, task)) return listing.make(method, task, options);
  }
  if (task.examples && MethodsFor(task).empty())
    throw InputError("examples go only with the goals minimize and maximize, without constraints");
  const bool lacks_examples = std::ranges::find(Listings(), method.name, &Listing::name)->takes_examples;
  throw InputError(fmt::format("method '{}' does not serve this goal{}{}; these do: {}", method.name,
                               task.goal.constraints.empty() ? "" : " with constraints",
                               task.examples    ? " with examples"
                               : lacks_examples ? " without examples"
                                                : "",
                               fmt::join(MethodsFor(task), ", ")));
}

std::shared_ptr<const gp::Surrogate> MakeModel(std::string_view name) {
  if (name == "gp") return nullptr;
  if (name == "deep-kernel") return neural::MakeDeepKernel();
  throw InputError(UnknownNameMessage("model", name, {"gp", "deep-kernel"}));
}

}  // namespace sonde::study
