#include "sonde/repro/internal/claims.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include <boost/math/distributions/students_t.hpp>
#include <fmt/format.h>

#include "lists.h"
#include "sonde/core/internal/statistics.h"

namespace sonde::repro {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Rounds to the place of the second digit of the interval's radius.
std::string Rounded(double value, const Interval& interval) {
  const double radius = interval.upper - interval.mean;
  if (!(radius > 1e-6 && radius < 1e6)) return fmt::format("{:.4g}", value);
  return fmt::format("{:.{}f}", value, std::max(0, 1 - static_cast<int>(std::floor(std::log10(radius)))));
}

std::string Describe(const Interval& interval) {
  const std::string mean = Rounded(interval.mean, interval);
  return std::isinf(interval.upper) ? mean : mean + " ± " + Rounded(interval.upper - interval.mean, interval);
}

// Whether the interval lies strictly between the bounds.
Verdict Judge(const Interval& interval, double lower, double upper) {
  if (interval.lower > lower && interval.upper < upper) return Verdict::kReproduced;
  return interval.upper < lower || interval.lower > upper ? Verdict::kContradicted : Verdict::kInconclusive;
}

// The same with an outlook: an interval narrows with the root of the number of trials.
Finding Weigh(const Interval& interval, double lower, double upper, std::string ours, int trials) {
  Finding finding = {Judge(interval, lower, upper), std::move(ours), trials};
  if (finding.verdict != Verdict::kInconclusive || std::isinf(interval.upper)) return finding;
  const auto excess = [&](double bound) {
    const double arm =
        bound < interval.mean ? interval.mean - interval.lower : interval.upper - interval.mean;
    return bound == interval.mean ? kInfinity : arm / std::abs(bound - interval.mean);
  };
  finding.outlook = {.is_favourable = interval.mean > lower && interval.mean < upper,
                     .trials = trials * std::pow(std::max(excess(lower), excess(upper)), 2)};
  return finding;
}

// The same for a mean. `ours` leads up to its interval.
Finding Between(const std::vector<double>& values, double lower, double upper, const std::string& ours) {
  const Interval interval = ConfidenceInterval(values);
  return Weigh(interval, lower, upper, ours + Describe(interval), static_cast<int>(values.size()));
}

Finding MeanBetween(const Sample& sample, double lower, double upper) {
  Finding finding = Between(sample.values, lower, upper, sample.label + " ");
  AddOnce(finding.notes, sample.caveat);
  return finding;
}

Finding DifferenceBetween(Sample a, Sample b, double lower, double upper) {
  std::vector<double> differences(std::min(a.values.size(), b.values.size()));
  a.values.resize(differences.size());
  b.values.resize(differences.size());
  std::ranges::transform(a.values, b.values, differences.begin(), std::minus());
  const Interval interval = ConfidenceInterval(differences);
  Finding finding = Between(differences, lower, upper,
                            fmt::format("{} {} − {} {} = ", a.label, Rounded(Mean(a.values), interval),
                                        b.label, Rounded(Mean(b.values), interval)));
  AddOnce(finding.notes, a.caveat);
  AddOnce(finding.notes, b.caveat);
  return finding;
}

// The first part to fail decides the whole, and failing that the last one to hold.
Outlook JointOutlook(const Outlook& a, const Outlook& b) {
  if (a.is_favourable != b.is_favourable) return a.is_favourable ? b : a;
  return {a.is_favourable, a.is_favourable ? std::max(a.trials, b.trials) : std::min(a.trials, b.trials)};
}

}  // namespace

Interval ConfidenceInterval(const std::vector<double>& values) {
  const double mean = Mean(values);
  if (values.size() == 1) return {mean, -kInfinity, kInfinity};
  const boost::math::students_t distribution(static_cast<double>(values.size() - 1));
  const double radius = boost::math::quantile(distribution, 0.975) * StandardError(values);
  return {mean, mean - radius, mean + radius};
}

Finding Exceeds(const Sample& a, const Sample& b, double margin) {
  return DifferenceBetween(a, b, margin, kInfinity);
}

Finding Alike(const Sample& a, const Sample& b, double tolerance) {
  return DifferenceBetween(a, b, -tolerance, tolerance);
}

Finding Above(const Sample& sample, double bound) { return MeanBetween(sample, bound, kInfinity); }

Finding Below(const Sample& sample, double bound) { return MeanBetween(sample, -kInfinity, bound); }

Finding Near(const Sample& sample, double quoted, double tolerance) {
  return MeanBetween(sample, quoted - tolerance, quoted + tolerance);
}

Finding Bootstrapped(const std::string& name, int trials,
                     const std::function<double(const std::vector<Index>&)>& statistic, double lower,
                     double upper) {
  std::vector<Index> chosen(trials);
  std::iota(chosen.begin(), chosen.end(), 0);
  const double estimate = statistic(chosen);
  if (trials < 10) return {Verdict::kInconclusive, fmt::format("{} {:.2f}", name, estimate), trials};
  Rng rng = Rng(0).Stream("bootstrap");
  std::vector<double> resampled(2000);
  for (double& value : resampled) {
    for (Index& trial : chosen) trial = rng.Below(trials);
    value = statistic(chosen);
  }
  const Interval interval = {estimate, Quantile(resampled, 0.025), Quantile(resampled, 0.975)};
  return Weigh(interval, lower, upper,
               fmt::format("{} {:.2f} [{:.2f}, {:.2f}]", name, estimate, interval.lower, interval.upper),
               trials);
}

Finding Holds(bool is_true, std::string ours, int trials) {
  return {is_true ? Verdict::kReproduced : Verdict::kContradicted, std::move(ours), trials};
}

Finding AllOf(const std::vector<Finding>& parts) {
  if (parts.empty()) return {};
  Finding whole = {.verdict = Verdict::kReproduced, .trials = parts[0].trials};
  for (const Verdict verdict : {Verdict::kInconclusive, Verdict::kNotAssessed, Verdict::kContradicted}) {
    if (std::ranges::count(parts, verdict, &Finding::verdict) > 0) whole.verdict = verdict;
  }
  for (const Finding& part : parts) {
    whole.ours += (whole.ours.empty() ? "" : "; ") + part.ours;
    whole.trials = std::min(whole.trials, part.trials);
    for (const std::string& note : part.notes) AddOnce(whole.notes, note);
    if (whole.verdict == Verdict::kInconclusive && part.outlook)
      whole.outlook = JointOutlook(whole.outlook.value_or(*part.outlook), *part.outlook);
  }
  return whole;
}

Finding AtLeast(int count, const std::vector<Finding>& parts) {
  const auto held = std::ranges::count(parts, Verdict::kReproduced, &Finding::verdict);
  const auto open = std::ranges::count(parts, Verdict::kInconclusive, &Finding::verdict);
  Finding whole = AllOf(parts);
  whole.verdict = held >= count          ? Verdict::kReproduced
                  : held + open >= count ? Verdict::kInconclusive
                                         : Verdict::kContradicted;
  whole.ours = fmt::format("holds on {} of {}; {}", held, parts.size(), whole.ours);
  if (count < std::ssize(parts)) whole.outlook.reset();
  return whole;
}

std::string ToString(Verdict verdict) {
  constexpr const char* kNames[] = {"reproduced", "contradicted", "inconclusive", "not assessed"};
  return kNames[static_cast<int>(verdict)];
}

}  // namespace sonde::repro
