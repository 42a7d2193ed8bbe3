#pragma once

#include <string>
#include <vector>

#include "json.h"
#include "sonde/study/internal/problem.h"

// The steps of reading problem.json, in order.
namespace sonde::study {

// Text that can head a column and be read back: the name of a variable or an output.
std::string ParseName(const JsonNode& node);

// The level of a variable or a constraint, which it must have in a bilevel problem, and only there.
search::Level ParseLevel(const JsonNode& node, const Problem& problem);

// Sets the goal and the outputs.
void ParseGoal(const JsonNode& root, Problem& problem);

// Sets the dimensions, and the candidates if there are any.
void ParseSpace(const JsonNode& root, const TableSource& tables, Problem& problem);

// Sets the examples, if there are any.
void ParseExamples(const JsonNode& root, const TableSource& tables, Problem& problem);

// The variable that a column of candidates holds, going by its cells. Its bounds are infinite.
Dimension InferDimension(const Table& table, std::size_t column);

// The variables of a table for which none were declared.
std::vector<Dimension> InferDimensions(const Table& table, const std::vector<std::string>& outputs);

// Turns the rows that the dimensions cover into points, and closes their bounds round them.
void AdoptCandidates(Table table, Problem& problem);

// The columns that sonde writes in every table.
inline bool IsReservedName(std::string_view folded) { return folded == "trial" || folded == "state"; }

}  // namespace sonde::study
