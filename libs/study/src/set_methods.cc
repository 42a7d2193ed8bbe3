// The methods that estimate a target set.

#include "listing.h"
#include "method_fields.h"
#include "sonde/bax/fewest_errors.h"
#include "sonde/bax/info_bax.h"
#include "sonde/bax/lse.h"
#include "sonde/bax/ps_bax.h"

namespace sonde::study {
namespace {

using search::StrategyOptions;
using search::Task;

auto FewestErrors(const Method& method, const Task& task, const StrategyOptions& common) {
  bax::FewestErrorsOptions options;
  Assign(method, {{"sample_size", &options.sample_size}, {"caution", &options.caution}});
  return bax::MakeFewestErrors(task, common, options);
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

}  // namespace

std::vector<Listing> SetMethods() {
  using enum search::Goal::Kind;
  return {
      {.name = "fewest-errors", .make = FewestErrors, .goals = {kLevelSet, kTopK}},
      {.name = "ps-bax", .make = PsBax, .goals = {kOptimum, kLevelSet, kTopK, kDiverseSet}},
      {.name = "info-bax", .make = InfoBax, .goals = {kOptimum, kLevelSet, kTopK, kDiverseSet}},
      {.name = "lse", .make = Lse, .goals = {kLevelSet}},
  };
}

}  // namespace sonde::study
