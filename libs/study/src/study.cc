#include "sonde/study/internal/study.h"

#include <fmt/format.h>

#include "feasibility_check.h"
#include "lock.h"
#include "point_reader.h"
#include "sonde/core/errors.h"
#include "sonde/study/internal/limits.h"
#include "sonde/study/internal/text.h"
#include "store.h"
#include "tell.h"

namespace sonde::study {

void CheckModelLimit(Index observations) {
  if (observations <= kMostObservations) return;
  throw InputError(
      fmt::format("{} observations are beyond the limit of {} for a model; only the method "
                  "'random' takes more",
                  observations, kMostObservations));
}

Study::Study(const std::filesystem::path& folder, Remark remark)
    : folder_(folder),
      remark_(std::move(remark)),
      searcher_(Connected(LoadProblem(folder))),
      store_(std::make_unique<Store>(folder)) {
  store_->Read([&](const Records& records) { seed_ = problem().seed.value_or(records.Seed()); });
  StartChecking({});
}

Study::~Study() = default;

Problem Study::Connected(Problem problem) {
  if (!problem.left_out_examples.empty()) remark_(problem.left_out_examples);
  if (!problem.feasibility_command.arguments.empty()) {
    problem.examples->check = [this](const Vector& point) {
      return check_->Accepts(searcher_.TrialAt(point).variables);
    };
  }
  problem.options.on_progress = [this](const std::string& news) {
    check_->ThrowIfStopping();
    remark_(news);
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

void Study::StartChecking(const RunOptions& options) {
  check_ = std::make_unique<FeasibilityCheck>(problem().feasibility_command, remark_,
                                              options.timeout_in_seconds, options.should_stop);
}

std::vector<std::string> Study::ColumnNames() const {
  std::vector<std::string> names = problem().InputNames();
  names.insert(names.end(), problem().outputs.begin(), problem().outputs.end());
  names.insert(names.end(), {"trial", "state"});
  if (problem().is_bilevel()) names.push_back(kLevelKey);
  return names;
}

std::vector<Trial> Study::Trials() {
  std::vector<Trial> trials;
  store_->Read([&](const Records& records) { trials = records.Trials(); });
  return trials;
}

Snapshot Study::Look() {
  std::vector<Trial> trials;
  std::int64_t corrections = 0;
  store_->Read([&](const Records& records) {
    trials = records.Trials();
    corrections = records.Corrections();
  });
  Snapshot snapshot = searcher_.Digest(std::move(trials));
  if (problem().method.name != "random") CheckModelLimit(snapshot.history.observed());
  memory_key_ = fmt::format("{}-{}", searcher_.Fingerprint(), corrections);
  search::Memory memory;
  store_->Read([&](const Records& records) { memory = records.LoadMemory(memory_key_); });
  searcher_.strategy().Restore(std::move(memory));
  return snapshot;
}

std::vector<Trial> Study::Ask(Index count) {
  const Command& check = problem().feasibility_command;
  if (!check.arguments.empty()) CheckProgram(check.arguments[0], check.folder);
  const Lock asking = Lock::Wait(folder_, Lock::kAsking);
  return Suggest(count, /*is_automatic=*/false);
}

// No transaction is open while the strategy thinks, so results can be told meanwhile.
std::vector<Trial> Study::Suggest(Index count, bool is_automatic) {
  const Snapshot snapshot = Look();
  if (snapshot.trials.empty()) {
    for (const std::string& remark : problem().remarks) remark_(remark);
    for (const std::string& remark : problem().EqualityRemarks()) remark_(remark);
    if (!problem().seed) remark_(fmt::format("drew the seed {}, which the study keeps", seed_));
  }
  const search::Suggestion suggestion = searcher_.strategy().Suggest(snapshot.history, count, Rng(seed_));
  for (const std::string& remark : suggestion.remarks) remark_(remark);

  std::vector<Trial> trials;
  for (Index row = 0; row < suggestion.points.rows(); ++row) {
    trials.push_back(searcher_.TrialAt(suggestion.points.row(row)));
    trials.back().is_automatic = is_automatic;
    // Without replicates, only a suspect is ever suggested twice.
    for (Index earlier = 0; earlier < snapshot.history.observed() && !problem().options.allow_repeats &&
                            suggestion.parts.empty();
         ++earlier) {
      if (snapshot.history.points.row(earlier) != suggestion.points.row(row)) continue;
      remark_(fmt::format(
          "suggesting the point of trial {} again: its result is a suspect that would change the answer",
          snapshot.trials[snapshot.observed[earlier]].id));
    }
    if (!suggestion.parts.empty()) trials.back().notes[kLevelKey] = LevelName(suggestion.parts[row].level);
  }
  if (trials.empty()) return trials;
  store_->Write([&](Records& records) {
    for (Trial& trial : trials) records.Put(trial);
    records.SaveMemory(memory_key_, searcher_.strategy().memory());
  });
  return trials;
}

TellSummary Study::Tell(const Table& table, bool overwrite) {
  if (problem().uses_go())
    remark_("the method go makes no use of what is told, which is kept for the other methods");
  TellSummary summary;
  store_->Write([&](Records& records) {
    Telling telling(searcher_, table, records.Trials(), overwrite);
    for (Trial& trial : telling.TakeChanges()) records.Put(trial);
    searcher_.CheckData(records.Trials());
    summary = telling.summary();
  });
  return summary;
}

void Study::Cancel(const std::vector<std::int64_t>& ids) {
  store_->Write([&](Records& records) {
    for (const std::int64_t id : ids) {
      std::optional<Trial> trial = records.Find(id);
      if (!trial) throw InputError(fmt::format("there is no trial {}", id));
      if (trial->is_finished()) {
        throw InputError(fmt::format("trial {} is {}; only a pending trial can be cancelled", id,
                                     StateName(trial->state)));
      }
      if (std::exchange(trial->state, State::kCancelled) == State::kPending) records.Put(*trial);
    }
  });
}

std::pair<search::Prediction, search::Intervals> Study::Predict(const Table& table, bool with_intervals) {
  const PointReader reader(problem(), table);
  std::vector<Values> variables;
  for (std::size_t row = 0; row < table.rows(); ++row)
    reader.Check(row, variables.emplace_back(reader.Read(row)));
  const Matrix points = searcher_.Points(variables);
  const Snapshot snapshot = Look();
  if (snapshot.history.observed() == 0) {
    throw InputError("there is nothing to predict from yet: the study has no successful evaluation");
  }
  for (Index output = 0; output < std::ssize(problem().outputs); ++output) {
    if (!snapshot.history.RowsWith({output}).empty()) continue;
    throw InputError(
        fmt::format("there is nothing to predict {} from yet", Quoted(problem().outputs[output])));
  }
  CheckModelLimit(snapshot.history.observed());
  if (points.rows() == 0) return {};
  search::Strategy& strategy = searcher_.strategy();
  return {strategy.Predict(snapshot.history, points),
          with_intervals ? strategy.PredictIntervals(snapshot.history, points) : search::Intervals()};
}

}  // namespace sonde::study
