#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "outcomes/source.h"
#include "sonde/study/internal/searcher.h"

namespace sonde::study {

// What deserves a word among the outcomes of one call. Most are counts of rows.
struct TellRemarks {
  // How many rows of the source share a remark, and the earliest of them.
  struct Tally {
    void Add(std::size_t row) { first_row = count++ == 0 ? row : std::min(first_row, row); }

    Index count = 0;
    std::size_t first_row = 0;
  };

  // Notes how the values of a row stand to the space.
  void NotePlace(std::size_t row, Searcher& searcher, const Values& variables);
  // Notes something typed that a trial does not take. Only the first few are spelt out.
  void NoteLeftAlone(std::int64_t trial, std::string_view what);
  std::vector<std::string> InWords(const CheckedProblem& problem, const OutcomeSource& source) const;

  Tally outside;
  Tally against_rules;
  std::string first_broken_rule;
  // A remark for each of the first few labels that the problem lacks.
  std::set<std::string> unknown_labels;
  Tally with_idle_values;
  Tally partial;
  Tally not_finite;
  Tally repeated;
  Tally without_result;
  Tally matched;
  Tally not_as_suggested;
  Tally revived;
  Tally failed_with_values;
  Index left_alone = 0;
  std::vector<std::string> first_left_alone;
};

}  // namespace sonde::study
