#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "sonde/study/internal/problem.h"

namespace sonde::study {

// Reads the variables in the rows of a table. Where their columns are missing, one that the candidates carry,
// such as an id, may stand for them.
class PointReader {
 public:
  PointReader(const Problem& problem, const Table& table);

  // Only those that the row gives.
  Values Read(std::size_t row) const;
  // Throws InputError, with the place, unless each variable has a value that it can take.
  void Check(std::size_t row, const Values& variables) const;

 private:
  void IndexCandidates();

  const Problem& problem_;
  const Table& table_;
  std::vector<std::optional<std::size_t>> columns_;
  std::optional<std::size_t> id_column_;
  std::unordered_map<std::string_view, Index> candidate_with_id_;
};

}  // namespace sonde::study
