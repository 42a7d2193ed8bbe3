#include "trials.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include <fmt/format.h>

#include "other_problems.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/names.h"
#include "sonde/core/internal/stopwatch.h"
#include "sonde/core/sampling.h"
#include "sonde/go/go.h"
#include "sonde/problems/bilevel.h"

namespace sonde::go_paper {
namespace {

using problems::BilevelBenchmark;

int Count(const repro::Trial& trial, const std::string& name) {
  const double value = trial.Number(name);
  if (value >= 0 && value <= 1e9 && value == std::floor(value)) return static_cast<int>(value);
  throw InputError(fmt::format("{} must be a whole number from 0 to 1e9, got {}", name, value));
}

// `names` are in the order of the enumeration.
template <typename Enum>
Enum Choice(const repro::Trial& trial, const std::string& setting, const std::vector<std::string>& names) {
  const std::string name = repro::ToString(trial.settings.at(setting));
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) throw InputError(UnknownNameMessage(setting, name, names));
  return static_cast<Enum>(found - names.begin());
}

go::Detection DetectionOf(const repro::Trial& trial) {
  if (!trial.settings.contains("detection")) return go::Detection::kNone;
  return Choice<go::Detection>(trial, "detection", {"complete", "central", "literal", "none", "bisection"});
}

BilevelBenchmark MakeBenchmark(const repro::Trial& trial) {
  for (const std::vector<OtherProblem>* list : {&UnseenProblems(), &SeenProblems()}) {
    const auto found = std::ranges::find(*list, trial.problem, &OtherProblem::name);
    if (found != list->end()) return found->make(trial.rng().Stream("instance"));
  }
  if (trial.problem == "mec") return problems::MakeEdgePricing(1e-28);
  if (trial.problem == "mec-elastic") return problems::MakeEdgePricing(1e-27);
  return problems::MakeSmd(std::stoi(trial.problem.substr(3)), Count(trial, "size"), Count(trial, "size"));
}

// `rng` must outlive the problem.
BilevelProblem WithNoise(BilevelProblem problem, double deviation, Rng& rng) {
  for (BilevelProblem::Level* level : {&problem.leader, &problem.follower}) {
    level->evaluate = [=, &rng, exact = level->evaluate](const Vector& point, Vector& constraints) {
      return exact(point, constraints) + deviation * rng.Normal();
    };
  }
  return problem;
}

double ObjectiveAt(const BilevelProblem::Level& level, const Vector& point) {
  Vector constraints(level.num_constraints);
  return level.evaluate(point, constraints);
}

// The pairwise tests do not measure the noise, so they are told: a tolerance of 12 deviations, relative to
// the objectives where they probe.
double ToleranceFor(double noise, const BilevelProblem& problem) {
  const Vector point = problem.lower + 0.35 * (problem.upper - problem.lower);
  return 12 * noise /
         std::max(1.0, std::min(std::abs(ObjectiveAt(problem.leader, point)),
                                std::abs(ObjectiveAt(problem.follower, point))));
}

go::Options OptionsOf(const repro::Trial& trial, const BilevelBenchmark& benchmark) {
  const std::int64_t leader = Count(trial, "leader_budget"), response = Count(trial, "response_budget");
  go::Options options = {.grouping = {DetectionOf(trial)},
                         .budget = go::Budget{{leader, leader * response}, response}};
  for (const std::string& name : go::AlgorithmNames()) {
    if (trial.method.find(name) != std::string::npos) options.algorithm = go::AlgorithmNamed(name);
  }
  if (options.algorithm == go::Algorithm::kDescent) {
    options.patience = trial.Number("patience");
    return options;
  }
  if (trial.settings.contains("noise"))
    options.grouping.tolerance = ToleranceFor(trial.Number("noise"), benchmark.problem);
  if (options.algorithm != go::Algorithm::kBlCmaEs) {
    options.min_stagnant_generations = Count(trial, "min_stagnant_generations");
  }
  if (options.grouping.detection != go::Detection::kNone) {
    options.num_starts = Count(trial, "starts");
    options.multiple_optima = {
        Choice<go::MultipleOptima::Rule>(trial, "multiple_optima", {"checked", "published", "ignore"}),
        trial.Number("theta1"), trial.Number("theta2")};
  }
  if (trial.method.ends_with("-original")) {
    options.original_stopping = go::OriginalStopping{.known_optimum = benchmark.leader_optimum};
  }
  return options;
}

// The paper's scoring: the best of 30 fresh solutions of the follower's problem at the final prices.
Vector BestOfThirtyResponses(const BilevelProblem& market, const Vector& prices, const Rng& rng) {
  const Index n = prices.size();
  // GO solves it for each user apart, once the leader's variables have no effect.
  BilevelProblem fixed = market;
  fixed.leader = {0, [](const Vector&, Vector&) { return 0.0; }};
  fixed.follower.evaluate = [&, full = market.lower](const Vector& point, Vector& constraints) mutable {
    full << prices, point.tail(point.size() - n);
    return market.follower.evaluate(full, constraints);
  };
  std::optional<go::Result> best;
  const auto rank = [](const go::Result& r) {
    return std::tuple(r.follower.violation, r.follower.objective);
  };
  for (int i = 0; i < 30; ++i) {
    const go::Result result =
        go::Solve(fixed, {.num_starts = 1, .multiple_optima = {go::MultipleOptima::Rule::kIgnore}},
                  rng.Stream("response", i));
    if (!best || rank(result) < rank(*best)) best = result;
  }
  return best->point.tail(market.num_follower_variables());
}

void RecordProfits(const BilevelBenchmark& market, const go::Result& run, const Rng& rng,
                   repro::TrialResult& result) {
  const Vector prices = run.point.head(market.problem.num_leader_variables);
  const auto profit = [&](const Vector& response) {
    Vector point(run.point.size()), none;
    point << prices, response;
    return -market.problem.leader.evaluate(point, none);
  };
  result.Record("believed_profit", 0, -run.leader.objective);
  result.Record("profit", 0, profit(BestOfThirtyResponses(market.problem, prices, rng)));
  result.Record("exact_profit", 0, profit(*market.response(prices)));
  result.Record("optimal_profit", 0, -market.leader_optimum);
}

// Shuffles each level's variables and shifts every range, so that neither order nor origin can help.
void Disguise(BilevelBenchmark& benchmark, Rng& rng) {
  BilevelProblem& problem = benchmark.problem;
  const Index n_u = problem.num_leader_variables, n_l = problem.num_follower_variables();
  std::vector<Index> place = SampleWithoutReplacement(n_u, n_u, rng);
  for (const Index i : SampleWithoutReplacement(n_l, n_l, rng)) place.push_back(n_u + i);
  const Vector shift = 200 * UniformMatrix(n_u + n_l, 1, rng).array() - 100;

  for (Vector* bound : {&problem.lower, &problem.upper}) (*bound)(place) = (*bound + shift).eval();
  for (BilevelProblem::Level* level : {&problem.leader, &problem.follower}) {
    level->evaluate = [=, plain = level->evaluate](const Vector& point, Vector& constraints) {
      return plain(point(place) - shift, constraints);
    };
  }
  for (std::vector<Index>& group : benchmark.groups) {
    for (Index& i : group) i = place[i];
    std::ranges::sort(group);
  }
  std::ranges::sort(benchmark.groups);
}

}  // namespace

repro::TrialResult Optimize(const repro::Trial& trial) {
  const BilevelBenchmark benchmark = MakeBenchmark(trial);
  const CpuStopwatch stopwatch;
  // With one stream, a run with GO that finds a single group would be a copy of the run without.
  const Rng rng = trial.method.starts_with("go-") ? trial.rng() : trial.rng().Stream("without GO");
  Rng errors = rng.Stream("noise");
  const bool is_noisy = trial.settings.contains("noise");
  const BilevelProblem& exact = benchmark.problem;
  go::Result run = go::Solve(is_noisy ? WithNoise(exact, trial.Number("noise"), errors) : exact,
                             OptionsOf(trial, benchmark), rng);
  if (is_noisy) {
    run.leader.objective = ObjectiveAt(exact.leader, run.point);
    run.follower.objective = ObjectiveAt(exact.follower, run.point);
  }

  repro::TrialResult result;
  result.Record("cpu_seconds", 0, stopwatch.Seconds());
  result.Record("leader_evaluations", 0, static_cast<double>(run.evaluations.leader));
  result.Record("follower_evaluations", 0, static_cast<double>(run.evaluations.follower));
  result.Record("leader_accuracy", 0, std::abs(run.leader.objective - benchmark.leader_optimum));
  result.Record("follower_accuracy", 0, std::abs(run.follower.objective - benchmark.follower_optimum));
  result.Record("distance_to_best_known", 0,
                std::abs(run.leader.objective - benchmark.best_known_leader_value));
  result.Record("violation", 0, run.leader.violation + run.follower.violation);
  result.Record("groups", 0, static_cast<double>(run.groups.size()));
  result.Record("sees_multiple_optima", 0, run.groups_with_multiple_optima.empty() ? 0 : 1);
  if (trial.problem.starts_with("mec")) RecordProfits(benchmark, run, trial.rng().Stream("scoring"), result);
  return result;
}

repro::TrialResult Detect(const repro::Trial& trial) {
  BilevelBenchmark benchmark = MakeBenchmark(trial);
  Rng rng = trial.rng().Stream("size", Count(trial, "size"));
  if (std::get<bool>(trial.settings.at("disguised"))) Disguise(benchmark, rng);
  std::vector<std::vector<Index>> found;
  for (const go::Group& group : go::FindGroups(benchmark.problem, {DetectionOf(trial)}, rng)) {
    found.push_back(group.variables());
  }
  repro::TrialResult result;
  result.Record("is_correct", 0, found == benchmark.groups ? 1 : 0);
  result.Record("groups", 0, static_cast<double>(found.size()));
  return result;
}

}  // namespace sonde::go_paper
