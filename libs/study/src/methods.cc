#include "sonde/study/methods.h"

#include <algorithm>

#include <fmt/format.h>

#include "example_methods.h"
#include "method_fields.h"
#include "sonde/bax/info_bax.h"
#include "sonde/bax/lse.h"
#include "sonde/bax/ps_bax.h"
#include "sonde/bax/random.h"
#include "sonde/bljes/baselines.h"
#include "sonde/bljes/bljes.h"
#include "sonde/core/errors.h"
#include "sonde/lookahead/lookahead.h"
#include "sonde/neural/deep_kernel.h"
#include "sonde/neural/implicit_gradients.h"
#include "sonde/search/optimizers.h"

namespace sonde::study {
namespace {

using GoalKind = search::Goal::Kind;
using search::OptimizerOptions;
using search::StrategyOptions;
using search::Task;

template <OptimizerOptions::Criterion kCriterion>
auto Optimizer(const Method& method, const Task& task, const StrategyOptions& common) {
  using enum OptimizerOptions::Criterion;
  OptimizerOptions options = {.criterion = kCriterion};
  Fields fields = {{"raw_samples", &options.raw_samples}, {"starts", &options.starts}};
  if (kCriterion == kEi) fields.emplace_back("joint", &options.joint);
  if (kCriterion == kPi) fields.emplace_back("margin", &options.margin);
  if (kCriterion == kUcb) fields.emplace_back("beta", &options.beta);
  Assign(method, fields);
  return search::MakeOptimizer(task, common, options);
}

auto Lookahead(const Method& method, const Task& task, const StrategyOptions& common) {
  lookahead::LookaheadOptions options;
  Index fantasies = 0;
  Index samples = 0;
  Assign(method,
         {{"variant", Choice(options.variant, {"1ei+1ei", "1ei+1ei-exact", "1ei+2ei", "2ei+2ei", "3-step"})},
          {"accuracy", &options.accuracy},
          {"estimator", Choice(options.estimator, {"mlmc", "mlmc-value", "nested"})},
          {"allocation", Choice(options.allocation, {"practical", "theorem"})},
          {"matching", Choice(options.matching, {"local", "point", "forward", "backward"})},
          {"antithetic", &options.antithetic},
          {"share_samples", &options.share_samples},
          {"fantasies", &fantasies},
          {"samples", &samples},
          {"raw_samples", &options.raw_samples},
          {"starts", &options.starts}});
  if (method.options.contains("fantasies")) options.fantasies = fantasies;
  if (method.options.contains("samples")) options.samples = samples;
  return lookahead::MakeLookahead(task, common, options);
}

auto PsBax(const Method& method, const Task& task, const StrategyOptions& common) {
  Assign(method, {});
  return bax::MakePsBax(task, common);
}

auto InfoBax(const Method& method, const Task& task, const StrategyOptions& common) {
  bax::InfoBaxOptions options;
  Assign(method, {{"samples", &options.samples},
                  {"noise_in_entropy", &options.noise_in_entropy},
                  {"max_set_size", &options.max_set_size},
                  {"max_scored", &options.max_scored},
                  {"refine", &options.refine}});
  return bax::MakeInfoBax(task, common, options);
}

auto Lse(const Method& method, const Task& task, const StrategyOptions& common) {
  bax::LseOptions options;
  Assign(method, {{"width", &options.width}, {"accuracy", &options.accuracy}});
  return bax::MakeLse(task, common, options);
}

auto Bljes(const Method& method, const Task& task, const StrategyOptions& given) {
  StrategyOptions common = given;
  bljes::BljesOptions options;
  bool autograd = false;
  Assign(method, {{"decoupled", &common.decoupled},
                  {"samples", &options.samples},
                  {"points_per_level", &options.points_per_level},
                  {"refine", &options.refine},
                  {"autograd", &autograd}});
  if (autograd) options.gradients = neural::MakeImplicitGradients();
  return bljes::MakeBljes(task, common, options);
}

auto Bilbo(const Method& method, const Task& task, const StrategyOptions& given) {
  StrategyOptions common = given;
  bljes::BilboOptions options;
  double beta = 0;
  Assign(
      method,
      {{"decoupled", &common.decoupled}, {"beta", &beta}, {"points_per_level", &options.points_per_level}});
  if (method.options.contains("beta")) options.beta = beta;
  return bljes::MakeBilbo(task, common, options);
}

auto Random(const Method& method, const Task& task, const StrategyOptions& given) {
  StrategyOptions common = given;
  const bool is_bilevel = task.goal.kind == GoalKind::kBilevel;
  Assign(method, is_bilevel ? Fields{{"decoupled", &common.decoupled}} : Fields{});
  return is_bilevel ? bljes::MakeRandom(task, common) : bax::MakeRandom(task, common);
}

struct Listing {
  std::string name;
  std::unique_ptr<search::Strategy> (*make)(const Method&, const Task&, const StrategyOptions&);
  std::vector<GoalKind> goals;
  bool takes_constraints = false;
  // A method serves either the tasks that have examples or those that have none.
  bool takes_examples = false;
};

// In order of preference: a task's default is the first that serves it.
const std::vector<Listing>& Listings() {
  using enum OptimizerOptions::Criterion;
  using enum GoalKind;
  static const std::vector<Listing> listings = {
      {.name = "logei", .make = Optimizer<kLogEi>, .goals = {kOptimum}, .takes_constraints = true},
      {.name = "ei", .make = Optimizer<kEi>, .goals = {kOptimum}, .takes_constraints = true},
      {.name = "pi", .make = Optimizer<kPi>, .goals = {kOptimum}, .takes_constraints = true},
      {.name = "ucb", .make = Optimizer<kUcb>, .goals = {kOptimum}},
      {.name = "lookahead", .make = Lookahead, .goals = {kOptimum}},
      {.name = "ps-bax", .make = PsBax, .goals = {kOptimum, kLevelSet, kTopK, kDiverseSet}},
      {.name = "info-bax", .make = InfoBax, .goals = {kOptimum, kLevelSet, kTopK, kDiverseSet}},
      {.name = "lse", .make = Lse, .goals = {kLevelSet}},
      {.name = "bljes", .make = Bljes, .goals = {kBilevel}, .takes_constraints = true},
      {.name = "bilbo", .make = Bilbo, .goals = {kBilevel}, .takes_constraints = true},
      {.name = "random",
       .make = Random,
       .goals = {kOptimum, kLevelSet, kTopK, kDiverseSet, kBilevel},
       .takes_constraints = true},
      {.name = "cagebo", .make = CageBo, .goals = {kOptimum}, .takes_examples = true},
      {.name = "cagebo-paper", .make = PaperCageBo, .goals = {kOptimum}, .takes_examples = true},
      {.name = "vae-bo", .make = VaeBo, .goals = {kOptimum}, .takes_examples = true},
      {.name = "pool-lcb", .make = PoolLcb, .goals = {kOptimum}, .takes_examples = true},
      {.name = "annealing", .make = Annealing, .goals = {kOptimum}, .takes_examples = true},
      {.name = "random", .make = RandomExamples, .goals = {kOptimum}, .takes_examples = true},
  };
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
