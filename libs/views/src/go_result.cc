#include "go_result.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "sentences.h"
#include "sonde/search/internal/goal.h"
#include "sonde/tables/internal/text.h"

namespace sonde::views {

using tables::Counted;
using tables::Printable;

namespace {

std::string DescribeMiss(const study::CheckedProblem& problem, const study::Point& miss) {
  constexpr std::size_t kMostShown = 3;
  std::vector<std::string> breaches = Breaches(problem, miss);
  const std::size_t count = breaches.size();
  breaches.resize(std::min(count, kMostShown));
  if (count > kMostShown) breaches.push_back(fmt::format("and {} more", count - kMostShown));
  return fmt::format("No feasible point is known yet. The nearest miss, trial {}, breaks {}: {}.", miss.trial,
                     Counted(static_cast<Index>(count), "constraint"), fmt::join(breaches, "; "));
}

}  // namespace

std::string DescribeGoEffort(const study::Result& result) {
  const study::GoProgress& go = *result.go;
  return fmt::format("{} ({} for the leader, {} for the follower), {} failed; method go, seed {}; {}.",
                     Counted(go.total(), "evaluation"), go.leader_evaluations, go.follower_evaluations,
                     go.failed, result.seed,
                     go.ending.empty() ? "a larger budget takes it further" : go.ending);
}

Rows GroupRows(const study::GoProgress& go) {
  Rows rows = {{"group", "leader", "follower"}};
  for (const auto& [leader, follower] : go.groups) {
    rows.push_back({std::to_string(rows.size()), fmt::format("{}", fmt::join(leader, ", ")),
                    fmt::format("{}", fmt::join(follower, ", "))});
  }
  return rows;
}

std::string DescribeGroups(const study::GoProgress& go) {
  if (go.groups.empty()) return "The groups are not known yet.";
  if (go.groups.size() == 1)
    return "All variables are in one group. Noise or rounded outputs can cause that too: print 17 digits, or "
           "raise the method's \"tolerance\".";
  return fmt::format("The variables fall into {} groups that do not interact.", go.groups.size());
}

std::vector<std::string> Breaches(const study::CheckedProblem& problem, const study::Point& point) {
  std::vector<std::string> breaches;
  for (const search::Constraint& constraint : problem.goal.constraints) {
    const std::string& name = problem.outputs[constraint.output];
    const double value = point.outputs.at(name).number();
    if (search::IsMet(constraint, value)) continue;
    const bool is_low = constraint.lower && value < *constraint.lower;
    breaches.push_back(fmt::format("{} is {} but must be at {} {}", name, value, is_low ? "least" : "most",
                                   is_low ? *constraint.lower : *constraint.upper));
  }
  return breaches;
}

std::string DescribeGoAnswer(const study::CheckedProblem& problem, const study::Result& result) {
  if (result.best) return fmt::format("The best point, as measured in trial {}:", result.best->trial);
  if (result.nearest) return DescribeMiss(problem, *result.nearest);
  const std::optional<study::Trial>& answer = result.go->answer;
  if (!answer)
    return "There is no answer yet. Run again, with a larger budget if that is spent: a run measures its "
           "answer as it ends, unless it is interrupted or some group has not had a turn.";
  if (answer->state == study::State::kFailed)
    return fmt::format("The answer, trial {}, failed: {}.", answer->id, answer->reason);
  return fmt::format("The answer, trial {}, lacks an output.", answer->id);
}

std::string GoText(const study::CheckedProblem& problem, const study::Result& result) {
  const study::GoProgress& go = *result.go;
  return Printable(fmt::format("Goal: {}.\n{}\n\n{}\n{}\n{}\n{}", result.goal, DescribeGoEffort(result),
                               DescribeGroups(go), go.groups.size() > 1 ? Aligned(GroupRows(go)) : "",
                               DescribeGoAnswer(problem, result),
                               Aligned(TabulateAnswer(problem, result, 1).rows)));
}

}  // namespace sonde::views
