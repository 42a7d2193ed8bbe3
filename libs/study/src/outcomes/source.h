#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "sonde/study/internal/point_reader.h"
#include "sonde/study/study.h"

namespace sonde::study {

// Outcomes that are being told, as the rows of a table or the elements of a list. A source reads them, and
// says where one is when it is refused. What they do to a study is up to the Recorder.
class OutcomeSource {
 public:
  enum class Origin {
    kProgram,    // Says exactly what it means.
    kArguments,  // Was typed just now.
    kFile        // May be an export, an old sheet that has been edited, or another program's log.
  };

  virtual ~OutcomeSource() = default;

  virtual std::size_t size() const = 0;
  // The trial that the row names, or 0. This and Read throw InputError for a row that cannot be read.
  virtual std::int64_t TrialOf(std::size_t row) const = 0;
  // Its variables are the problem's own, and its outputs are finite numbers.
  virtual Outcome Read(std::size_t row) const = 0;
  virtual Origin origin() const = 0;
  // On what was skipped, decided, or kept although the problem does not name it. Ask once all rows are read.
  virtual std::vector<std::string> Remarks() const = 0;
  // Sets the form and the columns, if it has such.
  virtual void Describe(TellSummary& /*summary*/) const {}

  // Where a row is, for a message. May be empty.
  virtual std::string Place(std::size_t row) const = 0;
  // Each throws an InputError that names the place.
  virtual void Refuse(std::size_t row, std::string_view reason) const = 0;
  virtual void RefuseVariable(std::size_t row, const Fault& fault) const = 0;
  // For a row that is said to be done. `name` is an output that it could have.
  virtual void RefuseWithoutOutputs(std::size_t row, const std::string& name) const = 0;
};

// The problem must outlive the source. The first throws InputError if the table lacks a column that it needs.
std::unique_ptr<OutcomeSource> OutcomesInTable(const CheckedProblem& problem, tables::Table table);
// What `sonde ask --json` and `sonde export --json` write.
std::unique_ptr<OutcomeSource> OutcomesInJson(const CheckedProblem& problem, tables::TableFile file);
// So must the outcomes.
std::unique_ptr<OutcomeSource> OutcomesInList(const CheckedProblem& problem,
                                              const std::vector<Outcome>& outcomes);

// The state that a word such as "done" or "COMPLETE" stands for, and the objection to any other word.
std::optional<State> StateMeantBy(std::string_view word);
std::string ObjectionToState(std::string_view word);

// For an error about a trial's number.
inline constexpr std::string_view kAdviceOnOtherLogs =
    "if these are another program's numbers, rename the column 'trial', and the rows are added as earlier "
    "data";

// The points with each value as its variable takes it. Throws InputError, with the point's number, for a name
// that is unknown, and for a value that is missing or will not do.
std::vector<Values> ReadPoints(const CheckedProblem& problem, const std::vector<Values>& points,
                               const std::vector<Trial>& trials);

}  // namespace sonde::study
