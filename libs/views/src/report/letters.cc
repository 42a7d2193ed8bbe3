#include "report/letters.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace sonde::views {
namespace {

// `means` has the model's estimate for each of the `points`. Positions with one letter only are passed over.
OrderedJson LettersOfSequence(const Subject& subject, Index variable, const Matrix& points,
                              const Vector& means) {
  constexpr std::size_t kMostPositions = 60;
  const std::vector<std::string>& labels = subject.variable(variable).labels;
  std::map<std::size_t, std::map<char, std::pair<double, int>>> totals;
  std::set<char> letters;
  Index omitted = 0;
  for (std::size_t position = 0; position < labels[0].size(); ++position) {
    std::map<char, std::pair<double, int>> by_letter;
    for (Index row = 0; row < points.rows(); ++row) {
      auto& [sum, count] = by_letter[labels[static_cast<std::size_t>(points(row, variable))][position]];
      sum += means[row];
      ++count;
    }
    if (by_letter.size() < 2) continue;
    if (totals.size() == kMostPositions) {
      ++omitted;
      continue;
    }
    for (const auto& [letter, total] : by_letter) letters.insert(letter);
    totals[position] = std::move(by_letter);
  }
  if (totals.empty()) return nullptr;

  OrderedJson json = {{"column", variable},
                      {"output", subject.ColumnOf(0)},
                      {"omitted", omitted},
                      {"sampled", points.rows()},
                      {"candidates", subject.space.candidates().rows()}};
  for (const char letter : letters) json["letters"].push_back(TextJson(std::string(1, letter)));
  Vector averages(totals.size() * letters.size());
  Index cell = 0;
  for (auto& [position, by_letter] : totals) {
    json["positions"].push_back(position + 1);
    for (const char letter : letters) {
      const auto [sum, count] = by_letter[letter];
      averages[cell++] = count > 0 ? sum / count : std::nan("");
    }
  }
  json["means"] = RoundedJson(averages, 3);
  return json;
}

}  // namespace

OrderedJson LettersJson(const Subject& subject) {
  constexpr Index kMostCandidates = 10'000;
  const auto is_sequence = [](const search::Variable& v) {
    return v.kind == search::Variable::Kind::kSequence;
  };
  OrderedJson list = OrderedJson::array();
  if (std::ranges::none_of(subject.space.variables(), is_sequence)) return list;
  // At random, since a table in alphabetical order would repeat its letters in step with an even sample.
  const Index count = subject.space.candidates().rows();
  std::vector<Index> rows = EvenSample(count, kMostCandidates);
  Rng rng(0);
  for (Index& row : rows) row = count > kMostCandidates ? rng.Below(count) : row;
  const Matrix points = subject.space.candidates()(rows, Eigen::all);
  const Vector means = subject.strategy.Predict(subject.history, points).mean.col(0);
  for (Index j = 0; j < subject.space.dimension(); ++j) {
    if (!is_sequence(subject.variable(j))) continue;
    if (OrderedJson json = LettersOfSequence(subject, j, points, means); !json.is_null())
      list.push_back(std::move(json));
  }
  return list;
}

}  // namespace sonde::views
