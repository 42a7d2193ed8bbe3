#include "workspace.h"

#include <cstdio>

#include <fmt/format.h>

namespace sonde::study {

Workspace::Workspace(CheckedProblem problem, std::optional<std::filesystem::path> folder,
                     StudyOptions options)
    : folder_(std::move(folder)),
      options_(std::move(options)),
      locks_(options_.is_dry_run ? std::nullopt : folder_, Hooks()),
      searcher_(WithCallbacks(std::move(problem))) {}

void Workspace::OpenStore() {
  Adopt(!folder_              ? std::make_unique<Store>()
        : options_.is_dry_run ? Store::CopyOf(*folder_, Hooks())
                              : std::make_unique<Store>(*folder_, StudyMigrations(), Hooks()));
}

void Workspace::Adopt(std::unique_ptr<Store> store) {
  store_ = std::move(store);
  store_->Read([&](const Records& records) { seed_ = problem().seed.value_or(records.Seed()); });
}

std::vector<Trial> Workspace::Trials() {
  std::vector<Trial> trials;
  store_->Read([&](const Records& records) { trials = records.Trials(); });
  for (Trial& trial : trials) trial = problem().Typed(std::move(trial));
  return trials;
}

void Workspace::Remark(const std::string& remark) const {
  if (options_.on_remark) return options_.on_remark(remark);
  std::fputs((remark + '\n').c_str(), stderr);
}

void Workspace::RemarkOnProblem() {
  if (has_remarked_on_problem_.exchange(true)) return;
  for (const std::string& remark : problem().remarks) Remark(remark);
  for (const std::string& remark : problem().advice) Remark(remark);
}

const Launcher& Workspace::LauncherFor(std::string_view key) const {
  if (options_.launcher) return *options_.launcher;
  throw InputError(fmt::format(
      R"(running the "{}" of {} needs StudyOptions::launcher; set it to commands::ProcessLauncher())", key,
      problem().file_name));
}

void Workspace::CheckFeasibilityCommand() const {
  const Command& command = problem().feasibility_command;
  if (!command.arguments.empty() && !options_.is_feasible) LauncherFor("feasibility_command").Check(command);
}

void Workspace::Supervise(Supervision supervision) {
  const auto lock = LockSearcher();
  check_.reset();
  const std::scoped_lock guard(supervision_mutex_);
  supervision_ = std::move(supervision);
}

bool Workspace::ShouldStop() const {
  std::unique_lock guard(supervision_mutex_);
  const std::function<bool()> should_stop = supervision_.should_stop;
  guard.unlock();
  return should_stop() || IsToldToStop();
}

WaitHooks Workspace::Hooks() const {
  return {[this] { return ShouldStop(); }, [this](const std::string& remark) { Remark(remark); }};
}

std::vector<Index> Workspace::RunAlgorithm(const Matrix& candidates, const Matrix& outputs) {
  if (!options_.algorithm)
    throw InputError(
        fmt::format("the goal of {} is an algorithm, which only a program can supply, as "
                    "StudyOptions::algorithm; `sonde tell` and `sonde export` work without it",
                    problem().file_name));
  if (named_points_.rows() != candidates.rows() || named_points_ != candidates) {
    named_candidates_.clear();
    for (const Vector point : candidates.rowwise()) {
      Trial trial = searcher_.TrialAt(point);
      named_candidates_.emplace_back(std::move(trial.variables)).merge(trial.notes);
    }
    named_points_ = candidates;
  }
  Columns columns;
  for (Index j = 0; j < outputs.cols(); ++j)
    columns[problem().outputs[j]] = {outputs.col(j).begin(), outputs.col(j).end()};
  const std::vector<std::size_t> rows = options_.algorithm(named_candidates_, columns);
  return {rows.begin(), rows.end()};
}

CheckedProblem Workspace::WithCallbacks(CheckedProblem problem) {
  if (!problem.left_out_examples.empty()) Remark(problem.left_out_examples);
  if (options_.is_feasible && !problem.examples)
    throw InputError("is_feasible needs a problem with 'examples', a table of feasible points to learn from");
  if (search::TraitsOf(problem.goal).uses_all_outputs) {
    problem.goal.algorithm = [this](const Matrix& candidates, const Matrix& outputs) {
      return RunAlgorithm(candidates, outputs);
    };
  } else if (options_.algorithm) {
    throw InputError(R"(an algorithm needs a goal such as {"type": "algorithm", "outputs": ["a", "b"]})");
  }
  const auto throw_if_stopping = [this] {
    if (ShouldStop()) throw Interruption();
  };
  if (options_.is_feasible || !problem.feasibility_command.arguments.empty()) {
    problem.examples->check = [this, throw_if_stopping](const Vector& point) {
      throw_if_stopping();
      const Values variables = searcher_.TrialAt(point).variables;
      if (options_.is_feasible) return options_.is_feasible(variables);
      if (!check_) {
        check_ = std::make_unique<FeasibilityCheck>(LauncherFor("feasibility_command"),
                                                    searcher_.problem().feasibility_command, supervision_,
                                                    [this](const std::string& remark) { Remark(remark); });
      }
      return check_->Accepts(variables);
    };
  }
  problem.options.on_progress = [this, throw_if_stopping](const std::string& news) {
    throw_if_stopping();
    Remark(news);
  };
  problem.options.cache = [this](const std::string& key, const auto& compute) {
    std::vector<double> weights;
    store_->Read([&](const Records& records) { weights = records.LoadModel(key); });
    if (!weights.empty()) return weights;
    weights = compute();
    store_->Write([&](Records& records) { records.SaveModel(key, weights); });
    return weights;
  };
  return problem;
}

}  // namespace sonde::study
