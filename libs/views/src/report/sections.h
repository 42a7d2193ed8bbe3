#pragma once

#include <optional>
#include <vector>

#include "report/findings.h"
#include "report/html.h"
#include "report/subject.h"
#include "report/trial_table.h"

// The sections of the report, as they are without scripts. The script adds the pictures.
namespace sonde::views {

PageSection AnswerSection(const Subject& subject, const Findings& findings);
PageSection PicturesSection();
PageSection ModelSection(const Subject& subject, const Findings& findings);
PageSection TrialsSection(const TrialTable& table);
std::optional<PageSection> FailuresSection(const Subject& subject);

// All the sections for the method go, which has no model and keeps its evaluations apart from the trials.
std::vector<PageSection> GoSections(const study::CheckedProblem& problem, const study::Result& result);

}  // namespace sonde::views
