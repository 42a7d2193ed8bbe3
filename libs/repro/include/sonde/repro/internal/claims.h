#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "sonde/core/matrix.h"
#include "sonde/repro/internal/results.h"

// Every test forms Student's two-sided 95% interval for a mean. A claim is reproduced if it holds for all of
// the interval, contradicted if for none of it, and otherwise inconclusive, as it is with a single trial.
namespace sonde::repro {

enum class Verdict { kReproduced, kContradicted, kInconclusive, kNotAssessed };

// Where an inconclusive test is heading.
struct Outlook {
  // Whether the claim holds for the estimate itself.
  bool is_favourable = false;
  // How many would decide, if the estimate and the spread stayed as they are.
  double trials = 0;
};

struct Finding {
  Verdict verdict = Verdict::kNotAssessed;
  // Our numbers.
  std::string ours;
  int trials = 0;
  std::vector<std::string> notes;
  std::optional<Outlook> outlook;
};

struct Claim {
  // With its tolerance, if it has one.
  std::string statement;
  // What the paper reports. It starts with "Not " if the claim is our own.
  std::string paper;
  std::function<Finding(const Results&)> assess;
  std::string note;
  // Filled in from the paper's causes.
  std::string cause;
};

struct Interval {
  double mean = 0;
  double lower = 0;
  double upper = 0;
};

// Unbounded for a single value.
Interval ConfidenceInterval(const std::vector<double>& values);

// These two pair the trials that both samples have.
Finding Exceeds(const Sample& a, const Sample& b, double margin = 0);
Finding Alike(const Sample& a, const Sample& b, double tolerance);

Finding Above(const Sample& sample, double bound);
Finding Below(const Sample& sample, double bound);
Finding Near(const Sample& sample, double quoted, double tolerance);

// Wilcoxon's rank-sum test, two-sided at 0.05, in place of Student's: reproduced if `a` is significantly
// lower, and contradicted if it is significantly higher. It takes 4 trials of each to decide anything.
Finding RanksBelow(const Sample& a, const Sample& b);
// By the normal approximation, corrected for ties and for continuity.
double RankSumPValue(const std::vector<double>& a, const std::vector<double>& b);

// For a statistic other than a mean: whether it lies between the bounds, by its 95% percentile interval over
// resamples of the trials. `statistic` gets the trials' numbers. It takes 10 trials to decide anything.
Finding Bootstrapped(const std::string& name, int trials,
                     const std::function<double(const std::vector<Index>&)>& statistic, double lower,
                     double upper);

// For a statement that needs no statistics.
Finding Holds(bool is_true, std::string ours, int trials);

// Reproduced if every part is, and contradicted if any is.
Finding AllOf(const std::vector<Finding>& parts);

// Reproduced if `count` of the parts are, and contradicted if fewer could still be.
Finding AtLeast(int count, const std::vector<Finding>& parts);

std::string ToString(Verdict verdict);

}  // namespace sonde::repro
