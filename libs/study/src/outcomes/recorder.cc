#include "outcomes/recorder.h"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "outcomes/likeness.h"
#include "outcomes/tell_remarks.h"
#include "sonde/study/internal/limits.h"
#include "sonde/study/internal/values.h"
#include "sonde/tables/internal/text.h"

namespace sonde::study {

using tables::Printable;
using Origin = OutcomeSource::Origin;

namespace {

std::string DescribeDifference(const std::string& name, const Value& stored, const Value& told) {
  return fmt::format("already has {} = {}, not {}", name, Printable(ToText(stored)), Printable(ToText(told)));
}

// How the outcome's values contradict what is known of the trial, if they do.
std::optional<std::string> ContradictionOfValues(const Trial& known, const Trial& told) {
  for (const Values* values : {&told.outputs, &told.variables}) {
    for (const auto& [name, value] : *values) {
      const Value* stored = FindValue(known, name);
      if (stored != nullptr && !(values == &told.outputs ? IsBarelyRounded : IsRounded)(value, stored))
        return DescribeDifference(name, *stored, value);
    }
  }
  return std::nullopt;
}

std::size_t HashOfResult(const Trial& trial) {
  return std::hash<std::string>()(ToJson(trial.variables) + ToJson(trial.outputs));
}

class Recorder {
 public:
  Recorder(Searcher& searcher, const OutcomeSource& source, Records& records, EarlierTrials& earlier,
           bool overwrite)
      : searcher_(searcher),
        problem_(searcher.problem()),
        source_(source),
        records_(records),
        earlier_(earlier),
        overwrite_(overwrite) {
    for (const std::string& name : problem_.CarriedNames()) carried_.insert(name);
  }

  TellSummary Record();

 private:
  // A trial's number, and a row that has it.
  using NumberedRow = std::pair<std::int64_t, std::size_t>;

  void RecordNumbered(const std::vector<NumberedRow>& rows);
  void SurveyEarlierTrials(std::int64_t last_id, const std::vector<NumberedRow>& numbered);
  void RecordUnnumbered(const std::vector<std::size_t>& rows);

  // The outcome as a trial, with only the problem's own variables and outputs.
  Trial AsTrial(const Outcome& outcome);
  void CheckVariables(const Values& variables) const;
  Trial NewTrial(const Outcome& outcome, Trial told);
  // `is_repeated` says that an earlier row has changed the trial.
  Trial Updated(const Outcome& outcome, const Trial& known, Trial told, bool is_repeated);
  void CheckContradiction(const Trial& known, const Trial& told, bool is_repeated) const;
  void TakeResult(const Outcome& outcome, const Trial& told, Trial& trial);
  void TakeRowWithoutResult(const Outcome& outcome, const Trial& told, Trial& trial);
  void UpdateVariables(const Trial& told, Trial& trial);
  // Adds the outcome's notes, and those of its outputs that the problem does not name.
  void KeepExtras(const Outcome& outcome, bool is_new, Trial& trial);
  void Count(const Trial& trial);

  Searcher& searcher_;
  const CheckedProblem& problem_;
  const OutcomeSource& source_;
  Records& records_;
  EarlierTrials& earlier_;
  bool overwrite_;
  std::set<std::string> carried_;
  // The row of the source that is being applied.
  std::size_t row_ = 0;

  PendingTrials pending_{problem_};
  TellSummary summary_;
  TellRemarks remarks_;
};

// The rows with a number come in its order, so that sorting a sheet changes nothing, and then the others.
TellSummary Recorder::Record() {
  const std::int64_t most = MostTrials(problem_.dimensions.size() + problem_.measured.size());
  const auto check_size = [&](std::int64_t trials) {
    if (trials <= most) return;
    throw InputError(fmt::format("{} trials are beyond the limit of {} for this many variables and outputs",
                                 trials, most));
  };
  check_size(std::ssize(source_));
  std::vector<NumberedRow> numbered;
  std::vector<std::size_t> unnumbered;
  for (std::size_t row = 0; row < source_.size(); ++row) {
    if (const std::int64_t id = source_.TrialOf(row)) {
      numbered.emplace_back(id, row);
    } else {
      unnumbered.push_back(row);
    }
  }
  std::ranges::sort(numbered);
  const std::int64_t last_id = records_.LastId();
  const Records::Mark start = records_.Now();
  RecordNumbered(numbered);
  SurveyEarlierTrials(last_id, numbered);
  earlier_.mark = start;
  RecordUnnumbered(unnumbered);
  if (records_.LastId() > std::max(last_id, most)) check_size(records_.CountTrials());
  summary_.remarks = remarks_.InWords(problem_, source_);
  std::ranges::move(source_.Remarks(), std::back_inserter(summary_.remarks));
  source_.Describe(summary_);
  return std::move(summary_);
}

void Recorder::RecordNumbered(const std::vector<NumberedRow>& rows) {
  const bool is_file = source_.origin() == Origin::kFile;
  Agreement agreement(problem_);
  std::optional<NumberedRow> first_difference;
  for (auto entry = rows.begin(); entry != rows.end();) {
    const std::int64_t id = entry->first;
    std::optional<Trial> stored = records_.Find(id);
    if (stored) stored = problem_.Typed(*std::move(stored));
    std::optional<Trial> trial = stored;
    for (; entry != rows.end() && entry->first == id; ++entry) {
      const Outcome outcome = source_.Read(row_ = entry->second);
      if (!trial && !(outcome.state && is_file)) {
        source_.Refuse(
            row_, fmt::format("there is no trial {}; {}", id,
                              is_file ? kAdviceOnOtherLogs : "earlier data goes without a trial number"));
      }
      Trial told = AsTrial(outcome);
      if (stored && !stored->is_finished()) {
        agreement.Compare(told.variables, *stored);
        if (!first_difference && ContradictionOfValues(*stored, told)) first_difference = *entry;
      }
      trial = trial ? Updated(outcome, *trial, std::move(told), trial != stored)
                    : NewTrial(outcome, std::move(told));
    }
    if (trial != stored) records_.Put(*trial);
  }
  if (!is_file || overwrite_ || !first_difference || !agreement.is_by_chance()) return;
  source_.Refuse(
      first_difference->second,
      fmt::format("the values are not those suggested for trial {}, and the table as a whole is unlike this "
                  "study's trials; {}. If these trials were really run so, use --overwrite",
                  first_difference->first, kAdviceOnOtherLogs));
}

void Recorder::SurveyEarlierTrials(std::int64_t last_id, const std::vector<NumberedRow>& numbered) {
  // What an overwritten trial had must not linger.
  if (overwrite_ || !records_.IsOwnSince(earlier_.mark)) earlier_ = {};
  records_.ForEachChange(earlier_.mark, last_id, [&](const Trial& trial) {
    searcher_.CheckTrial(trial, earlier_.dropped);
    if (trial.state == State::kDone) earlier_.hashes_of_results.insert(HashOfResult(trial));
    earlier_.asked.erase(trial.id);
    if (trial.state == State::kPending && !trial.is_automatic) earlier_.asked.insert(trial.id);
  });
  if (numbered.size() == source_.size() || source_.origin() == Origin::kProgram) return;
  for (const std::int64_t id : earlier_.asked) {
    if (!std::ranges::binary_search(numbered, id, {}, &NumberedRow::first))
      pending_.Add(problem_.Typed(records_.Find(id).value()));
  }
}

void Recorder::RecordUnnumbered(const std::vector<std::size_t>& rows) {
  std::map<std::int64_t, Trial> answered;
  for (const std::size_t row : rows) {
    const Outcome outcome = source_.Read(row_ = row);
    Trial told = AsTrial(outcome);
    if (const std::optional<Trial> known = pending_.Take(outcome)) {
      remarks_.matched.Add(row_);
      Trial trial = Updated(outcome, *known, std::move(told), /*is_repeated=*/false);
      if (trial != *known) answered[trial.id] = std::move(trial);
    } else if (!outcome.state && told.state == State::kPending) {
      remarks_.without_result.Add(row_);
    } else {
      if (!earlier_.hashes_of_results.empty() && earlier_.hashes_of_results.contains(HashOfResult(told)))
        remarks_.repeated.Add(row_);
      Trial trial = NewTrial(outcome, std::move(told));
      records_.Put(trial);
    }
  }
  for (auto& [id, trial] : answered) records_.Put(trial);
}

Trial Recorder::AsTrial(const Outcome& outcome) {
  Trial told{.id = outcome.trial, .variables = outcome.variables, .reason = outcome.reason};
  for (const std::string& name : problem_.measured) {
    if (const auto found = outcome.outputs.find(name); found != outcome.outputs.end())
      told.outputs.insert(*found);
  }
  if (outcome.state == State::kFailed && told.reason.empty()) told.reason = "told as failed";
  if (!told.reason.empty()) {
    told.state = State::kFailed;
    told.error_output = outcome.error_output;
    if (told.reason.ends_with("not a finite number") && problem_.measured.size() > 1)
      remarks_.not_finite.Add(row_);
  } else if (told.outputs.empty() && outcome.state != State::kDone) {
    told.state = outcome.state.value_or(State::kPending);
  } else {
    told.state = State::kDone;
    if (outcome.state == State::kCancelled) remarks_.revived.Add(row_);
    if (told.outputs.empty()) source_.RefuseWithoutOutputs(row_, problem_.measured[0]);
  }
  return told;
}

void Recorder::CheckVariables(const Values& variables) const {
  if (const std::optional<Fault> fault = FindFault(problem_, variables)) source_.RefuseVariable(row_, *fault);
}

Trial Recorder::NewTrial(const Outcome& outcome, Trial told) {
  CheckVariables(told.variables);
  remarks_.NotePlace(row_, searcher_, told.variables);
  if (outcome.state == State::kFailed && !told.outputs.empty()) remarks_.failed_with_values.Add(row_);
  told.notes = searcher_.CarriedAt(told.variables);
  KeepExtras(outcome, /*is_new=*/true, told);
  Count(told);
  return told;
}

Trial Recorder::Updated(const Outcome& outcome, const Trial& known, Trial told, bool is_repeated) {
  // Whoever types the missing result into an exported row that failed seldom changes its state as well.
  const auto is_new = [&](const auto& output) {
    return !IsBarelyRounded(output.second, FindValue(known, output.first));
  };
  const bool has_new_values = outcome.state == State::kFailed && std::ranges::any_of(told.outputs, is_new);
  if (has_new_values && known.state == State::kFailed && source_.origin() == Origin::kFile &&
      told.outputs.size() == problem_.measured.size()) {
    told = {.id = told.id, .state = State::kDone, .variables = told.variables, .outputs = told.outputs};
    remarks_.revived.Add(row_);
  } else if (has_new_values) {
    remarks_.failed_with_values.Add(row_);
  }
  CheckContradiction(known, told, is_repeated);

  Trial trial = known;
  if (told.is_finished()) {
    TakeResult(outcome, told, trial);
  } else {
    TakeRowWithoutResult(outcome, told, trial);
  }
  KeepExtras(outcome, /*is_new=*/false, trial);
  if (const auto reason = trial.notes.find(kReasonKey);
      reason != trial.notes.end() && reason->second == Value(known.reason))
    trial.notes.erase(reason);

  if (trial.state != known.state && !known.is_finished()) {
    Count(trial);
  } else if (trial.state == State::kPending) {
    ++summary_.still_pending;
  } else {
    ++(trial == known ? summary_.unchanged : summary_.revised);
  }
  return trial;
}

void Recorder::CheckContradiction(const Trial& known, const Trial& told, bool is_repeated) const {
  if (!known.is_finished() || !told.is_finished()) return;
  const std::optional<std::string> contradiction = told.state == known.state
                                                       ? ContradictionOfValues(known, told)
                                                   : known.state == State::kDone ? "is already done"
                                                                                 : "has already failed";
  if (!contradiction) return;
  if (is_repeated) {
    source_.Refuse(row_, fmt::format("trial {} {} in an earlier row; a replicate goes without a trial number",
                                     known.id, *contradiction));
  }
  if (overwrite_) return;
  const bool is_elsewhere =
      source_.origin() == Origin::kFile && ContradictionOfValues(known, {.variables = told.variables});
  source_.Refuse(row_, fmt::format("trial {} {}; use --overwrite to replace it{}{}", known.id, *contradiction,
                                   is_elsewhere ? " or, " : "", is_elsewhere ? kAdviceOnOtherLogs : ""));
}

void Recorder::TakeResult(const Outcome& outcome, const Trial& told, Trial& trial) {
  const bool has_own_reason = source_.origin() == Origin::kFile && !outcome.reason.empty() &&
                              outcome.state == State::kFailed && outcome.reason != "told as failed";
  if (told.state == State::kFailed && has_own_reason) trial.reason = told.reason;
  if (trial.is_finished() && !overwrite_) {
    // A variable or an output that the problem has gained since.
    const std::size_t count = trial.variables.size() + trial.outputs.size();
    trial.variables.insert(told.variables.begin(), told.variables.end());
    trial.outputs.insert(told.outputs.begin(), told.outputs.end());
    if (trial.variables.size() + trial.outputs.size() > count)
      CheckVariables(searcher_.VariablesOf(trial).value_or(told.variables));
    return;
  }
  UpdateVariables(told, trial);
  if (told.state != trial.state) {
    trial.outputs.clear();
    trial.error_output = told.error_output;
    trial.reason = told.reason;
    trial.state = told.state;
  }
  for (const auto& [name, value] : told.outputs) trial.outputs[name] = value;
}

// Such a row may be from a sheet that was printed before the result came. So it changes a finished trial only
// if it was typed just now, with --overwrite.
void Recorder::TakeRowWithoutResult(const Outcome& outcome, const Trial& told, Trial& trial) {
  const std::optional<std::string> contradiction = ContradictionOfValues(trial, told);
  const bool is_typed = source_.origin() == Origin::kArguments;
  if (contradiction && (trial.state == State::kPending ? !trial.is_automatic : is_typed && overwrite_)) {
    UpdateVariables(told, trial);
  } else if (contradiction) {
    remarks_.NoteLeftAlone(
        trial.id, fmt::format("{}; to change that, {} --overwrite", *contradiction,
                              is_typed && trial.is_finished() ? "use" : "give its result too, with"));
  }
  if (trial.state == State::kPending) {
    trial.state = told.state;
  } else if (outcome.state && outcome.state != trial.state) {
    remarks_.NoteLeftAlone(trial.id, fmt::format("is {}, and stays so, although its row says {}",
                                                 StateName(trial.state), StateName(*outcome.state)));
  }
}

// The values that are told are taken for what was really run. One that only rounds the suggested value gives
// way to that if the rounding is slight, or if it leads out of the space.
void Recorder::UpdateVariables(const Trial& told, Trial& trial) {
  Values suggested;
  Values as_told = told.variables;
  Values unrounded;
  for (const Dimension& dimension : problem_.dimensions) {
    const std::string& name = dimension.name();
    const Value* stored = FindValue(trial, name);
    if (stored != nullptr) suggested[name] = dimension.Coerce(*stored);
    if (stored != nullptr && (!as_told.contains(name) || IsBarelyRounded(as_told[name], stored))) {
      as_told[name] = suggested[name];
    }
    if (as_told.contains(name))
      unrounded[name] = IsRounded(as_told[name], stored) ? suggested[name] : as_told[name];
  }
  const Values& variables = searcher_.Contains(as_told) ? as_told : unrounded;
  CheckVariables(variables);
  if (variables == suggested) return;

  remarks_.NotePlace(row_, searcher_, variables);
  if (source_.origin() == Origin::kFile && ContradictionOfValues(trial, {.variables = variables}))
    remarks_.not_as_suggested.Add(row_);
  for (const auto& [name, value] : variables) trial.variables[name] = value;
  // A suggested value goes when the variable that it was for no longer exists.
  for (std::size_t i = 0; i < problem_.dimensions.size(); ++i) {
    const std::string& name = problem_.dimensions[i].name();
    if (!Exists(problem_.dimensions, i, variables) && !told.variables.contains(name))
      trial.variables.erase(name);
  }
  for (const std::string& name : carried_) trial.notes.erase(name);
  trial.notes.merge(searcher_.CarriedAt(variables));
}

void Recorder::KeepExtras(const Outcome& outcome, bool is_new, Trial& trial) {
  for (const Values* part : {&outcome.outputs, &outcome.notes}) {
    for (const auto& [name, value] : *part) {
      const Value* stored = FindValue(trial, name);
      if (std::ranges::count(problem_.measured, name) > 0 || IsBarelyRounded(value, stored)) continue;
      const bool was_output = trial.outputs.contains(name);
      const bool is_fixed =
          trial.variables.contains(name) || (!is_new && carried_.contains(name) && stored != nullptr);
      if (!is_fixed && (!was_output || overwrite_)) {
        const bool is_output = value.is_number() && (part == &outcome.outputs || was_output);
        (is_output ? trial.outputs : trial.notes)[name] = value;
        continue;
      }
      // A spreadsheet saves the id 007 as 7.
      const auto as_number = [](const Value& any) { return tables::ParseNumber(ToText(any)); };
      if (as_number(value) && as_number(*stored) &&
          tables::IsRounding(as_number(value)->value, as_number(*stored)->value) && is_fixed)
        continue;
      remarks_.NoteLeftAlone(trial.id,
                             DescribeDifference(name, *stored, value) +
                                 (is_fixed ? "; it stays so, since only the variables say what was run"
                                           : "; use --overwrite to replace it"));
    }
  }
}

void Recorder::Count(const Trial& trial) {
  // Where a trial is for one level, it is meant to lack the outputs of the other.
  const std::optional<search::Level> level =
      problem_.has_levels() ? LevelNamed(FindValue(trial, kLevelKey)) : std::nullopt;
  if (trial.state == State::kDone && (level || !problem_.is_decoupled()) &&
      !problem_.HasOutputs(trial, level))
    remarks_.partial.Add(row_);
  ++(trial.state == State::kDone        ? summary_.done
     : trial.state == State::kFailed    ? summary_.failed
     : trial.state == State::kCancelled ? summary_.cancelled
                                        : summary_.still_pending);
}

// If `refusal` is about a row that cannot be read, adds a line for each of the next such rows, so that a file
// can be mended in one go.
std::string WithOtherUnreadableRows(const OutcomeSource& source, const std::string& refusal) {
  constexpr std::size_t kMostNamed = 5;
  bool is_unreadable = false;
  std::vector<std::string> others;
  for (std::size_t row = 0; row < source.size() && !(is_unreadable && others.size() > kMostNamed); ++row) {
    try {
      source.Read(row);
    } catch (const InputError& error) {
      is_unreadable = is_unreadable || error.what() == refusal;
      if (error.what() != refusal && others.size() <= kMostNamed) others.emplace_back(error.what());
    }
  }
  if (!is_unreadable || others.empty()) return refusal;
  if (others.size() > kMostNamed) others.back() = "and more";
  return fmt::format("{}\nOther rows cannot be read either:\n  {}", refusal, fmt::join(others, "\n  "));
}

}  // namespace

TellSummary RecordOutcomes(Searcher& searcher, const OutcomeSource& source, Records& records,
                           EarlierTrials& earlier, bool overwrite) {
  try {
    return Recorder(searcher, source, records, earlier, overwrite).Record();
  } catch (const InputError& error) {
    if (source.origin() != Origin::kFile) throw;
    throw InputError(WithOtherUnreadableRows(source, error.what()));
  }
}

}  // namespace sonde::study
