#pragma once

#include <map>
#include <set>
#include <vector>

#include "point_reader.h"
#include "sonde/study/internal/study.h"

namespace sonde::study {

// Works out what a table of results does to a study's trials; docs/commands.md has the rules. Throws
// InputError for the first row that will not do.
class Telling {
 public:
  Telling(Searcher& searcher, const Table& table, std::vector<Trial> trials, bool overwrite);

  // The trials to store: those with an id in its order, so that sorting a sheet changes nothing, then the
  // rest.
  std::vector<Trial> TakeChanges();
  const TellSummary& summary() const { return summary_; }

 private:
  void ReadRow(std::size_t row);
  std::int64_t ReadId(std::size_t row) const;
  void ReadResult(std::size_t row, std::optional<State> stated, Trial& told) const;
  std::optional<search::Level> MeasuredLevel(std::size_t row, std::optional<State> stated,
                                             const Trial& told) const;
  void ReadOtherColumns(std::size_t row, bool is_new, Trial& trial) const;

  void Add(std::size_t row, Trial told);
  void Answer(std::size_t row, const Trial& known, const Trial& told);
  void Move(std::size_t row, const Trial& told, Trial& trial);
  void Count(const Trial& trial);
  void Conclude();

  Searcher& searcher_;
  const Problem& problem_;
  const Table& table_;
  bool overwrite_;
  PointReader points_;
  std::optional<std::size_t> trial_column_;
  std::optional<std::size_t> state_column_;
  std::vector<std::size_t> other_columns_;
  std::vector<std::string> carried_;

  std::map<std::int64_t, Trial> trials_;
  std::set<std::int64_t> changed_;
  std::vector<Trial> additions_;
  std::set<std::pair<Values, Values>> earlier_results_;

  TellSummary summary_;
  Index outside_ = 0;
  Index repeated_ = 0;
  Index without_result_ = 0;
};

}  // namespace sonde::study
