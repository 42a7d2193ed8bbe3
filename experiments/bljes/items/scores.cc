#include <cmath>

#include "items/items.h"

namespace sonde::bljes_paper {
namespace {

double ScoreOf(const repro::TrialResult& trial) {
  const std::vector<double>& regrets = trial.metrics.at("regret").values;
  double sum = 0;
  for (const double share : {0.2, 0.6, 1.0})
    sum += std::log10(regrets[std::lround(share * static_cast<double>(regrets.size() - 1))] + 1e-4);
  return sum / 3;
}

repro::Sample Scores(const repro::Results& results, const Names& problems, const Rival& rival) {
  std::vector<repro::Sample> scores;
  for (const std::string& problem : problems)
    scores.push_back(results.Of(problem, rival.method, rival.settings).Map(ScoreOf));
  return repro::MeanOf(scores);
}

}  // namespace

Assessment Beats(const Names& problems, const Rival& better, const std::vector<Rival>& worse,
                 double allowance) {
  return [=](const repro::Results& results) {
    std::vector<repro::Finding> parts;
    parts.reserve(worse.size());
    for (const Rival& rival : worse)
      parts.push_back(
          repro::Exceeds(Scores(results, problems, rival), Scores(results, problems, better), -allowance));
    return repro::AllOf(parts);
  };
}

Assessment Matches(const Names& problems, const Rival& a, const Rival& b) {
  return [=](const repro::Results& results) {
    return repro::Alike(Scores(results, problems, a), Scores(results, problems, b), kAlikeScore);
  };
}

Assessment OnEach(const Names& problems, const std::function<Assessment(const Names&)>& test) {
  return [=](const repro::Results& results) {
    std::vector<repro::Finding> parts;
    for (const std::string& problem : problems) {
      parts.push_back(test({problem})(results));
      parts.back().ours = TitleOf(problem) + ": " + parts.back().ours;
    }
    return repro::AllOf(parts);
  };
}

}  // namespace sonde::bljes_paper
