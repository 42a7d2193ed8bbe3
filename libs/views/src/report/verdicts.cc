#include "report/verdicts.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "digits.h"
#include "report/words.h"
#include "sentences.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/search/internal/variable.h"

namespace sonde::views {
namespace {

constexpr double kGoodAccuracy = 0.9;

bool IsEarly(const Subject& subject) { return subject.result.evaluations < subject.result.fewest_to_trust; }

bool HasFailedCheck(const Findings& findings) {
  return std::ranges::any_of(findings.checks, &ModelCheck::fails);
}

double LastEvaluation(const Subject& subject) {
  return double(subject.result.evaluations + subject.result.failed);
}

// Of the measured output whose model predicts worst.
std::string DescribeSkill(const Subject& subject, const Findings& findings) {
  const ModelCheck* worst = nullptr;
  Index checked = 0;
  for (const ModelCheck& check : findings.checks) {
    if (!check.r_squared || check.outcome == ModelCheck::Outcome::kTooFewResults) continue;
    ++checked;
    if (worst == nullptr || *check.r_squared < *worst->r_squared) worst = &check;
  }
  if (worst == nullptr) return "";
  return fmt::format(
      "On unseen results, the model's R² is {}{}.", ScoreText(*worst->r_squared),
      checked > 1 ? fmt::format(" for {}, its weakest output", subject.quantities[worst->output]) : "");
}

Verdict SurenessOfReading(const Subject& subject, const Findings& findings) {
  constexpr double kNotableDoubt = 0.05;
  const study::Point& best = *subject.result.best;
  const std::string& name = subject.quantities[0];
  Verdict verdict{
      best.readings.size() > 1 ? fmt::format("Measured {} times", best.readings.size()) : "Measured once",
      subject.problem.options.noise_deviation == 0.0 ? "The problem declares that readings have no noise."
      : findings.checks.empty()                      ? "The reading is taken at face value."
                                : "No noise has been detected, so the reading is taken at face value."};
  if (const auto estimate = best.model.find(name); estimate != best.model.end() && !subject.desirability) {
    const auto [mean, deviation, lower, upper] = estimate->second;
    if (upper - lower > kNotableDoubt * subject.result.spreads.at(name))
      verdict.reasons += fmt::format(" The model allows for {} there, so a repeat would tell more.",
                                     IntervalText(mean, lower, upper));
  }
  return verdict;
}

Verdict SurenessOfPoint(const Subject& subject, const Findings& findings) {
  const study::Point& best = *subject.result.best;
  const std::string& name = subject.quantities[0];
  if (findings.replies) {
    const double value = best.outputs.at(name).number();
    return {fmt::format("Likely {}", IntervalText(value, findings.replies->lower, findings.replies->upper)),
            fmt::format("That is {} over all the follower's replies that the model cannot rule out.", name)};
  }
  if (best.is_measured) return SurenessOfReading(subject, findings);
  const auto estimate = best.model.find(name);
  if (subject.desirability || estimate == best.model.end())
    return {"An estimate", "The readings are uncertain, so the values are the model's."};
  const auto [mean, deviation, lower, upper] = estimate->second;
  Verdict verdict{"Likely " + IntervalText(mean, lower, upper),
                  fmt::format("That is the model's 95% interval{}.",
                              subject.history.outputs.cols() > 1 ? " for " + name : "")};
  if (const Index close = findings.runners_up.overlapping; close > 0)
    verdict.reasons += close == 1
                           ? " One runner-up may be as good."
                           : fmt::format(" {} runners-up may be as good.", close == 2 ? "Two" : "Three");
  return verdict;
}

// The chance that an estimated best point meets the constraints.
std::string DescribeFeasibility(const Subject& subject) {
  const study::Result& result = subject.result;
  if (!result.best || result.best->is_measured || result.best->model.empty() ||
      subject.problem.goal.constraints.empty())
    return "";
  const double chance = subject.strategy.ChancesOfMeeting(subject.history, subject.answer.points,
                                                          subject.problem.goal.constraints)[0];
  return fmt::format("The chance that it meets the constraints is {}.", Percent(std::min(chance, 0.999)));
}

Verdict SurenessOfSet(const Subject& subject) {
  const study::Result& result = subject.result;
  const Index sure =
      std::ranges::count_if(result.set, [](const study::Point& p) { return p.probability >= 0.9; });
  const std::string detail = !result.ranges.empty()
                                 ? "Confirm the ranges at their corners before much depends on them."
                             : subject.has_area() && !subject.problem.candidates
                                 ? ""
                                 : fmt::format("Of its {}, {} at least 90% likely to belong.",
                                               Quantified(std::ssize(result.set), "member"),
                                               sure == 0   ? "none is"
                                               : sure == 1 ? "one is"
                                                           : Grouped(sure) + " are");
  return {"Expected accuracy " + ScoreText(result.expected_accuracy.value_or(0)),
          Prose({"That is a cautious estimate of the set's F1 score, which is 1 at best.", detail})};
}

Verdict SurenessOfFront(const Subject& subject) {
  if (std::ranges::all_of(subject.result.front, &study::Point::is_measured))
    return {"Measured", "Each member is a reading, taken at face value. Untried points may still beat them."};
  return {"Estimates",
          "The readings are uncertain, so the model's values decide. Trials just behind the front may be as "
          "good."};
}

bool IsExhausted(const Subject& subject) {
  const search::History& history = subject.history;
  if (subject.space.size() > double(history.observed() + history.failed.rows())) return false;
  std::set<std::vector<double>> tried;
  for (const Matrix* points : {&history.points, &history.failed}) {
    for (const Vector point : points->rowwise()) {
      if (subject.space.Contains(point)) tried.emplace(point.begin(), point.end());
    }
  }
  return double(tried.size()) >= subject.space.size();
}

// How much better the answer is than the median of the first results.
double GainSoFar(const Subject& subject) {
  const auto worth = [&](const Vector& outputs) {
    const auto [value, merit] = search::WorthOf(subject.problem.goal, outputs);
    return subject.desirability ? value : merit;
  };
  std::vector<double> early;
  for (Index row = 0;
       row < subject.history.observed() && std::ssize(early) < subject.result.fewest_to_trust / 2; ++row) {
    if (const double value = worth(subject.history.outputs.row(row)); !std::isnan(value))
      early.push_back(value);
  }
  return early.empty() ? 0 : std::abs(worth(subject.answer.outputs.row(0)) - Median(early));
}

Verdict ByExpectedGain(const Subject& subject) {
  constexpr double kWorthwhileShare = 0.02;
  const double gain = *subject.result.expected_gain;
  const double so_far = GainSoFar(subject);
  const bool is_worthwhile = gain > kWorthwhileShare * so_far;
  const std::string comparison =
      so_far > gain && !IsEarly(subject)
          ? fmt::format("That is {} of the answer's lead over a typical early result.",
                        Percent(gain / so_far))
          : "";
  return {is_worthwhile ? "Probably" : "Probably not", Prose({DescribeGain(subject.result), comparison})};
}

Verdict ByAccuracy(const Subject& subject) {
  if (subject.traits.has_ranges && subject.result.ranges.empty())
    return {"Yes", "Ranges can be promised only once the model is surer of where the limits hold."};
  if (subject.result.expected_accuracy < kGoodAccuracy)
    return {"Probably", fmt::format("The expected accuracy is still below {}.", kGoodAccuracy)};
  return {"Probably not",
          fmt::format("The expected accuracy has reached {}.{}", kGoodAccuracy,
                      subject.traits.has_ranges ? " More results may still widen the ranges." : "")};
}

// By what the last quarter of the evaluations brought.
Verdict ByRecentProgress(const Subject& subject, const ProgressCurve& curve) {
  constexpr double kWorthwhileGrowth = 0.01;
  const double last = LastEvaluation(subject);
  const double recent = std::ceil(last / 4);
  if (curve.kind == ProgressCurve::Kind::kBestSoFar)
    return {
        curve.evaluations.back() > last - recent ? "Probably" : "Perhaps not",
        fmt::format(
            "The best result came with evaluation {} of {}. There is no estimate of what is left to gain.",
            Grouped(std::llround(curve.evaluations.back())), Grouped(std::llround(last)))};
  const double growth =
      curve.values.back() > 0 ? 1 - curve.ValueAfter(last - recent) / curve.values.back() : 0;
  return {growth > kWorthwhileGrowth ? "Probably" : "Perhaps not",
          fmt::format("The last {} brought {} of the front's hypervolume.",
                      Quantified(std::llround(recent), "evaluation"), growth > 0 ? Percent(growth) : "none")};
}

Verdict ByReplies(const Subject& subject, const ReplyCurves& replies) {
  constexpr double kWorthwhileDoubt = 0.05;
  const std::string& name = subject.quantities[0];
  const double bar = kWorthwhileDoubt * subject.result.spreads.at(name);
  if (const double here = replies.upper - replies.lower; here > bar)
    return {"Probably",
            fmt::format("At the answer, {} is still in doubt by {}.", name, Rounded(here, here / 10))};
  const double elsewhere = std::abs(replies.most_hopeful - subject.answer.outputs(0, 0));
  if (elsewhere <= bar)
    return {
        "Probably not",
        "Little is in doubt at the answer, and no other choice along the curves below promises much more."};
  return {"Perhaps", fmt::format("Little is in doubt at the answer. At another choice, a reply that the "
                                 "model cannot rule out could improve {} by up to {}.",
                                 name, Rounded(elsewhere, elsewhere / 10))};
}

// As the study's own figures have it, whether or not they can be trusted.
Verdict ByFigures(const Subject& subject, const Findings& findings) {
  if (subject.result.expected_gain) return ByExpectedGain(subject);
  if (subject.result.expected_accuracy) return ByAccuracy(subject);
  if (findings.replies) return ByReplies(subject, *findings.replies);
  if (findings.progress && !findings.progress->values.empty())
    return ByRecentProgress(subject, *findings.progress);
  return {"Cannot say", "There is no estimate of what is left to gain."};
}

// The results that lie outside the space, other than those of an earlier campaign, which are meant to.
Index CountStrays(const Subject& subject) {
  Index strays = 0;
  for (const Vector point : subject.history.points.rowwise()) {
    const auto is_present = [](const search::Variable& variable, double value) {
      return search::CountValues(variable) > 1 || search::CanTake(variable, value);
    };
    if (!subject.space.IsWithinBounds(point) &&
        std::ranges::equal(subject.space.variables(), point, is_present))
      ++strays;
  }
  return strays;
}

bool HasAnswer(const Subject& subject) {
  return (subject.answer.points.rows() > 0 || !subject.result.ranges.empty()) &&
         !(subject.result.best && subject.result.best->desirability == 0.0);
}

}  // namespace

Verdict HowSure(const Subject& subject, const Findings& findings) {
  if (!HasAnswer(subject))
    return {"Nothing to be sure of yet", Prose({WhyNoModel(subject), DescribeSkill(subject, findings)})};
  Verdict verdict = subject.result.best            ? SurenessOfPoint(subject, findings)
                    : subject.result.front.empty() ? SurenessOfSet(subject)
                                                   : SurenessOfFront(subject);
  verdict.reasons = Prose(
      {verdict.reasons, DescribeFeasibility(subject), WhyNoModel(subject), DescribeSkill(subject, findings)});
  return verdict;
}

Verdict WhetherToGoOn(const Subject& subject, const Findings& findings) {
  const study::Result& result = subject.result;
  if (result.evaluations == 0 && result.failed > 0)
    return {"Not as things are",
            "Mend what made the evaluations fail. `sonde run --retry-failed` then tries them again."};
  if (result.evaluations == 0) return {"Yes", "`sonde run` evaluates points, and `sonde ask` suggests some."};
  if (IsExhausted(subject))
    return {"Only as repeats",
            "Every point of the space has been tried. Repeats help if the readings are noisy."};
  if (!HasAnswer(subject)) return {"Yes", "Nothing that meets the goal has been found so far."};

  Verdict verdict = ByFigures(subject, findings);
  if (IsEarly(subject))
    return {"Yes", result.expected_gain
                       ? verdict.reasons
                       : fmt::format("With fewer than {} results, it is too early to rely on the answer.",
                                     result.fewest_to_trust)};
  if (std::ranges::any_of(subject.suspects, &search::Suspect::needs_repeat))
    return {"Yes",
            Prose({"The answer depends on a suspect, which is to be measured again.", verdict.reasons})};
  if (HasFailedCheck(findings))
    return {"Probably", Prose({verdict.reasons, "A model fails its check, so do not rely on that."})};
  return verdict;
}

std::vector<std::string> Concerns(const Subject& subject, const Findings& findings) {
  std::vector<std::string> concerns;
  if (const Index failed = subject.result.failed; failed > 0)
    concerns.push_back(fmt::format("{} of {} failed. The end of the page says why.", Grouped(failed),
                                   Quantified(std::llround(LastEvaluation(subject)), "evaluation")));
  for (const ModelCheck& check : findings.checks) {
    if (!check.fails()) continue;
    // In a small study, the result's remarks have it too.
    const std::string failure = study::DescribeFailure(check, subject.quantities[check.output]);
    if (std::ranges::count(subject.result.remarks, failure) == 0) concerns.push_back(AsSentence(failure));
  }
  for (const std::string& remark : subject.result.remarks) concerns.push_back(AsSentence(remark));

  if (const Index strays = CountStrays(subject); strays > 0 && strays < subject.history.observed())
    concerns.push_back(fmt::format("{} {} outside the bounds{}, and so cannot be the answer.",
                                   Quantified(strays, "result"), strays == 1 ? "lies" : "lie",
                                   subject.space.region().rules().empty() ? "" : " or the rules"));
  if (const auto& mixture = findings.mixture;
      mixture && !mixture->is_ruled && !subject.space.has_candidates() && subject.problem.rules.empty()) {
    std::vector<std::string> names;
    for (const Index j : mixture->components) names.push_back(subject.variable(j).name);
    concerns.push_back(
        fmt::format("In every result, {} add up to about {}. No rule says so, and suggestions may not.",
                    Listed(names), mixture->total));
  }
  return concerns;
}

}  // namespace sonde::views
