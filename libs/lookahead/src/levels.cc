#include "sonde/lookahead/internal/levels.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/search/internal/maximize.h"

namespace sonde::lookahead {
namespace {

// 1 / 0.2² is a shade below 25 and other quotients a shade above a whole number.
Index Ceiling(double number) { return static_cast<Index>(std::ceil(number * (1 - 1e-12))); }

// Theorem 1 with V₀ = M₀ = 1, which makes every level cost the same.
std::vector<Sizes> ByTheorem(double accuracy) {
  const Index finest = Ceiling(-2 * std::log2(accuracy));
  const double cost = static_cast<double>(1 + finest) / (accuracy * accuracy);
  std::vector<Sizes> levels;
  for (int l = 0; l <= finest; ++l) levels.push_back({Ceiling(std::ldexp(cost, -l)), Index{1} << l});
  return levels;
}

// Giles's optimal allocation for bias rate 1, variance rate 1.5, cost rate 1 and unit constants.
std::vector<Sizes> Practically(double accuracy) {
  constexpr int kCoarsest = 3;
  const Index finest = std::max<Index>(kCoarsest + 1, Ceiling(std::log2(std::numbers::sqrt2 / accuracy)));
  double sum = std::numbers::sqrt2;
  for (int l = kCoarsest; l <= finest; ++l) sum += std::exp2(-0.25 * l);
  std::vector<Sizes> levels;
  for (int l = kCoarsest; l <= finest; ++l) {
    levels.push_back(
        {std::max<Index>(2, Ceiling(sum * std::exp2(-1.25 * l) / (accuracy * accuracy))), Index{1} << l});
  }
  return levels;
}

struct Expense {
  double seconds = 0;
  double bytes = 0;
};

// Good to a factor of about three, with 30 observations; the benchmark `Lookahead` gives the constants.
Expense EstimateExpense(const LookaheadOptions& options, Index dimension) {
  const bool has_third_step = options.variant == Variant::kThreeStep;
  const auto width = static_cast<double>(dimension);
  const double searches = static_cast<double>(options.starts) / 5;
  const double scans = static_cast<double>(options.raw_samples) / 256;
  const bool all_levels_search =
      options.estimator != Estimator::kMultilevel || options.matching != Matching::kLocal;
  Expense expense;
  for (const Sizes& level : Allocate(options)) {
    // Above level 0, each fantasy has a fine and two coarse maximisers.
    const bool is_first = expense.bytes == 0;
    const double stages = static_cast<double>(level.fantasies) * (is_first ? 1 : 3);
    const double samples = options.variant == Variant::kOneOneExact ? 0 : static_cast<double>(level.samples);
    const double climbing =
        4e-4 * searches * (1 + width / 2) * (has_third_step ? 5 * samples : 1 + samples / 200);
    const double scanning = 4e-4 * scans * scans * (1 + samples / 25);
    expense.seconds += stages * (climbing + scanning) * (is_first || all_levels_search ? 1 : 0.1);
    const double stage_bytes = 200 + 32 * width;
    expense.bytes += stages * (stage_bytes + samples * (has_third_step ? stage_bytes : 32));
  }
  return expense;
}

std::string DescribeDuration(double seconds) {
  if (seconds < 120) return fmt::format("{:.0f} seconds", seconds);
  if (seconds < 7200) return fmt::format("{:.0f} minutes", seconds / 60);
  return seconds < 172800 ? fmt::format("{:.0f} hours", seconds / 3600)
                          : fmt::format("{:.3g} days", seconds / 86400);
}

}  // namespace

std::vector<Sizes> Allocate(const LookaheadOptions& options) {
  if (options.estimator == Estimator::kNested || options.variant == Variant::kOneOneExact) {
    const Index size = std::lround(1 / (options.accuracy * options.accuracy));
    return {{options.fantasies.value_or(size), options.samples.value_or(size)}};
  }
  return options.allocation == Allocation::kTheorem ? ByTheorem(options.accuracy)
                                                    : Practically(options.accuracy);
}

double SampleCost(const std::vector<Sizes>& levels) {
  double cost = 0;
  for (const auto& [fantasies, samples] : levels)
    cost += static_cast<double>(fantasies) * static_cast<double>(samples);
  return cost;
}

void CheckOptions(const LookaheadOptions& options, Index dimension) {
  constexpr double kFinest = 1e-7;  // Beyond it the numbers of samples overflow.
  if (!(options.accuracy >= kFinest && options.accuracy <= 1))
    throw InputError(fmt::format("accuracy must be between {} and 1, got {}", kFinest, options.accuracy));
  search::CheckStarts(options.starts, options.raw_samples);
  if ((options.fantasies || options.samples) && options.estimator != Estimator::kNested)
    throw InputError(
        "fantasies and samples can be set only for the nested estimator; set the accuracy instead");
  if (const Index least = std::min(options.fantasies.value_or(1), options.samples.value_or(1)); least < 1)
    throw InputError(fmt::format("fantasies and samples must be at least 1, got {}", least));

  constexpr Expense kMost = {.seconds = 600, .bytes = 2e9};
  const Expense expense = EstimateExpense(options, dimension);
  if (expense.seconds <= kMost.seconds && expense.bytes <= kMost.bytes) return;
  throw InputError(fmt::format(
      "{} would take about {} and {:.3g} GB for each suggestion ({:.3g} samples); the limits are 10 minutes "
      "and 2 GB, so ask for {}",
      options.fantasies || options.samples ? "these sizes" : fmt::format("accuracy {}", options.accuracy),
      DescribeDuration(expense.seconds), expense.bytes / 1e9, SampleCost(Allocate(options)),
      options.fantasies || options.samples ? "smaller ones" : "a larger one"));
}

}  // namespace sonde::lookahead
