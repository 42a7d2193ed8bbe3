#pragma once

#include <string>
#include <vector>

#include "formatting.h"
#include "report/json.h"
#include "report/subject.h"
#include "sonde/study/internal/model_check.h"

// The report's tables and pictures of each output's model: its check, and which variables matter.
namespace sonde::views {

using study::ModelCheck;

// One for each of the first outputs, as many as a bounded effort allows.
std::vector<ModelCheck> CheckModels(const Subject& subject);

// The variables that can vary, the most important for the goal first.
std::vector<Index> RankVariables(const Subject& subject, const std::vector<ModelCheck>& checks);

// Empty unless some outputs were not checked.
std::string NoteOnUnchecked(const Subject& subject, const std::vector<ModelCheck>& checks);

Rows CheckRows(const Subject& subject, const std::vector<ModelCheck>& checks);
Rows ImportanceRows(const Subject& subject, const std::vector<ModelCheck>& checks);
OrderedJson ChecksJson(const Subject& subject, const std::vector<ModelCheck>& checks);

}  // namespace sonde::views
